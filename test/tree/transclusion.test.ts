import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Project } from "../../src/disk/project.js";
import { transclude } from "../../src/tree/transclusion/transclude.js";
import { commit, edit, folder, git, read, repository, snapshot, spec, write } from "../support/folders.js";
import { cli, connect } from "../support/product.js";

const CLOSE = "<!-- {--} -->";
const block = (parameters, inner = "") => `<!-- {- ${parameters} -} -->\n${inner}${CLOSE}\n`;
const fenced = (parameters, inner = "", fence = "```") =>
  block(`${parameters}, head=2, tail=2`, `${fence}ts\n${inner}${fence}\n`);
const run = (root, options, under = ".") => transclude(new Project(root), under, options);

/** Runs twice: the second run has to find nothing to do. */
async function settle(root, options) {
  const result = await run(root, options);
  const after = snapshot(root);
  expect(await run(root)).toMatchObject({ stale: [], written: [] });
  expect(snapshot(root)).toEqual(after);
  return result;
}

/** The failure of a run that has to write nothing, not even a sound block's update. */
async function refusal(root, options) {
  write(root, { "0.md": block('import="0.txt"'), "0.txt": "sound\n" });
  const before = snapshot(root);
  const failure = await run(root, options).then(
    () => expect.unreachable(),
    (error) => error,
  );
  expect(snapshot(root)).toEqual(before);
  return failure;
}

describe("import", () => {
  it("fills a block from a path relative to its file, and keeps the fence", async () => {
    const root = folder({ "docs/a.md": `Intro\n${fenced('import="../src/a.ts"', "old\n")}End\n`, "src/a.ts": "$& $1" });
    expect((await settle(root)).written).toEqual(["docs/a.md"]);
    expect(read(root, "docs/a.md")).toBe(`Intro\n${fenced('import="../src/a.ts"', "$& $1\n")}End\n`);
  });

  it("empties a block whose file is empty", async () => {
    const root = folder({ "a.md": block("import='客户 (beta)/[a].txt'", "old\n"), "客户 (beta)/[a].txt": "" });
    await settle(root);
    expect(read(root, "a.md")).toBe(block("import='客户 (beta)/[a].txt'"));
  });

  it("fills within a line when head and tail are 0", async () => {
    const line = (version) => `Version <!-- {- import="VERSION", head=0, tail=0 -} -->${version}${CLOSE}.\n`;
    const root = folder({ "a.md": line("1"), VERSION: "2.0\n" });
    await settle(root);
    expect(read(root, "a.md")).toBe(line("2.0"));
  });

  it.each(["   ", "> "])("stays inside a list or quotation indented by %j", async (lead) => {
    const page = (inner) => `1. Step\n\n${fenced('import="a.ts"', inner).replace(/^(?=.)/gm, lead)}`;
    const root = folder({ "a.md": page(""), "a.ts": "one\n  two\n" });
    await settle(root);
    expect(read(root, "a.md")).toBe(page("one\n  two\n"));
  });

  it("settles a chain through a name, an export and two imports in one run", async () => {
    const root = folder({
      "a.md": block('import="deep/b.md"'),
      "deep/b.md": block('import="out.txt"'),
      "deep/c.md": block('export="out.txt"', block('include="rates"')),
      "z/.aide": spec({ body: block('source="rates"', `Rates:\n${block('import="rates.txt"')}`) }),
      "z/rates.txt": "5%\n",
    });
    await settle(root);
    expect(read(root, "deep/out.txt")).toBe("Rates:\n5%\n");
    expect(read(root, "a.md")).toBe(block('import="deep/b.md"', block('import="out.txt"', "Rates:\n5%\n")));
  });

  it("lengthens its fence round text that holds fences and markers", async () => {
    const text = `\`\`\`\n${CLOSE}\n\`\`\`\`\n<!-- {- export="x" -} -->\n`;
    const root = folder({ "a.md": fenced('import="a.txt"'), "a.txt": text });
    await settle(root);
    expect(read(root, "a.md")).toBe(fenced('import="a.txt"', text, "`````"));
  });

  it("does not obey directives that it copied", async () => {
    const root = folder({ "a.md": block('import="a.txt"'), "a.txt": block('export="planted.txt"', "x\n") });
    expect((await settle(root)).written).toEqual(["a.md"]);
  });

  it("leaves directives in code and frontmatter, and other templates' comments, alone", async () => {
    const shown = block('import="gone"');
    const parts = [`\`\`\`\n${shown}\`\`\``, `~~~\n${shown}~~~`, shown.replace(/^/gm, "    "), `\`${CLOSE}\``];
    const root = folder({ "a.md": `---\nx: "${CLOSE}"\n---\n${parts.join("\n\n")}\n<!-- {- a comment -} -->\n` });
    expect(await run(root)).toMatchObject({ blocks: 0, written: [] });
  });

  it.each([
    ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["CR", (text) => Buffer.from(text.replaceAll("\n", "\r"))],
    ["a byte-order mark", (text) => Buffer.from(`\ufeff${text}`)],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["Windows-1252", (text) => Buffer.from(text, "latin1")],
    ["no final newline", (text) => Buffer.from(text.trimEnd())],
  ])("keeps a file's form: %s", async (_name, save) => {
    const page = (inner) => save(`Café\n${fenced('import="a.ts"', inner)}`);
    const root = folder({ "a.md": page(""), "a.ts": "\ufeffé\r\nb\r\n" });
    await settle(root);
    expect(snapshot(root)["a.md"]).toBe(page("é\nb\n").toString("latin1"));
  });

  it("takes a linked file for the file that it leads to", async () => {
    const root = folder({ "docs/a.md": block('source="s"', block('import="a.txt"')), "docs/a.txt": "x\n" });
    symlinkSync("docs/a.md", join(root, "AGENTS.md"));
    expect((await settle(root)).written).toEqual(["docs/a.md"]);
  });

  it("writes only below the given path, and takes names from anywhere", async () => {
    const uses = block('include="s"');
    const root = folder({ "a/a.md": uses, "b/b.md": uses, "c.md": block('source="s"', "x\n"), "bad.md": CLOSE });
    expect((await run(root, {}, "a")).written).toEqual(["a/a.md"]);
    expect(read(root, "a/a.md")).toBe(block('include="s"', "x\n"));
  });

  it("never rewrites another tool's files", async () => {
    const paths = [".kiro/specs/a/design.md", "openspec/specs/a/spec.md", "specs/a/plan.md", "specs/a/spec.md"];
    const root = folder(Object.fromEntries(paths.map((path) => [path, block('import="x"')])));
    expect(await run(root)).toMatchObject({ written: [], skipped: paths });
  });
});

