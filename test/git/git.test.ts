import { createHash } from "node:crypto";
import { chmodSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { changedPaths, churn } from "../../src/git/git.js";
import { Project } from "../../src/project/project.js";
import { commit, folder, git, read, repository, write } from "../support/folders.js";

const changes = async (root, base?) =>
  (await changedPaths(new Project(root), base)).map(({ path, change }) => `${change} ${path}`);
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

describe("changed paths", () => {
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

describe("churn", () => {
  it("counts the latest commits that changed each path, and is empty with no git", async () => {
    const root = repository({ "app/a.ts": "0", "app/b.ts": "0", "c.ts": "0" });
    for (const files of [{ "app/b.ts": "1" }, { "app/a.ts": "1", "c.ts": "1" }, { "app/a.ts": "2" }]) {
      write(root, files);
      commit(root);
    }
    const counts = async (path, limit) => Object.fromEntries(await churn(new Project(path), limit));
    expect(await counts(root, 100)).toEqual({ "app/a.ts": 2, "app/b.ts": 1, "c.ts": 1 });
    expect(await counts(join(root, "app"), 2)).toEqual({ "a.ts": 2 });
    expect(await counts(folder(), 100)).toEqual({});
  });
});
