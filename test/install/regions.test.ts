import fc from "fast-check";
import { parse as parseJsonc } from "jsonc-parser";
import { parse as parseToml } from "smol-toml";
import { describe, expect, test } from "vitest";
import { Project } from "../../src/disk/project.js";
import { applyInit } from "../../src/install/init.js";
import { betweenMarkers } from "../../src/install/regions/markers.js";
import { jsonEntry, serverEntry, tomlEntry } from "../../src/install/regions/server-entry.js";
import { prepare } from "../../src/install/setup.js";
import { applyUpgrade, previewUpgrade } from "../../src/install/upgrade.js";
import { mergeEdits } from "../../src/text/merge.js";
import { folder, read, snapshot } from "../support/folders.js";
import { rowFor } from "./release.js";

const [START, END, OLD] = [":start", ":end", ""].map((end) => `<!-- aide-methodology${end} -->`);
const setup = (root, mode, framework) => prepare(new Project(root), mode, framework);
const init = (root, category, framework) => applyInit(setup(root, "init", framework), category);

describe.each([
  ["CLAUDE.md", "claude"],
  ["AGENTS.md", "codex"],
])("stub markers in %s", (path, framework) => {
  test.each([
    ["a lone start", [START]],
    ["a lone end", [END]],
    ["a lone one of the original's", [OLD]],
    ["a reversed pair", [END, START]],
    ["a doubled start", [START, START, END]],
    ["two pairs", [START, END, START, END]],
    ["three of the original's", [OLD, OLD, OLD]],
    ["a mixed pair", [OLD, END]],
  ])("%s: malformed, and no byte changes", async (_, markers) => {
    const text = `Mine.\n${markers.join("\nMine too.\n")}\nAnd mine.\n`;
    const root = folder({ [path]: text });
    expect(previewUpgrade(setup(root, "upgrade", framework)).categories[0].files[0].status).toBe("malformed");
    const { files } = await applyUpgrade(setup(root, "upgrade", framework), "pointer-stub", { resolve: "replace" });
    const { steps } = await applyInit(setup(root, "init", framework), "methodology", { file: path });
    expect([files[0].status, steps[0].status]).toEqual(["malformed", "malformed"]);
    expect(files[0].note).toContain("line 2");
    expect(snapshot(root)).toEqual({ [path]: text });
  });
});

test("a marker shown in a code fence is no marker, and an unclosed fence gets no stub", async () => {
  const shown = `~~~\n${START}\n~~~\n`;
  const root = folder({ "CLAUDE.md": shown, "AGENTS.md": "```\nopen\n" });
  const { steps } = await init(root, "methodology", "claude,codex");
  expect([rowFor(steps, "CLAUDE.md").status, rowFor(steps, "AGENTS.md").status]).toEqual(["created", "malformed"]);
  expect(read(root, "CLAUDE.md").startsWith(`${shown}\n${START}`)).toBe(true);
});

test.each([
  ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["a BOM", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["Windows-1252", (text) => Buffer.from(text, "latin1")],
])("files with %s get the clean file's edit, in their own form", async (_, encode) => {
  const files = { "CLAUDE.md": "# Café\n", ".vscode/settings.json": '{\n  "a": "é"\n}\n' };
  const clean = folder(files);
  const root = folder(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, encode(text)])));
  for (const each of [clean, root]) for (const category of ["methodology", "ide"]) await init(each, category);
  for (const path of Object.keys(files))
    expect(snapshot(root)[path]).toBe(encode(read(clean, path)).toString("latin1"));
});

