import { parse as parseToml } from "smol-toml";
import { describe, expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { readBundle } from "../../src/install/bundle.js";
import { hosts } from "../../src/install/hosts/index.js";
import { folder } from "../support/folders.js";
import { connect } from "../support/product.js";

const bundle = readBundle();
const headerOf = ({ path, text }) => (path.endsWith(".toml") ? parseToml(text) : parseYaml(text.split("---\n")[1]));
const hostNamed = (id) => hosts.find((host) => host.id === id);
const explorer = bundle.agents.find((agent) => agent.name === "aide-explorer");

describe.each(hosts)("for $id", (host) => {
  const files = ["commands", "agents", "skills"].flatMap((kind) =>
    bundle[kind].map(host.render[kind]).map(({ path, text }) => ({ path: `${host.folders[kind]}/${path}`, text })),
  );

  test("every file has its own path and a description, and a skill is named for its folder", () => {
    expect(new Set(files.map((file) => file.path)).size).toBe(files.length);
    for (const file of files) {
      const { name, description } = headerOf(file);
      expect(description).toMatch(/^.{10,1024}$/);
      if (file.path.endsWith("/SKILL.md")) expect(name).toBe(/\/([a-z0-9-]{1,64})\/SKILL/.exec(file.path)[1]);
    }
  });

  test.skipIf(host.id === "claude")("nothing is left in Claude Code's spelling", () => {
    for (const { text } of files) expect(text).not.toMatch(/\$ARGUMENTS|\/aide:|mcp__|model: (opus|sonnet)/);
  });
});

test("the explorer gets read-only tools wherever a host can say so", async () => {
  const header = (id) => headerOf(hostNamed(id).render.agents(explorer));
  const { tools } = await (await connect(folder())).client.listTools();
  const readOnly = tools.filter((tool) => tool.annotations.readOnlyHint).map((tool) => tool.name);
  const within = (given, allowed) => expect(allowed).toEqual(expect.arrayContaining(given));
  within(header("claude").tools.split(", "), ["Read", "Grep", "Glob", ...readOnly.map((name) => `mcp__aide__${name}`)]);
  within(header("copilot").tools, ["read", "search", ...readOnly.map((name) => `aide/${name}`)]);
  for (const [, tool] of explorer.body.matchAll(/(aide_\w+)\(/g)) expect(header("claude").tools).toContain(tool);
  expect([header("cursor").readonly, header("codex").sandbox_mode]).toEqual([true, "read-only"]);
});

test("an agent's text survives TOML, whatever it holds", () => {
  const body = 'A \\n, a """ and a """" stay text.\n';
  expect(headerOf(hostNamed("codex").render.agents({ ...explorer, body })).developer_instructions).toBe(body);
});

test("commands are served as prompts, and docs, agents and skills as resources", async () => {
  const { client } = await connect(folder());
  const { prompts } = await client.listPrompts();
  expect(prompts.map((prompt) => prompt.name)).toEqual(expect.arrayContaining(["aide", "spec", "reconcile"]));
  expect(prompts).toHaveLength(bundle.commands.length);
  const { messages } = await client.getPrompt({ name: "plan", arguments: { request: "src/cart $&" } });
  expect(messages[0].content.text).toContain("The request: src/cart $&\n");

  const { resources } = await client.listResources();
  expect(resources).toHaveLength(bundle.docs.length + bundle.agents.length + bundle.skills.length);
  const { contents } = await client.readResource({ uri: "aide://docs/index" });
  expect(contents[0].text).toBe(bundle.docs.find((doc) => doc.name === "index").text);
  await expect(client.readResource({ uri: "aide://docs/../../package" })).rejects.toThrow("no resource");
  await expect(client.getPrompt({ name: "gone" })).rejects.toThrow("no prompt");
});
