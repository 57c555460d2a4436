import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, it } from "vitest";
import { findRepository } from "../../src/disk/checkout/repository.js";
import { folderOnPath } from "../../src/disk/programs.js";
import { Project } from "../../src/disk/project.js";
import { baseCommit, changedPaths, churn, filesAt, gitSetting, headTime } from "../../src/git/git.js";
import { decodeText } from "../../src/text/encoding.js";
import { commit, folder, git, read, repository, snapshot, write } from "../support/folders.js";
import { installed, library, withEnvironment } from "./readers.js";

const { ask, changes } = installed;
const posix = it.skipIf(process.platform === "win32");
const gitHas = (...words) => spawnSync("git", words, { cwd: folder() }).status === 0;
const touch = (root, ...paths) => {
  for (const path of paths) utimesSync(join(root, path), 1e9, 1e9);
};

function script(root, path, body) {
  write(root, { [path]: `#!/bin/sh\n${body}\n` });
  chmodSync(join(root, path), 0o755);
  return join(root, path);
}

describe("a checkout that git converts", () => {
  it("reads as unchanged in another encoding or with $Id$ filled in, until it is edited", async () => {
    const utf16 = (text) => Buffer.from(text, "utf16le");
    const attributes = "*.ps1 text working-tree-encoding=UTF-16LE eol=crlf\n*.c ident\n";
    const root = repository({ ".gitattributes": attributes, "a.ps1": utf16("hé\r\n"), "a.c": "$Id$\n" });
    rmSync(join(root, "a.c"));
    git(root, "checkout", "-q", ".");
    touch(root, "a.ps1", "a.c");
    expect(read(root, "a.c")).toMatch(/Id: \w+/);
    expect(await changes(root)).toEqual([]);
    const earlier = await ask(root, (project) => filesAt(project, "HEAD", ["a.ps1"]));
    expect(decodeText(earlier.get("a.ps1"), "a.ps1")).toBe(new Project(root).readText("a.ps1"));
    write(root, { "a.ps1": utf16("ho\r\n"), "a.c": `${read(root, "a.c")}x` });
    expect(await changes(root)).toEqual(["modified a.c", "modified a.ps1"]);
  });

  posix("reads as unchanged under a filter, even in the second of its commit, until it is edited", async () => {
    const root = repository({ ".gitattributes": "*.env filter=rot\n" });
    for (const step of ["clean", "smudge"]) git(root, "config", `filter.rot.${step}`, "tr a-z n-za-m");
    git(root, "config", "filter.rot.required", "true");
    write(root, { "app/é.env": "abc\n" });
    commit(root);
    // Git doubts every file that is no older than its index.
    touch(root, ".git/index");
    expect(await changes(root)).toEqual([]);
    expect(await changes(join(root, "app"))).toEqual([]);
    write(root, { "app/é.env": "abd\n" });
    expect(await changes(root)).toEqual(["modified app/é.env"]);
    commit(root);
    expect(await changes(root, "HEAD^")).toEqual(["modified app/é.env"]);
  });

  it.skipIf(!gitHas("lfs", "version"))("reads as unchanged under Git LFS, whatever the files' times", async () => {
    const root = repository({ ".gitattributes": "*.png filter=lfs -text\n" });
    git(root, "lfs", "install", "--local");
    write(root, { "a.png": "picture", "b.png": "picture" });
    commit(root);
    expect(git(root, "show", "HEAD:a.png")).toContain("oid sha256:");
    touch(root, "a.png");
    write(root, { "b.png": "another" });
    const before = snapshot(join(root, ".git"));
    expect(await changes(root)).toEqual(["modified b.png"]);
    expect(snapshot(join(root, ".git"))).toEqual(before);
  });
});

