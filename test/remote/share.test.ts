import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Project } from "../../src/disk/project.js";
import { snapshot as snapshotPack } from "../../src/hub/canonical/snapshot.js";
import { importFolder } from "../../src/remote/import.js";
import { mergeEdits } from "../../src/text/merge.js";
import { artifactPack, canonicalPack, entriesOf, yamlAt } from "../hub/fixtures.js";
import { commit, edit, folder, git, read, repository, snapshot, write } from "../support/folders.js";
import { cli } from "../support/product.js";
import { guides } from "../use/guides.js";
import { bare, features, GUIDE, MATRIX, PACK, sharer, statuses } from "./sharing.js";

const concept = "cart";
const libraryId = "python_pay";
const edited = async (root) =>
  (await entriesOf(root)).filter(({ kind }) => kind === "customized").map(({ path }) => path);

describe("two projects and one bare repository", () => {
  const remote = bare();
  const a = sharer(remote, { ...canonicalPack(concept, features), [`${PACK}/pack.lock`]: "ours\n" });
  const b = sharer(remote);

  test("a push sends only the pack's own files, and a pull takes only what is named", async () => {
    expect(statuses(await a.push({ concept, dryRun: true }))).toEqual(["created"]);
    expect(git(remote, "for-each-ref")).toBe("");
    const { commit: pushed } = await a.push({ concept });
    expect(git(remote, "ls-tree", "-r", "--name-only", "HEAD")).toBe(`${MATRIX}\n${PACK}/meta.yaml`);
    expect(await b.pull()).toMatchObject({ items: [], available: [{ kind: "canonical", name: concept }] });
    expect(snapshot(b.root)).toEqual({});
    expect(statuses(await b.pull({ concept }))).toEqual(["created"]);
    expect(yamlAt(b.root, ".ae_hub/hub.lock").items).toMatchObject([{ origin: remote, ref: "main", commit: pushed }]);
  });

  test("edits on both sides survive, in the line ends that each side has", async () => {
    write(b.root, { [MATRIX]: read(b.root, MATRIX).replaceAll("\n", "\r\n") });
    expect(await edited(b.root)).toEqual([]);
    edit(b.root, MATRIX, "Does clear.", "Empties it.");
    expect(await edited(b.root)).toEqual([PACK]);
    edit(a.root, MATRIX, "Does add.", "Adds a line.");
    await a.push({ concept });
    expect((await b.push({ concept })).code).toBe("hub_conflict");
    expect(statuses(await b.pull())).toEqual(["merged"]);
    expect(statuses(await b.push({ concept }))).toEqual(["updated"]);
    expect(await edited(b.root)).toEqual([]);
    expect(statuses(await a.pull({ remote: undefined }))).toEqual(["updated"]);
    expect(read(a.root, MATRIX)).toMatch(/Adds a line.*Empties it/s);
    expect(read(b.root, MATRIX)).toBe(read(a.root, MATRIX).replaceAll("\n", "\r\n"));
  });

  test("a conflict changes no byte and exits with 1, and either side can win it", async () => {
    edit(a.root, MATRIX, "Does total.", "Theirs.");
    edit(a.root, MATRIX, "Adds a line.", "Adds one line.");
    await a.push({ concept });
    edit(b.root, MATRIX, "Does total.", "Ours.");
    const before = snapshot(b.root);
    const { status, stdout } = cli(b.root, ["hub", "pull", "--json"]);
    expect([status, JSON.parse(stdout).error]).toMatchObject([
      1,
      { code: "hub_conflict", details: { items: [{ conflicts: ["matrix.yaml"] }] } },
    ]);
    expect(snapshot(b.root)).toEqual(before);

    const twin = sharer(remote, before);
    const { backups } = await twin.pull({ resolve: "theirs" });
    expect([read(twin.root, MATRIX), read(twin.root, backups[0])]).toEqual([
      expect.stringContaining("Theirs."),
      before[MATRIX],
    ]);
    await b.pull({ resolve: "ours" });
    expect(read(b.root, MATRIX)).toMatch(/Adds one line.*Ours/s);
  });

  test("an edit that went to another branch or remote is still an edit to the next pull", async () => {
    await b.push({ concept, branch: "proposal" });
    edit(b.root, MATRIX, "Ours.", "Ours, again.");
    expect(statuses(await b.push({ concept, branch: "proposal" }))).toEqual(["updated"]);
    expect(statuses(await b.push({ concept, remote: folder() }))).toEqual(["created"]);
    expect(statuses(await b.pull({ remote: undefined })).sort()).toEqual(["customized", "unchanged"]);
    expect(git(remote, "show", `main:${MATRIX}`)).toContain("Theirs.");
  });
});

test("a tag pins an item, and a higher version leaves the old one as a snapshot", async () => {
  const remote = repository(canonicalPack(concept, features));
  git(remote, "tag", "-a", "one", "-m", "one");
  const { root, pull } = sharer(remote, artifactPack("shop", ["cart@v1"]));
  await pull({ concept, ref: "one" });
  const first = read(root, MATRIX);
  write(remote, {
    ...canonicalPack(concept, [], { version: 3 }),
    ...canonicalPack(concept, [], { folder: `${PACK}/v1` }),
  });
  write(remote, canonicalPack(concept, [], { version: 2, folder: `${PACK}/v2` }));
  commit(remote);
  expect(statuses(await pull())).toEqual(["pinned"]);
  expect((await pull({ ref: "none" })).code).toBe("bad_ref");
  expect((await pull({ ref: "main" })).items).toMatchObject([{ status: "updated", snapshots: ["v2", "v1"] }]);
  expect(read(root, `${PACK}/v1/matrix.yaml`)).toBe(first);
  expect(statuses(await pull({ ref: git(remote, "rev-parse", "--short", "HEAD~") }))).toEqual(["updated"]);
  expect(read(root, MATRIX)).toBe(first);
});

