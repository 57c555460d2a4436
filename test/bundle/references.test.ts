// Agents do what the bundle says, so everything that it names has to exist.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { config } from "../../schemas/config.js";
import { readBundle } from "../../src/install/bundle.js";
import { folder, write } from "../support/folders.js";
import { cli, connect } from "../support/product.js";

const bundle = readBundle();
const pages = [
  ...["docs", "commands", "agents", "skills", "brain"].flatMap((kind) =>
    bundle[kind].map(({ name, text }) => [`${kind}/${name}`, text]),
  ),
  ...readdirSync("ae_use").map((name) => [`ae_use/${name}`, readFileSync(`ae_use/${name}`, "utf8")]),
  ["stub", bundle.stub],
  ["readme", bundle.readme],
];
const names = (kind) => bundle[kind].map((file) => file.name);
const all = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

const schemas = new Map();
const helps = new Map();

beforeAll(async () => {
  const { tools } = await (await connect(folder())).client.listTools();
  for (const tool of tools) schemas.set(tool.name, tool.inputSchema.properties);
});

function helpFor(command) {
  if (!helps.has(command)) helps.set(command, cli(process.cwd(), [command, "--help"]).stdout);
  return helps.get(command);
}

function faultsInCall(call) {
  const [, tool, inside] = /^(\w+)\((.*)\)$/s.exec(call);
  const parameters = schemas.get(tool) ?? {};
  const given = inside.match(/\w+(: *("[^"]*"|\[.*\]|\w+))?/gs) ?? [];
  return given.flatMap((argument) => {
    const [, name, literal] = /^(\w+)(?:: *(.*))?$/s.exec(argument);
    const schema = parameters[name];
    if (!schema) return `${tool} has no parameter ${name}`;
    if (literal === undefined) return [];
    const value = JSON.parse(literal);
    const type = Array.isArray(value) ? "array" : Number.isInteger(value) ? "integer" : typeof value;
    const fits = schema.enum ? schema.enum.includes(value) : !schema.type || [schema.type].flat().includes(type);
    return fits ? [] : `${tool} takes no ${name}: ${literal}`;
  });
}

function faultsInCommand(line) {
  const [command, ...words] = line.split(/\s+/);
  const help = helpFor(command);
  if (!help.includes(`Usage: intentree ${command}`)) return [`no command ${command}`];
  return words.filter((word) => word.startsWith("--") && !help.includes(`${word} `)).map((flag) => `no flag ${flag}`);
}

function faultsIn(name, text) {
  const unknown = (kind, found, known) =>
    found.filter((each) => !known.includes(each)).map((each) => `no ${kind} ${each}`);
  const links = all(text, /\]\(([^)]+)\.md\)/g).map((link) => (name.startsWith("docs/") ? link : posix.basename(link)));
  const notes = all(text, /(?:brain:|`)((?:coding-playbook|research)\/[\w/-]*\w)(?=["`])/g);
  return [
    ...unknown("tool", all(text, /(?:\b|__)(aide_[a-z]+)/g), [...schemas.keys()]),
    ...all(text, /`(aide_\w+\([^`]*\))`/g).flatMap(faultsInCall),
    ...all(text, /`intentree\s+([a-z][^`]*)`/g).flatMap(faultsInCommand),
    ...unknown("doc", [...all(text, /\.aide\/docs\/([\w-]+)\.md/g), ...links], names("docs")),
    ...unknown(
      "command",
      all(text, /\/(aide:[a-z-]+)/g).map((each) => each.replace(":", "/")),
      names("commands"),
    ),
    ...unknown("agent", all(text, /`(aide-[a-z-]+)`/g), names("agents")),
    ...unknown("skill", [...all(text, /`([a-z-]+)`\s+skill/g), ...all(text, /^skills: \[(.*)\]/gm)], names("skills")),
    ...unknown("note", notes, names("brain")),
  ];
}

test.each(pages)("%s names only what exists", (name, text) => {
  expect(faultsIn(name, text)).toEqual([]);
});

test("the check notices each kind of fault", () => {
  const text = `\`aide_gone()\` \`aide_read(path, depth)\` \`aide_init(category: "all")\` \`aide_info(doctor: "yes")\`
    \`intentree gone\` \`intentree init --force\` \`.aide/docs/gone.md\` \`/aide:gone\` \`aide-gone\` the \`gone\` skill
    \`coding-playbook/gone\``;
  expect(faultsIn("sample", text)).toHaveLength(11);
});

test("the index links every doc", () => {
  const index = bundle.docs.find((doc) => doc.name === "index").text;
  expect([...all(index, /\]\(([\w-]+)\.md\)/g), "index"].sort()).toEqual(names("docs").sort());
});

describe("the docs' examples", () => {
  const example = (name, language) => {
    const { text } = bundle.docs.find((doc) => doc.name === name);
    return new RegExp(`^( *)\`\`\`${language}\\n(.*?)^\\1\`\`\``, "ms").exec(text)[2];
  };

  test("make a module that validates, with a plan and a todo that the tools can follow", async () => {
    const root = folder({
      "src/cart/.aide": example("aide-template", "markdown"),
      "src/cart/plan.aide": example("plan-aide", "markdown"),
      "src/cart/index.ts": "export {};\n",
      "src/time/index.ts": "export {};\n",
    });
    const { call } = await connect(root);
    const next = () => call("aide_work", { path: "src/cart", operation: "next" });
    expect(JSON.stringify(await next())).toContain("coding-playbook/errors/errors");
    write(root, { "src/cart/todo.aide": example("todo-aide", "markdown") });
    expect((await call("aide_discover", { path: "src/cart" })).stage).toBe("fix");
    expect(JSON.stringify(await next())).toContain("Three lines at 0.335");
    expect((await call("aide_validate", { path: "src/cart" })).findings).toEqual([]);
  });

  test("give a config of known settings", () => {
    expect(config.strict().safeParse(parseYaml(example("anchoring", "yaml"))).error).toBeUndefined();
  });
});
