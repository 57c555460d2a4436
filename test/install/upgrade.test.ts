import { cpSync, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parse as parseToml } from "smol-toml";
import { beforeAll, describe, expect, test } from "vitest";
import { commit, edit, folder, git, read, repository, snapshot, write } from "../support/folders.js";
import { cli, connect } from "../support/product.js";
import { copyPackage, rowFor, serve } from "./release.js";

const DOC = ".aide/docs/anchoring.md";
const UNCHANGED = ".aide/docs/index.md";
const DROPPED = ".claude/commands/aide/status.md";
const OLD_TITLE = "# Anchoring\n";
const NEW_TITLE = "# Anchoring, revised\n";

const installed = folder({ "CLAUDE.md": "# Ours\n", "src/a.ts": "export {};\n" });
const later = copyPackage();

// A release is nothing but an edit to canonical/.
beforeAll(() => {
  cli(installed, ["init", "--yes", "--framework", "claude,codex"]);
  edit(later, "canonical/docs/anchoring.md", OLD_TITLE, NEW_TITLE);
  edit(later, "canonical/stub.md", "## Intent specs", "## Specs of intent");
  edit(later, "canonical/agents/aide-qa.md", "## Steps", "## Method");
  write(later, { "canonical/docs/new.md": "# New\n" });
  rmSync(join(later, "canonical/commands/aide/status.md"));
});

function project() {
  const root = folder();
  cpSync(installed, root, { recursive: true });
  return root;
}

/** One file's status in the preview, and its row once the category is applied. */
async function upgrade(root, category, path, input = {}) {
  const call = await serve(later, root);
  const before = snapshot(root);
  const { categories } = await call("aide_upgrade", { framework: input.framework ?? "claude" });
  expect(snapshot(root)).toEqual(before);
  const { files } = await call("aide_upgrade", { category, ...input });
  const rows = categories.find((each) => each.category === category).files;
  // A preview that is over its budget has one row for a folder's routine files.
  const was = (rowFor(rows, path) ?? rows.find((row) => row.count && path.startsWith(row.filePath)))?.status;
  return { was, ...rowFor(files, path), call };
}

const docs = (root, path, input) => upgrade(root, "methodology-docs", path, input);