test("a merge that would give one feature twice is a conflict", async () => {
  const remote = repository(canonicalPack(concept, features));
  const { root, pull } = sharer(`file://${remote}`);
  await pull({ concept });
  edit(root, MATRIX, "features:\n", "features:\n  - id: cart.new\n");
  edit(remote, MATRIX, "Does clear.\n", "Does clear.\n  - id: cart.new\n");
  commit(remote);
  expect(statuses(await pull())).toEqual(["conflict"]);
});

test("a long matrix of lines that repeat merges as a short one does", () => {
  const base = Array.from({ length: 5000 }, (_, at) => `- id: a.f${at}\n  invariant: ""\n  provenance: x\n`).join("");
  const [ours, theirs] = [(text) => text.replace("a.f10\n", "a.ours\n"), (text) => text + "- id: new\n".repeat(300)];
  expect(mergeEdits(base, ours(base), theirs(base)) === ours(theirs(base))).toBe(true);
});

test("a folder has no history, so it merges file by file, and what it drops is kept here", async () => {
  const remote = folder(guides("ae_use_registry/python_pay"));
  const { root, pull } = sharer("origin", {
    ".ae_hub/hub.yaml": `remotes:\n  origin: { url: ${JSON.stringify(remote)} }\n`,
  });
  expect(await pull({ libraryId })).toMatchObject({ commit: null, items: [{ status: "created" }] });
  edit(root, `${GUIDE}/ae_use.md`, "About Workflow", "Ours");
  edit(remote, "ae_use_registry/python_pay/ae_install.md", "About Setup", "Theirs");
  expect(statuses(await pull())).toEqual(["merged"]);
  edit(remote, "ae_use_registry/python_pay/ae_use.md", "About Guidelines", "Theirs");
  expect(statuses(await pull())).toEqual(["conflict"]);
  rmSync(join(remote, "ae_use_registry"), { recursive: true });
  expect(statuses(await pull())).toEqual(["gone"]);
  expect(read(root, `${GUIDE}/ae_use.md`) + read(root, `${GUIDE}/ae_install.md`)).toMatch(/Ours.*Theirs/s);
});

test("a library pushes its own files unless they have errors, and pulls back into them", async () => {
  const remote = folder(guides("ae_use/go_other"));
  const { root, pull, push } = sharer(remote, {
    "pyproject.toml": '[project]\nname = "pay"\n',
    "pay.py": "",
    ...guides("ae_use", { use: "`pay.gone()`" }),
  });
  expect(await push({ libraryId })).toMatchObject({
    code: "hub_push_failed",
    findings: [{ rule: "use-stale-symbol" }],
  });
  edit(root, "ae_use/ae_use.md", "`pay.gone()`", "");
  expect((await push({ libraryId })).items).toMatchObject([{ path: "ae_use/python_pay" }]);
  edit(remote, "ae_use/python_pay/ae_use.md", "About Workflow", "Better");
  await pull();
  expect(read(root, "ae_use/ae_use.md")).toContain("Better");
  expect(await sharer(root).pull()).toMatchObject({ available: [{ kind: "use", name: libraryId }] });
});

test("the user's hub is a remote, and is read only when it is named", async () => {
  const home = folder();
  const env = { HOME: home, USERPROFILE: home };
  expect(cli(folder(guides(GUIDE)), ["hub", "push", "user", "--library-id", libraryId], { env }).status).toBe(0);
  expect(Object.keys(snapshot(home))).toEqual(Object.keys(guides(GUIDE)).sort());
  const root = folder();
  expect(cli(root, ["use", "get", libraryId], { env }).status).toBe(1);
  expect(cli(root, ["hub", "pull", "user", "--library-id", libraryId], { env }).stdout).toMatch(
    /^From user\n {2}created/,
  );
});

test("an import records its origin, keeps the version that it replaces, and is then pulled like any item", async () => {
  const { root, pull } = sharer(undefined, {
    ".ae_hub/hub.yaml": "version: 1\n",
    ...canonicalPack("a", features, { folder: "in" }),
  });
  const take = (overwrite) => importFolder(new Project(root), "in", { as: concept, overwrite });
  await take();
  edit(root, MATRIX, "Does add.", "Ours.");
  write(root, canonicalPack("a", [], { folder: "in", version: 2 }));
  const { backups } = await take(true);
  for (const path of [`${PACK}/v1/matrix.yaml`, ...backups]) expect(read(root, path)).toContain("Ours.");
  write(root, canonicalPack("a", [{ id: "cart.new" }], { folder: "in", version: 2 }));
  expect(await pull()).toMatchObject({ origin: "./in", items: [{ status: "updated" }], available: [] });
  await snapshotPack(new Project(root), concept);
  expect(await edited(root)).toEqual([PACK]);
});

test("a lock of a later release is refused, and left as it is", async () => {
  const { pull } = sharer(folder(), { ".ae_hub/hub.lock": "version: 2\nitems: { other: form }\n" });
  expect((await pull()).code).toBe("unsupported_version");
});