describe("export", () => {
  it("follows its block, also in a fresh clone with other line ends", async () => {
    const root = repository({ "a.md": fenced('export="out/a.ts"', "one\n") });
    await settle(root);
    expect(read(root, "out/a.ts")).toBe("one\n");
    commit(root);
    const clone = folder();
    git(clone, "-c", "core.autocrlf=true", "clone", "-q", root, ".");
    edit(clone, "a.md", "one", "two");
    await settle(clone);
    expect(read(clone, "out/a.ts")).toBe("two\r\n");
  });

  it("replaces a file that it did not write, or that was edited since, only by force", async () => {
    const root = folder({ "a.md": block('export="a.txt"', "new\n"), "a.txt": "mine\n" });
    expect((await refusal(root)).message).toMatch(/a\.txt differs .* not written by an export/);
    await settle(root, { force: true });
    expect(read(root, "a.txt")).toBe("new\n");
    write(root, { "a.txt": "edited\n" });
    expect((await refusal(root)).message).toMatch(/edited since/);
  });

  it("completes a run that was killed before it noted the file, and forgets a removed export", async () => {
    const root = folder({ "a.md": block('export="a.txt"', "one\n"), "a.txt": "one\n" });
    await settle(root);
    edit(root, "a.md", "one", "two");
    expect((await settle(root)).written).toEqual(["a.txt"]);
    write(root, { "a.md": "" });
    await settle(root);
    expect(JSON.parse(read(root, ".aide/exports.json"))).toEqual({ version: 1, exports: {} });
  });
});