describe("the installed git", () => {
  posix("runs no program that the repository names, and writes nothing in it", async () => {
    const marks = folder();
    const files = { ".gitattributes": "*.a filter=one diff=one\n*.b filter=Two.x\n", "x.a": "1", "x.b": "1" };
    const root = repository(files);
    git(root, "submodule", "add", "-q", repository(files), "lib");
    commit(root);
    const program = (name) => script(root, `.git/programs/${name}`, `: > "${marks}/${name}"`);
    for (const [checkout, filter] of [
      [root, "filter.one.clean"],
      [join(root, "lib"), "filter.Two.x.process"],
    ]) {
      const named = ["core.fsmonitor", "core.pager", "diff.external", "diff.one.textconv", "diff.one.command"];
      for (const name of [filter, ...named]) git(checkout, "config", name, program(name));
      git(checkout, "config", "core.hooksPath", join(program("post-index-change"), ".."));
      write(checkout, { "x.a": "2", "x.b": "2" });
    }
    const bin = join(script(root, ".git/bin/git", `: > "${marks}/git"`), "..");
    const before = snapshot(join(root, ".git"));

    await withEnvironment({ PATH: [bin, process.env.PATH].join(delimiter) }, async () => {
      expect(await changes(root)).toEqual(["modified lib", "modified x.a", "modified x.b"]);
      expect(await changes(join(root, "lib"))).toEqual(["modified x.a", "modified x.b"]);
      expect((await ask(root, (project) => filesAt(project, "HEAD", ["x.a"]))).size).toBe(1);
      expect((await ask(root, (project) => churn(project, 5))).size).toBe(2);
    });
    expect(readdirSync(marks)).toEqual([]);
    expect(snapshot(join(root, ".git"))).toEqual(before);

    spawnSync("git", ["diff", "--ignore-submodules"], { cwd: root });
    expect(readdirSync(marks)).toEqual(expect.arrayContaining(["core.fsmonitor", "filter.one.clean"]));
  });

  it("is not run where a filter's name keeps it from being turned off", async () => {
    const root = repository({ "a.ts": "a" });
    git(root, "config", "filter.a=b.clean", "cat");
    await expect(changes(root)).rejects.toMatchObject({ code: "read_failed", message: expect.stringContaining("a=b") });
  });

  it("judges the project's checkout from inside another's hook", async () => {
    const [root, other] = [repository({ "a.ts": "a" }), repository({ "b.ts": "b" })];
    write(root, { "a.ts": "A" });
    const hook = { GIT_DIR: join(other, ".git"), GIT_INDEX_FILE: join(other, ".git/index"), GIT_WORK_TREE: other };
    expect(await withEnvironment(hook, () => changes(root, "HEAD@{0}"))).toEqual(["modified a.ts"]);
  });

  posix("leaves a repository that it refuses for its owner to the library", async () => {
    const root = repository({ "a.ts": "a" });
    write(root, { "a.ts": "A" });
    const bin = folder();
    const refusing = script(bin, "git", `GIT_TEST_ASSUME_DIFFERENT_OWNER=1 exec "${folderOnPath("git")}/git" "$@"`);
    await withEnvironment({ PATH: bin, GIT_CONFIG_GLOBAL: join(bin, "none"), GIT_CONFIG_NOSYSTEM: "1" }, async () => {
      expect(String(spawnSync(refusing, ["status"], { cwd: root }).stderr)).toContain("safe.directory");
      expect(await changes(root, "main")).toEqual(["modified a.ts"]);
    });
  });

  for (const [format, flag] of [
    ["sha256", "--object-format"],
    ["reftable", "--ref-format"],
  ]) {
    it.skipIf(!gitHas("init", `${flag}=${format}`))(`reads a ${format} repository, which needs it`, async () => {
      const root = folder({ "a.ts": "a\n", "b.ts": "b\n" });
      git(root, "init", "-q", `${flag}=${format}`);
      commit(root);
      write(root, { "a.ts": "A\n", "b.ts": "b\r\n" });
      expect(await changes(root, "main")).toEqual(["modified a.ts"]);
      expect(String((await ask(root, (project) => filesAt(project, "main", ["a.ts"]))).get("a.ts"))).toBe("a\n");
      await expect(library.changes(root)).rejects.toMatchObject({
        code: "no_git",
        message: expect.stringContaining(format),
      });
    });
  }

  it.skipIf(process.platform !== "linux")("takes any bytes in a name, the root's included", async () => {
    const names = ["-x", ":(top)*", 'a"\\b', "line\nend", "tab\t", " 😀 "].map((name) => Buffer.from(name));
    const top = folder({ ":[a]*/keep": "", ":a/other": "" });
    const root = join(top, ":[a]*");
    const paths = [...names, Buffer.from("caf\xe9", "latin1")].map((name) =>
      Buffer.concat([Buffer.from(`${root}/`), name]),
    );
    for (const path of paths) writeFileSync(path, "1");
    git(top, "init", "-q");
    commit(top);
    write(top, { ":a/other": "2" });
    for (const path of paths) utimesSync(path, 1e9, 1e9);
    expect(await changes(root)).toEqual([]);
    for (const path of paths) writeFileSync(path, "2");
    expect(await changes(root)).toEqual([...names, "caf\ufffd"].map((name) => `modified ${name}`).sort());
  });

  it("sees an ignored file once it is staged, and an edit in a sparse index", async () => {
    const root = repository({ ".gitignore": "*.log", "in/a.ts": "a", "out/b.ts": "b", "out/c.ts": "c" });
    git(root, "sparse-checkout", "set", "--cone", "--sparse-index", "in");
    write(root, { "a.log": "", "b.log": "" });
    git(root, "add", "-f", "a.log");
    write(root, { "out/b.ts": "B" });
    expect(await changes(root)).toEqual(["added a.log", "modified out/b.ts"]);
  });

  posix("is asked nothing twice in one call", async () => {
    const root = repository({ "a.ts": "a" });
    write(root, { "a.ts": "A" });
    const bin = folder();
    script(bin, "git", `echo "$*" >> "${bin}/log"; exec "${folderOnPath("git")}/git" "$@"`);
    await withEnvironment({ PATH: bin }, async () => {
      const project = new Project(root);
      const round = () =>
        Promise.all([
          changedPaths(project, "main"),
          changedPaths(project),
          baseCommit(project, "main"),
          headTime(project),
        ]);
      await round();
      await filesAt(project, "main", ["a.ts"]);
      const asked = read(bin, "log");
      expect(asked.match(/ (diff-files|ls-tree|merge-base|config) /g)).toHaveLength(4);
      await round();
      await filesAt(project, "HEAD", ["a.ts"]);
      await project.walk();
      expect(read(bin, "log")).toBe(asked);
    });
  });

  posix("is stopped when the call is cancelled", async () => {
    const root = repository({ "src/a.ts": "a" });
    const bin = folder();
    script(bin, "git", `case "$*" in *diff-files*) exec sleep 60;; esac; exec "${folderOnPath("git")}/git" "$@"`);
    const project = new Project(root, { signal: AbortSignal.timeout(300) });
    const asking = withEnvironment({ PATH: [bin, process.env.PATH].join(delimiter) }, () => changedPaths(project));
    await expect(asking).rejects.toMatchObject({ code: "cancelled" });
  });

  it("names what is damaged", async () => {
    const root = repository({ "a.ts": "a" });
    writeFileSync(join(root, ".git/index"), readFileSync(join(root, ".git/index")).subarray(0, 10));
    await expect(changes(root)).rejects.toMatchObject({
      code: "read_failed",
      message: expect.stringContaining("index"),
    });
  });
});