describe("a bundle file", () => {
  test("untouched is updated, a new one is created, and then nothing is out of date among them", async () => {
    const root = project();
    expect((await (await serve(later, root))("aide_info")).outdated).toEqual(expect.arrayContaining([DOC, DROPPED]));
    const { was, status, backup, call } = await docs(root, DOC);
    expect([was, status, backup]).toEqual(["differs", "updated", undefined]);
    expect(read(root, DOC)).toBe(read(later, "canonical/docs/anchoring.md"));
    expect(read(root, ".aide/docs/new.md")).toBe("# New\n");
    expect((await call("aide_info")).outdated.filter((path) => path.startsWith(".aide/"))).toEqual([]);
  });

  test("edited, with the bundle unchanged, is customized even under resolve; naming it resets it", async () => {
    const root = project();
    write(root, { [UNCHANGED]: "Mine.\n" });
    const { was, status, call } = await docs(root, UNCHANGED, { resolve: "replace" });
    expect([was, status, read(root, UNCHANGED)]).toEqual(["customized", "customized", "Mine.\n"]);
    const { files } = await call("aide_upgrade", { category: "methodology-docs", file: UNCHANGED, resolve: "replace" });
    expect(read(root, files[0].backup)).toBe("Mine.\n");
    expect(read(root, UNCHANGED)).toBe(read(installed, UNCHANGED));
  });

  test("changed on both sides is merged, in a fresh clone with CRLF line ends", async () => {
    const origin = project();
    edit(origin, DOC, "## The gate", "## Our gate $&");
    git(origin, "init", "-q");
    commit(origin);
    const root = folder();
    git(root, "clone", "-q", "-c", "core.autocrlf=true", origin, ".");
    const expected = read(origin, DOC).replace(OLD_TITLE, NEW_TITLE).replaceAll("\n", "\r\n");

    const { was, status, call } = await docs(root, DOC);
    expect([was, status, read(root, DOC)]).toEqual(["differs", "merged", expected]);
    const { files } = await call("aide_upgrade", { category: "methodology-docs" });
    expect([rowFor(files, DOC).status, rowFor(files, UNCHANGED).status]).toEqual(["customized", "matches"]);
  });

  test("merges inside a Codex agent's TOML", async () => {
    const [root, path] = [project(), ".codex/agents/aide-qa.toml"];
    edit(root, path, "**Leave alone:**", "**Never touch:**");
    expect((await upgrade(root, "agents", path)).status).toBe("merged");
    expect(parseToml(read(root, path)).developer_instructions).toMatch(/## Method.*Never touch/s);
  });

  describe("in conflict", () => {
    const conflicted = () => {
      const root = project();
      edit(root, DOC, OLD_TITLE, "# Our anchors\r\n");
      return [root, read(root, DOC)];
    };

    test("is left byte for byte, however often", async () => {
      const [root, mine] = conflicted();
      for (const _ of [1, 2]) expect(await docs(root, DOC)).toMatchObject({ was: "conflict", status: "conflict" });
      expect(read(root, DOC)).toBe(mine);
    });

    test("is settled for good by keep", async () => {
      const [root, mine] = conflicted();
      expect((await docs(root, DOC, { resolve: "keep" })).status).toBe("customized");
      expect((await docs(root, DOC)).was).toBe("customized");
      expect(read(root, DOC)).toBe(mine);
    });

    test("is settled by replace, with a backup", async () => {
      const [root, mine] = conflicted();
      const { status, backup } = await docs(root, DOC, { resolve: "replace" });
      expect([status, read(root, backup)]).toEqual(["updated", mine]);
      expect((await docs(root, DOC)).was).toBe("matches");
    });
  });

  test("that was written before a kill, with the record still old, is completed by the next run", async () => {
    const root = project();
    edit(root, DOC, "## The gate", "## Our gate");
    const record = read(root, ".aide/installed.json");
    await docs(root, DOC);
    const finished = snapshot(root);
    write(root, { ".aide/installed.json": record });
    await docs(root, DOC);
    expect(snapshot(root)).toEqual(finished);
  });
});

describe("an obsolete file", () => {
  test("goes if unedited, for every host", async () => {
    const root = project();
    expect(await upgrade(root, "commands", DROPPED)).toMatchObject({ was: "obsolete", status: "removed" });
    const left = Object.keys(snapshot(root));
    expect(left.filter((path) => path.includes("status"))).toEqual([]);
    expect(left).toContain(".agents/skills/brain/SKILL.md");
  });

  test("stays if edited, and is not raised again once kept", async () => {
    const root = project();
    write(root, { [DROPPED]: "Mine.\n" });
    expect((await upgrade(root, "commands", DROPPED, { resolve: "replace" })).status).toBe("customized");
    await upgrade(root, "commands", DROPPED, { resolve: "keep" });
    expect((await upgrade(root, "commands", DROPPED)).was).toBeUndefined();
    expect(read(root, DROPPED)).toBe("Mine.\n");
  });

  test("is never user code, whatever the record says", () => {
    const root = project();
    const record = JSON.parse(read(root, ".aide/installed.json"));
    Object.assign(record.bases, { "src/a.ts": "export {};\n", ".aide/docs/../../notes.md": "Mine.\n" });
    write(root, { ".aide/installed.json": JSON.stringify(record), "notes.md": "Mine.\n" });
    const before = snapshot(root);
    expect(cli(root, ["upgrade", "--yes"]).status).toBe(0);
    expect(snapshot(root)).toEqual(before);
  });
});

test("the stub is merged, and the text around it is kept", async () => {
  const root = project();
  edit(root, "CLAUDE.md", "lists the docs.", "lists our docs.");
  write(root, { "CLAUDE.md": `${read(root, "CLAUDE.md")}\nAfter.` });
  const expected = read(root, "CLAUDE.md").replace("## Intent specs", "## Specs of intent");
  expect((await upgrade(root, "pointer-stub", "CLAUDE.md")).status).toBe("merged");
  expect(read(root, "CLAUDE.md")).toBe(expected);
});

test("the recorded version follows the bundle's content", async () => {
  const root = project();
  const path = ".aide/installed.json";
  expect(await upgrade(root, "version-metadata", path)).toMatchObject({ was: "differs", status: "updated" });
  expect((await upgrade(root, "version-metadata", path)).was).toBe("matches");
});

describe("a project of the original server", () => {
  const MARK = "<!-- aide-methodology -->";
  const original = {
    "CLAUDE.md": `Before.\n\n${MARK}\nThe old stub.\n${MARK}\n\nAfter.\n`,
    ".cursorrules": `${MARK}\nThe old stub.\n${MARK}\n`,
    ".aide/docs/index.md": "The old index.\r\n",
    ".aide/versions.json": JSON.stringify({ "docs/index": {}, "skills/aide": {}, "skills/../../src/a": {} }),
    ".claude/skills/aide/SKILL.md": "The old skill.\n",
    ".claude/skills/mine/SKILL.md": "Mine.\n",
    ".mcp.json": JSON.stringify({
      mcpServers: { aide: { command: "npx", args: ["@aidemd-mcp/server"], env: { A: "1" } } },
    }),
  };

  test("gets no second stub from init, and its entry is taken over with a backup", () => {
    const root = folder(original);
    const { steps, warnings } = JSON.parse(cli(root, ["init", "--yes", "--json"]).stdout).data;
    expect(read(root, "CLAUDE.md")).toBe(original["CLAUDE.md"]);
    expect(read(root, rowFor(steps, ".mcp.json").backup)).toBe(original[".mcp.json"]);
    expect(JSON.parse(read(root, ".mcp.json")).mcpServers.aide).toMatchObject({
      command: expect.stringMatching(/^(node|intentree|cmd)$/),
      env: { A: "1" },
    });
    expect(warnings).toContainEqual(expect.stringContaining("hides the /aide command"));
  });

  test("has its files replaced only with a backup that is named and that git ignores", () => {
    const root = repository(original);
    const { files } = JSON.parse(cli(root, ["upgrade", "--yes", "--json"]).stdout).data;
    for (const path of ["CLAUDE.md", ".cursorrules", ".aide/docs/index.md", ".mcp.json"]) {
      expect(rowFor(files, path).status).toBe("updated");
      expect(read(root, rowFor(files, path).backup)).toBe(original[path]);
    }
    expect(read(root, "CLAUDE.md")).toMatch(/^Before\.\n\n<!-- aide-methodology:start -->.*:end -->\n\nAfter\.\n$/s);
    expect(git(root, "status", "--porcelain", "-uall")).not.toContain(".bak");
    expect(rowFor(files, ".claude/skills/aide/SKILL.md").status).toBe("customized");

    const second = JSON.parse(cli(root, ["upgrade", "--yes", "--resolve", "replace", "--json"]).stdout).data;
    const gone = second.files.filter((file) => file.status !== "matches");
    expect(gone.map((file) => [file.status, read(root, file.backup)])).toEqual([["removed", "The old skill.\n"]]);
    expect(read(root, ".claude/skills/mine/SKILL.md")).toBe("Mine.\n");
  });
});

test("upgrade --yes adds no hooks, editor settings or README that were declined", () => {
  const root = repository();
  cli(root, ["init", "--category", "methodology"]);
  cli(root, ["upgrade", "--yes"]);
  expect(Object.keys(snapshot(root)).filter((path) => /^(README|\.vscode|\.github)|settings/.test(path))).toEqual([]);
  expect(existsSync(join(root, ".git/hooks/pre-commit"))).toBe(false);
});

test.each([
  ["<<<<<<< HEAD\n{}", "parse_error"],
  ['{"version":2}', "unsupported_version"],
])("the record %j stops an upgrade with %s, and info still answers", async (text, code) => {
  const root = folder({ ".aide/installed.json": text, [DOC]: "Mine.\n" });
  const { call, fail } = await connect(root);
  expect((await fail("aide_upgrade", { category: "methodology-docs" })).code).toBe(code);
  expect(read(root, DOC)).toBe("Mine.\n");
  expect((await call("aide_info", { doctor: true })).overall_status).toBe("fail");
});