describe("a fault writes nothing, even by force", () => {
  const doubling = Object.fromEntries(
    Array.from({ length: 40 }, (_, at) => [`n${at}.md`, at < 39 ? block(`import="n${at + 1}.md"`).repeat(2) : "x\n"]),
  );
  const chain = Object.fromEntries(
    Array.from({ length: 150 }, (_, at) => [`n${at}.md`, at < 149 ? block(`import="n${at + 1}.md"`) : "x\n"]),
  );
  it.each([
    [/a\.md:2: This import block is unclosed/, { "a.md": `\n<!-- {- import="x" -} -->\nMine\n${block('import="y"')}` }],
    [/closes no block/, { "a.md": CLOSE }],
    [/cycle: a\.md:1 → b\.md:1 → a\.md:1/, { "a.md": block('import="b.md"'), "b.md": block('import="a.md"') }],
    [/cycle: a\.md:1 → a\.md:1/, { "a.md": fenced('import="a.md"') }],
    [/cycle/, { "a.md": block('source="s"', block('include="s"')) }],
    [/cycle/, { "a.md": block('export="a.md"') }],
    [/No block has source="s"/, { "a.md": block('include="s"') }],
    [/both a\.md:1 and b\.md:1/, { "a.md": block('source="s"'), "b.md": block('source="s"') }],
    [/x is exported at both/, { "a.md": block('export="x"') + block('export="./x"') }],
    [/since x is a file/, { "a.md": block('export="x"') + block('export="x/y"') }],
    [/`haed` is not/, { "a.md": block('import="x", haed=2') }],
    [/exactly one of/, { "a.md": block('import="x", export="y"') }],
    [/whole numbers/, { "a.md": block('import="x", head=-1') }],
    [/keep more than the block has: 2 lines/, { "a.md": block('import="x", head=2, tail=2') }],
    [/gone does not exist/, { "a.md": block('import="gone"') }],
    [/is a folder/, { "a.md": block('import="."') }],
    [/binary/, { "a.md": block('import="x"'), x: Buffer.from([0, 0, 1]) }],
    [/would break this block/, { "a.md": block('import="x"'), x: `${CLOSE}\n` }],
    [/would break this block/, { "a.md": block('import="x"'), x: "```\n" }],
    [/would become live/, { "a.md": fenced('export="b.md"', block('import="x"')) }],
    [/outside the project/, { "a.md": block('import="../x"') }],
    [/outside the project/, { "a.md": block('export="..\\x"') }],
    [/not a relative path/, { "a.md": block('import="C:\\x"') }],
    [/git's own/, { "a.md": block('export=".git/hooks/pre-commit"') }],
    [/another tool's/, { "a.md": block('export="openspec/specs/a/spec.md"') }],
    [/exports\.json is malformed/, { "a.md": block('export="x"'), ".aide/exports.json": "<<<<<<<" }],
    [/later intentree/, { ".aide/exports.json": '{"version":2}' }],
    [/beyond 2 MB/, doubling],
    [/too long/, chain],
  ])("%s", async (message, files) => {
    expect((await refusal(folder(files), { force: true })).message).toMatch(message);
  });

  it.each(["import", "export"])("%s through a link that leads out of the root", async (action) => {
    const outside = folder({ "x.txt": "private\n" });
    const root = folder({ "a.md": block(`${action}="link/x.txt"`) });
    symlinkSync(outside, join(root, "link"));
    expect((await refusal(root, { force: true })).code).toBe("outside_root");
    expect(snapshot(outside)).toEqual({ "x.txt": "private\n" });
  });
});

it("is reported by validate and --check until the command has run", async () => {
  const root = repository({ "a/.aide": spec({ scope: "a", body: block('import="a.ts"') }), "a/a.ts": "one\n" });
  const server = await connect(root);
  const findings = async () => (await server.call("aide_validate", { rule: "stale-transclusion" })).findings;
  expect(await findings()).toMatchObject([{ path: "a/.aide", line: 11, severity: "error" }]);

  const before = snapshot(root);
  expect(cli(root, ["transclude", "--check"])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("stale a/.aide:11"),
  });
  expect(snapshot(root)).toEqual(before);
  const applied = cli(join(root, "a"), ["transclude", ".aide", "--json"]);
  expect(JSON.parse(applied.stdout).data).toMatchObject({ ok: true, blocks: 1, written: ["a/.aide"] });
  expect(await findings()).toEqual([]);
  expect(cli(root, ["transclude", "--check"]).status).toBe(0);

  write(root, { "a/a.ts": "two\n", "b.md": CLOSE });
  expect((await findings()).map(({ path }) => path)).toEqual(["a/.aide", "b.md"]);
  const refused = cli(root, ["transclude"]);
  expect(refused.status).toBe(1);
  expect(refused.stderr).toContain("b.md:1: This marker closes no block.");
  expect(JSON.parse(cli(root, ["transclude", "--json"]).stdout).error.code).toBe("transclusion_error");
  expect(cli(root, ["transclude", "a/a.ts"]).status).toBe(2);
});