describe("git's settings", () => {
  it("are followed through includes and into a worktree's own file, and are never stale", () => {
    const [root, elsewhere] = [repository(), folder()];
    const hooks = (checkout) => gitSetting(findRepository(checkout), "core.hooksPath");
    git(root, "config", "includeIf.onbranch:side.path", join(elsewhere, "more"));
    git(root, "checkout", "-q", "-b", "side");
    expect(hooks(root)).toBeUndefined();
    write(elsewhere, { more: "[core]\nhooksPath = included\n" });
    expect(hooks(root)).toBe("included");
    git(root, "checkout", "-q", "main");
    expect(hooks(root)).toBeUndefined();

    git(root, "config", "extensions.worktreeConfig", "true");
    git(root, "worktree", "add", "-q", join(elsewhere, "tree"));
    git(join(elsewhere, "tree"), "config", "--worktree", "core.hooksPath", "own");
    expect([hooks(root), hooks(join(elsewhere, "tree"))]).toEqual([undefined, "own"]);
  });

  it("are read from their files where there is no git", async () => {
    const root = repository();
    git(root, "config", "core.hooksPath", "my; hooks");
    git(root, "config", "other.hooksPath", "wrong");
    expect(await library.ask(root, () => gitSetting(findRepository(root), "core.hooksPath"))).toBe("my; hooks");
  });

  it("make the walk ignore what git ignores", async () => {
    const root = repository({ ".gitignore": "*.log\n", "src/.gitignore": "Out/\n" });
    const elsewhere = folder({ ignore: "*.swp\n" });
    write(root, { "A.LOG": "", "src/out/a.js": "", "a.swp": "", "keep.swp": "", ".git/info/exclude": "!keep.swp" });
    const listed = () => git(root, "ls-files", "--cached", "--others", "--exclude-standard").split("\n").sort();
    git(root, "config", "core.ignorecase", "false");
    expect((await new Project(root).walk()).sort()).toEqual(listed());
    write(root, { ".git/config": `${read(root, ".git/config")}[Core] ignoreCase\n# excludesFile = x\n` });
    expect(listed()).not.toContain("A.LOG");
    expect((await new Project(root).walk()).sort()).toEqual(listed());
    git(root, "config", "--file", join(elsewhere, "more"), "core.excludesFile", join(elsewhere, "ignore"));
    git(root, "config", "include.path", join(elsewhere, "more"));
    expect(listed()).toEqual([".gitignore", "keep.swp", "src/.gitignore"]);
    expect((await new Project(root).walk()).sort()).toEqual(listed());
    expect(await changes(root)).toEqual(["added keep.swp"]);
  });

  posix("count a pipe in place of the exclude file as missing", async () => {
    const root = repository({ "a.ts": "a" });
    write(root, { "b.ts": "", ".git/info/exclude": "" });
    rmSync(join(root, ".git/info/exclude"));
    execFileSync("mkfifo", [join(root, ".git/info/exclude")]);
    expect(await new Project(root).walk()).toEqual(["a.ts", "b.ts"]);
    expect(await changes(root)).toEqual(["added b.ts"]);
  });
});