describe("settings", () => {
  test("keep their comments, trailing commas, indentation and keys", async () => {
    const root = folder({
      ".vscode/settings.json":
        '{\n\t// why\n\t"files.associations": {\n\t\t"*.x": "xml", // ours\n\t},\n\t"a": 1,\n}\n',
      ".zed/settings.json": '// Zed\n{\n  "file_types": { "Markdown": ["mdx",], },\n}\n',
      ".vscode/mcp.json": '{\n  /* inputs */\n  "servers": { "other": { "command": "x" }, },\n}\n',
      ".codex/config.toml": '# ours\nmodel = "m" # fast\n\n[mcp_servers.other]\ncommand = "x"\n',
    });
    const before = snapshot(root);
    await init(root, "ide");
    await init(root, "mcp", "copilot,codex");
    for (const [path, text] of Object.entries(before)) {
      for (const comment of text.match(/(\/\/|\/\*|#) \w+/g)) expect(read(root, path)).toContain(comment);
    }
    expect(read(root, ".vscode/settings.json")).toContain('\n\t\t"*.aide": "markdown"');
    expect(parseJsonc(read(root, ".vscode/settings.json"))).toEqual({
      "files.associations": { "*.x": "xml", "*.aide": "markdown", ".aide": "markdown" },
      a: 1,
    });
    expect(parseJsonc(read(root, ".zed/settings.json")).file_types.Markdown).toEqual(["mdx", "aide", ".aide"]);
    expect(Object.keys(parseJsonc(read(root, ".vscode/mcp.json")).servers)).toEqual(["other", "aide"]);
    expect(read(root, ".codex/config.toml").startsWith(before[".codex/config.toml"])).toBe(true);
    expect(Object.keys(parseToml(read(root, ".codex/config.toml")).mcp_servers)).toEqual(["other", "aide"]);
  });

  test.each(["", "// nothing yet", "{}"])("%j is an empty file", async (text) => {
    const root = folder({ ".zed/settings.json": text });
    await init(root, "ide");
    expect(parseJsonc(read(root, ".zed/settings.json"))).toEqual({ file_types: { Markdown: ["aide", ".aide"] } });
  });

  test.each([
    [".mcp.json", '{\n"mcpServers": {', "line 2"],
    [".mcp.json", "[]", "top level"],
    [".mcp.json", '{"mcpServers": []}', "not an object"],
    [".mcp.json", '{"mcpServers": {}, "mcpServers": {}}', "twice"],
    [".mcp.json", '{"mcpServers": {"aide": 3}}', "not a map"],
    [".mcp.json", "\0\0\0\x01", "binary"],
    [".mcp.json", "[".repeat(200_000), "nested"],
    [".codex/config.toml", "a = \n", "line 1"],
    [".codex/config.toml", 'mcp_servers = { other = { command = "x" } }\n', "inline"],
  ])("a malformed %s is left untouched and reported (%#)", async (path, text, cause) => {
    const root = folder({ [path]: text });
    const { steps } = await init(root, "mcp");
    expect(steps[0]).toMatchObject({ status: "malformed", note: expect.stringContaining(cause) });
    expect(snapshot(root)).toEqual({ [path]: text });
  });

  test("comments in .mcp.json are kept, with a warning that the host refuses them", async () => {
    const root = folder({ ".mcp.json": "{\n  // mine\n}\n" });
    expect((await init(root, "mcp")).warnings).toContainEqual(expect.stringContaining("Claude Code refuses"));
    expect(read(root, ".mcp.json")).toContain("// mine");
  });

  test("an entry in TOML is rewritten in place, keeping its other keys", () => {
    const file =
      '[mcp_servers.aide] # ours\nargs = [\n  "a]",\n]\ncommand = "old"\ncwd = "."\n\n[other]\ncommand = "x"\n';
    expect(tomlEntry.set(file, { command: "new", args: ["mcp"] })).toBe(
      '[mcp_servers.aide] # ours\ncommand = "new"\nargs = [ "mcp" ]\ncwd = "."\n\n[other]\ncommand = "x"\n',
    );
  });
});

describe("for any text", () => {
  const word = fc.oneof(
    fc.string({ unit: "grapheme", minLength: 1 }),
    fc.constantFrom("$&", '"', "\\", "]", "#", "\n"),
  );

  test.each([
    ["JSON", jsonEntry("mcpServers")],
    ["TOML", tomlEntry],
  ])("an entry in %s reads back as written, and again when rewritten", (_, format) => {
    const region = serverEntry(format);
    const entry = fc.tuple(word, fc.array(word)).map(([command, args]) => JSON.stringify({ command, args }));
    fc.assert(
      fc.property(entry, entry, (first, second) => {
        expect(region.read(region.write(region.write("", first), second))).toBe(second);
      }),
    );
  });

  test("a block is rewritten without a change to the text around it", () => {
    const region = betweenMarkers({ start: START, end: END, markdown: true });
    const prose = fc
      .array(fc.constantFrom("# A", "", "$& $1", "- b", "```\nx\n```", "客户"))
      .map((all) => all.join("\n"));
    fc.assert(
      fc.property(prose, prose, (before, after) => {
        const file = (content) => `${before}\n${START}\n\n${content}\n${END}\n${after}`;
        expect(region.write(file("Old.\n"), "$& new.\n")).toBe(file("$& new.\n"));
      }),
    );
  });

  test("a merge keeps both sides' edits, or gives up; it never gives up on lines that are apart", () => {
    const base = Array.from({ length: 12 }, (_, at) => `line ${at}`);
    const at = fc.integer({ min: 0, max: 11 });
    fc.assert(
      fc.property(at, at, (mine, theirs) => {
        const text = (lines) => `${lines.join("\n")}\n`;
        const merged = mergeEdits(text(base), text(base.with(mine, "mine")), text(base.with(theirs, "theirs")));
        if (mine === theirs) expect(merged).toBeUndefined();
        else if (merged || Math.abs(mine - theirs) > 1) {
          expect(merged).toBe(text(base.with(mine, "mine").with(theirs, "theirs")));
        }
      }),
    );
  });
});
