import { createHash } from "node:crypto";
import { chmodSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Project } from "../../src/disk/project.js";
import { baseCommit, blobStarting, changedPaths, churn, filesAt, headTime } from "../../src/git/git.js";
import { commit, folder, git, read, repository, write } from "../support/folders.js";
import { READERS } from "./readers.js";

const remove = (root, path) => rmSync(join(root, path), { recursive: true, force: true });

/** Three commits on main, each adding one file. */
function threeCommits() {
  const root = repository({ "a.ts": "a\n" });
  for (const name of ["b.ts", "c.ts"]) {
    write(root, { [name]: name });
    commit(root);
  }
  return root;
}

describe.each(READERS)("changed paths, %s,", (_, { changes }) => {
  it("are the edited, new and deleted files, staged or not, and a rename is both its names", async () => {
    const root = repository({
      "a.ts": "a",
      "src/b.ts": "b",
      "src/old.ts": "o",
      "gone/x/y.ts": "y",
      ".gitignore": "*.log",
    });
    expect(await changes(root)).toEqual([]);
    git(root, "mv", "src/old.ts", "src/new.ts");
    git(root, "update-index", "--index-version", "4");
    write(root, { "a.ts": "A", "客户 (beta)/[slug].ts": "n", "debug.log": "" });
    remove(root, "gone");
    expect(await changes(root)).toEqual([
      "modified a.ts",
      "removed gone/x/y.ts",
      "added src/new.ts",
      "removed src/old.ts",
      "added 客户 (beta)/[slug].ts",
    ]);
  });

  it("are found from every way of naming a commit, loose or packed", async () => {
    const root = threeCommits();
    git(root, "tag", "light", "HEAD~2");
    git(root, "tag", "-a", "v1", "-m", "one", "HEAD~2");
    git(root, "update-ref", "refs/remotes/origin/main", "HEAD~2");
    git(root, "symbolic-ref", "refs/remotes/origin/HEAD", "refs/remotes/origin/main");
    const hash = git(root, "rev-parse", "HEAD~2");
    const names = ["HEAD~2", "HEAD^^", "@~1^1", "main~2^0", "light", "v1", "v1^{commit}", "origin/main", "origin"];
    for (const _ of ["loose", "packed"]) {
      for (const base of [...names, hash, hash.slice(0, 7), hash.slice(0, 9).toUpperCase()]) {
        expect(await changes(root, base), base).toEqual(["added b.ts", "added c.ts"]);
      }
      git(root, "gc", "-q");
    }
  });

  it("refuse a name that is no commit, and a folder that is no repository", async () => {
    const root = threeCommits();
    const blob = git(root, "rev-parse", "HEAD:a.ts");
    for (const base of [
      "nope",
      "HEAD~3",
      "HEAD^2",
      "",
      "main..HEAD",
      "../HEAD",
      "config",
      "packed-refs",
      "refs",
      "--all",
      "--output=x",
      "HEAD\nHEAD",
      "@{upstream}",
      blob,
    ]) {
      await expect(changes(root, base), base).rejects.toMatchObject({ code: "bad_ref" });
    }
    await expect(changes(folder())).rejects.toMatchObject({ code: "no_git" });
  });

  it("leave out what the base branch gained since, before and after merging it in", async () => {
    const root = threeCommits();
    git(root, "checkout", "-q", "-b", "feature", "HEAD~2");
    write(root, { "f.ts": "f" });
    commit(root);
    expect(await changes(root, "main")).toEqual(["added f.ts"]);
    git(root, "merge", "-q", "-m", "merge", "main~1");
    expect(await changes(root, "main")).toEqual(["added f.ts"]);
    expect(await changes(root, "HEAD^1")).toEqual(["added b.ts"]);
  });

  it("use a linked worktree's own HEAD, and do not count a worktree kept inside the project", async () => {
    const root = threeCommits();
    git(root, "worktree", "add", "-q", "-b", "side", "trees/side", "HEAD~1");
    git(root, "gc", "-q");
    const side = join(root, "trees/side");
    write(side, { "s.ts": "s" });
    commit(side);
    write(side, { "a.ts": "changed" });
    expect(await changes(side)).toEqual(["modified a.ts"]);
    expect(await changes(side, "main")).toEqual(["modified a.ts", "added s.ts"]);
    expect(await changes(root)).toEqual([]);
  });

  it("count from a root inside the repository, under the ignore rules above it", async () => {
    const root = repository({ ".gitignore": "dist/\n", "apps/web/a.ts": "a", "other.ts": "o" });
    write(root, { "apps/web/a.ts": "A", "apps/web/dist/a.js": "", "other.ts": "O" });
    expect(await changes(join(root, "apps/web"))).toEqual(["modified a.ts"]);
  });

  it("see no change in a CRLF checkout, but see an edit in it", async () => {
    const origin = repository({ "a.ts": "a\nb\n", "b.ts": "a\nb\n", "dos.bat": "a\r\n", "c.bin": "\0\n" });
    const root = folder();
    git(root, "clone", "-q", "--shared", "-c", "core.autocrlf=true", origin, ".");
    expect(read(root, "a.ts")).toBe("a\r\nb\r\n");
    expect(await changes(root)).toEqual([]);
    write(root, { "b.ts": "a\r\nc\r\n", "c.bin": "\0\r\n" });
    expect(await changes(root)).toEqual(["modified b.ts", "modified c.bin"]);
  });

  it("follow tracked files that are also ignored, and a person's own ignore file", async () => {
    const root = repository({ "out/kept.js": "1" });
    git(root, "config", "core.excludesFile", join(folder({ ignore: "*.swp\n" }), "ignore"));
    write(root, { ".gitignore": "out/\n!keep.swp\n", "out/forced.js": "1" });
    git(root, "add", "-f", "out/forced.js");
    commit(root);
    write(root, { "out/kept.js": "2", "out/junk.js": "", "a.swp": "", "keep.swp": "" });
    expect(await changes(root, "HEAD^")).toEqual([
      "added .gitignore",
      "added keep.swp",
      "added out/forced.js",
      "modified out/kept.js",
    ]);
  });

  it.skipIf(process.platform === "win32")("compare a link by its target, and a file by its mode too", async () => {
    const root = folder({ "src/a.ts": "a", "run.sh": "" });
    for (const [name, target] of Object.entries({ file: "src/a.ts", dir: "src", broken: "none", out: folder() })) {
      symlinkSync(target, join(root, name));
    }
    git(root, "init", "-q");
    commit(root);
    write(root, { "src/a.ts": "A" });
    rmSync(join(root, "broken"));
    symlinkSync("other", join(root, "broken"));
    symlinkSync("src", join(root, "new"));
    chmodSync(join(root, "run.sh"), 0o755);
    expect(await changes(root)).toEqual(["modified broken", "added new", "modified run.sh", "modified src/a.ts"]);
  });

  it("take a submodule as one path, and work inside it", async () => {
    const root = repository({ "a.ts": "a" });
    git(root, "submodule", "add", "-q", repository({ "lib.ts": "1" }), "vendor/lib");
    commit(root);
    expect(await changes(root)).toEqual([]);
    expect(await changes(root, "HEAD^")).toEqual(["added .gitmodules", "added vendor/lib"]);
    const bare = folder();
    git(bare, "clone", "-q", root, ".");
    expect(await changes(bare)).toEqual([]);
    write(root, { "vendor/lib/lib.ts": "2" });
    expect(await changes(root)).toEqual(["modified vendor/lib"]);
    expect(await changes(join(root, "vendor/lib"))).toEqual(["modified lib.ts"]);
    commit(join(root, "vendor/lib"));
    expect(await changes(root)).toEqual(["modified vendor/lib"]);
  });

  it("work in a shallow clone as far as it goes, and say where it ends", async () => {
    const root = folder();
    git(root, "clone", "-q", "--depth", "2", pathToFileURL(threeCommits()).href, ".");
    expect(await changes(root, "HEAD^")).toEqual(["added c.ts"]);
    await expect(changes(root, "HEAD~2")).rejects.toMatchObject({
      code: "bad_ref",
      message: expect.stringContaining("shallow"),
    });
  });

  it("say to fetch more where a shallow clone holds both branches, but not where they part", async () => {
    const origin = threeCommits();
    git(origin, "checkout", "-q", "-b", "feature", "HEAD~2");
    commit(origin);
    const root = folder();
    git(root, "clone", "-q", "--depth", "1", "--no-single-branch", pathToFileURL(origin).href, ".");
    await expect(changes(root, "origin/main")).rejects.toMatchObject({
      code: "bad_ref",
      hint: expect.stringContaining("fetch-depth: 0"),
    });
  });

  it("are found in a clone that borrows its objects at second hand", async () => {
    const [origin, middle, root] = [threeCommits(), folder(), folder()];
    git(origin, "gc", "-q");
    git(middle, "clone", "-q", "--shared", origin, ".");
    git(root, "clone", "-q", "--shared", middle, ".");
    expect(await changes(root, "HEAD^")).toEqual(["added c.ts"]);
  });

  it("cannot be hidden by the index's flags, diff settings, replace refs or grafts", async () => {
    const root = repository({ "a.ts": "a", "b.ts": "b", "c.ts": "c", "gone.ts": "g", "old.ts": "o", "same.ts": "s" });
    git(root, "submodule", "add", "-q", repository({ "lib.ts": "1" }), "lib");
    commit(root);
    git(root, "checkout", "-q", "-b", "feature");
    git(root, "mv", "old.ts", "new.ts");
    write(root, { "c.ts": "C" });
    commit(root);
    const [main, head] = [git(root, "rev-parse", "main"), git(root, "rev-parse", "HEAD")];
    git(root, "update-index", "--assume-unchanged", "a.ts", "same.ts");
    git(root, "update-index", "--skip-worktree", "b.ts", "gone.ts");
    git(join(root, "lib"), "update-index", "--assume-unchanged", "lib.ts");
    const settings = [
      "diff.ignoreSubmodules all",
      "submodule.lib.ignore all",
      "diff.renames copies",
      "diff.relative true",
    ];
    for (const setting of [...settings, "status.showUntrackedFiles no", "core.useReplaceRefs true"]) {
      git(root, "config", ...setting.split(" "));
    }
    git(root, "replace", git(root, "rev-parse", "main^{tree}"), git(root, "rev-parse", "HEAD^{tree}"));
    git(root, "config", "core.worktree", folder());
    write(root, {
      "a.ts": "A",
      "b.ts": "B",
      "lib/lib.ts": "2",
      "u.ts": "",
      ".git/info/grafts": `${main} ${head}\n${head}\n`,
    });
    remove(root, "gone.ts");
    expect(await changes(root, "main")).toEqual([
      "modified a.ts",
      "modified b.ts",
      "modified c.ts",
      "removed gone.ts",
      "modified lib",
      "added new.ts",
      "removed old.ts",
      "added u.ts",
    ]);
  });

  it("take a repository inside this one as one path, unless its files are tracked here", async () => {
    const root = repository({ "src/a.ts": "a" });
    write(root, { "src/b.ts": "", "inner/c.ts": "" });
    for (const name of ["src", "inner"]) git(join(root, name), "init", "-q");
    expect(await changes(root)).toEqual(["added inner", "added src/b.ts"]);
  });

  it("do not take a sparse checkout's absent folders, or a fetched large file, for changes", async () => {
    const sha = createHash("sha256").update("picture").digest("hex");
    const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${sha}\nsize 7\n`;
    const root = repository({ "in/a.png": pointer, "in/b.png": pointer, "out/b.ts": "b" });
    git(root, "sparse-checkout", "set", "in");
    write(root, { "in/a.png": "picture", "in/b.png": "another" });
    expect(await changes(root)).toEqual(["modified in/b.png"]);
  });

  it("are all the files before the first commit", async () => {
    const root = folder({ "a.ts": "a" });
    git(root, "init", "-q");
    expect(await changes(root)).toEqual(["added a.ts"]);
    await expect(changes(root, "main")).rejects.toMatchObject({ code: "bad_ref" });
  });

  it("agree with git after any writes and deletions, files and folders trading places included", async () => {
    const root = repository();
    const path = fc.array(fc.constantFrom("a", "b", "c.ts"), { minLength: 1, maxLength: 3 });
    const edits = fc.array(fc.tuple(path, fc.constantFrom("1", "2", undefined)), { maxLength: 6 });
    const names = { A: "added", M: "modified", D: "removed" };
    const agrees = fc.asyncProperty(edits, async (list) => {
      for (const [parts, content] of list) {
        const filesAbove = parts
          .map((_, at) => parts.slice(0, at + 1).join("/"))
          .filter((each) => new Project(root).isFile(each));
        for (const each of [...filesAbove, parts.join("/")]) remove(root, each);
        if (content) write(root, { [parts.join("/")]: content });
      }
      const ours = await changes(root);
      commit(root);
      const lines = git(root, "diff", "--name-status", "--no-renames", "HEAD^").split("\n").filter(Boolean);
      expect(ours.sort()).toEqual(lines.map((line) => `${names[line[0]]} ${line.slice(2)}`).sort());
    });
    await fc.assert(agrees, { numRuns: 25 });
  });
});

describe.each(READERS)("history, %s,", (_, { ask }) => {
  it("gives the earlier bytes of plain files, from where the branch left its base", async () => {
    const big = Buffer.alloc(8 * 1024 * 1024 + 1);
    const files = { "app/a.ts": "a\n", "app/empty": "", "app/twin.ts": "a\n", "app/d/é.bin": "\0\n1", "app/big": big };
    const root = folder({ ...files, "b.ts": "b" });
    if (process.platform !== "win32") symlinkSync("a.ts", join(root, "app/link"));
    git(root, "init", "-q");
    commit(root);
    const fork = git(root, "rev-parse", "HEAD");
    write(root, { "app/a.ts": "on main" });
    commit(root);
    git(root, "checkout", "-q", "-b", "feature", fork);
    write(root, { "app/a.ts": "on feature", "app/new.ts": "" });
    commit(root);

    const app = join(root, "app");
    const paths = ["big", "a.ts", "empty", "twin.ts", "d/é.bin", "d", "link", "new.ts", "b.ts", "../b.ts"];
    const found = await ask(app, (project) => filesAt(project, "main", paths));
    expect([...found].map(([path, bytes]) => [path, bytes.toString()])).toEqual([
      ["a.ts", "a\n"],
      ["empty", ""],
      ["twin.ts", "a\n"],
      ["d/é.bin", "\0\n1"],
    ]);
    expect(await ask(app, (project) => baseCommit(project, "main"))).toBe(fork);
    expect(await ask(app, headTime)).toBe(1000 * Number(git(root, "log", "-1", "--format=%ct")));
  });

  it("has no base and no files before the first commit", async () => {
    const root = folder({ "a.ts": "a" });
    git(root, "init", "-q");
    expect(await ask(root, (project) => baseCommit(project, "HEAD"))).toBeUndefined();
    expect((await ask(root, (project) => filesAt(project, "HEAD", ["a.ts"]))).size).toBe(0);
  });

  it("says that a partial clone lacks a file's earlier text, and does not fetch it", async () => {
    const origin = repository({ "a.ts": "old" });
    write(origin, { "a.ts": "new" });
    commit(origin);
    git(origin, "config", "uploadpack.allowFilter", "true");
    const root = folder();
    git(root, "clone", "-q", "--filter=blob:none", pathToFileURL(origin).href, ".");
    expect(await ask(root, (project) => changedPaths(project, "HEAD^"))).toEqual([
      { path: "a.ts", change: "modified" },
    ]);
    await expect(ask(root, (project) => filesAt(project, "HEAD^", ["a.ts"]))).rejects.toMatchObject({
      code: "bad_ref",
      hint: expect.stringContaining("partial clone"),
    });
    expect(git(root, "rev-list", "--objects", "--missing=print", "HEAD")).toMatch(/^\?/m);
  });

  it("finds a blob by the start of its id", async () => {
    const root = repository({ "a.ts": "a" });
    const digits = git(root, "rev-parse", "HEAD:a.ts").slice(0, 10);
    expect(String(await ask(root, (project) => blobStarting(project, digits)))).toBe("a");
    expect(await ask(root, (project) => blobStarting(project, "0123456789"))).toBeUndefined();
  });

  it("counts the latest commits that changed each path, and is empty with no git", async () => {
    const root = repository({ "app/a.ts": "0", "app/b.ts": "0", "c.ts": "0" });
    for (const files of [{ "app/b.ts": "1" }, { "app/a.ts": "1", "c.ts": "1" }, { "app/a.ts": "2" }]) {
      write(root, files);
      commit(root);
    }
    const counts = async (path, limit) => Object.fromEntries(await ask(path, (project) => churn(project, limit)));
    expect(await counts(root, 100)).toEqual({ "app/a.ts": 2, "app/b.ts": 1, "c.ts": 1 });
    expect(await counts(join(root, "app"), 2)).toEqual({ "a.ts": 2 });
    expect(await counts(folder(), 100)).toEqual({});
  });
});
