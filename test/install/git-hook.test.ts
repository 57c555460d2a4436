import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { parse as parseToml } from "smol-toml";
import { describe, expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { SUMS, shopFiles } from "../anchor/shop.js";
import { commit, edit, folder, git, read, repository, snapshot, spec, write } from "../support/folders.js";
import { bin, cli } from "../support/product.js";
import { packageRoot } from "./release.js";

const HOOK = ".git/hooks/pre-commit";
const BROKEN_SPEC = { "cart/.aide": "---\nscope: cart\n---\n" };
const manifest = (fields) => ({ "package.json": JSON.stringify(fields) });

function install(root, home = folder()) {
  const { stdout } = cli(root, ["init", "--category", "hooks", "--json"], {
    env: { HOME: home, XDG_CONFIG_HOME: home },
  });
  return JSON.parse(stdout).data.steps.find((step) => step.name === "pre-commit");
}

function script(root, path, text) {
  write(root, { [path]: text });
  chmodSync(join(root, path), 0o755);
}

/** The indented lines of a note, which are there to be pasted. */
const snippet = ({ note }) => `${note.match(/(?<=^ {2}).*/gm).join("\n")}\n`;

function expectBrokenSpecStopped(root, project = root) {
  commit(root);
  write(project, BROKEN_SPEC);
  expect(() => commit(root)).toThrow(/cart\/\.aide/);
}

describe.skipIf(process.platform === "win32")("the git hook", () => {
  test("lets a sound commit through and stops a broken spec", () => {
    const root = repository({ "cart/.aide": spec({ scope: "cart" }), "cart/a.ts": "export {};\n" });
    install(root);
    expectBrokenSpecStopped(root);
  });

  test("stops a broken promise, also after another edit or when its test no longer loads, but no unbound failure", () => {
    const root = repository(shopFiles());
    cli(root, ["anchor", "bind", "src/cart", "desired[0]", SUMS]);
    install(root);
    for (const [from, to] of [
      ["all + line", "all * line"],
      ["all * line", "all - line"],
      ["all - line", "all +"],
    ]) {
      edit(root, "src/cart/cart.js", from, to);
      expect(() => commit(root)).toThrow(/desired\[0\]/);
    }
    edit(root, "src/cart/cart.js", "all +", "all + line");
    edit(root, "src/cart/cart.js", "Math.max(sum - coupon, 0)", "sum - coupon");
    commit(root, "mended");
    expect(git(root, "log", "-1", "--format=%s")).toBe("mended");
  });

  test("where the tests cannot start, stops only a commit that touches a promise", () => {
    const config = "tests:\n  - command: node absent.js\n    report: report.xml\n";
    const root = repository({ ...shopFiles(), ".aide/config.yaml": config });
    cli(root, ["anchor", "bind", "src/cart", "desired[0]", SUMS]);
    install(root);
    git(root, "add", "-A");
    git(root, "commit", "-qm", "bound", "--no-verify");
    write(root, { "NOTES.md": "A note.\n" });
    commit(root);
    edit(root, "src/cart/cart.js", "all + line", "all * line");
    expect(() => commit(root)).toThrow(/desired\[0\] is unrun/);
  });

  test("runs before a hook that is there, which still runs", () => {
    const root = repository();
    script(root, HOOK, "#!/usr/bin/env bash\nexec touch ran\n");
    install(root);
    expect(read(root, HOOK)).toMatch(/^#!.*bash\n# intentree:start\n.* hook commit .*\n.*end\nexec touch ran\n$/);
    commit(root);
    expect(existsSync(join(root, "ran"))).toBe(true);
  });

  test.each([
    ["its own settings", (root) => git(root, "config", "core.hooksPath", "my hooks")],
    ["an included file", (root) => git(root, "config", "include.path", "../shared.gitconfig")],
  ])("goes where core.hooksPath leads, from %s", (_, configure) => {
    const root = repository({ "shared.gitconfig": '[core]\n\thooksPath = "my hooks"\n' });
    configure(root);
    expect(install(root)).toMatchObject({ status: "created", filePath: "my hooks/pre-commit" });
    expect(existsSync(join(root, HOOK))).toBe(false);
    expectBrokenSpecStopped(root);
  });

  test.each([
    [".husky/pre-commit", ".husky/_", { "lefthook.yml": "" }],
    ["tools/hooks/pre-commit", "tools/hooks/_", { "tools/hooks/_/h": "" }],
    [".husky/pre-commit", ".husky", { ".huskyrc": "{}" }],
    [".husky/pre-commit", undefined, manifest({ scripts: { prepare: "husky || true" } })],
    [".config/husky/pre-commit", undefined, manifest({ scripts: { prepare: "husky install .config/husky" } })],
    [HOOK, undefined, { ".husky/left-behind": "" }],
  ])("goes to %s with core.hooksPath %s beside %j", (filePath, setting, files) => {
    const root = repository(files);
    if (setting) git(root, "config", "core.hooksPath", setting);
    expect(install(root)).toMatchObject({ status: "created", filePath });
  });

  test("follows the line that starts Husky 8", () => {
    const root = repository();
    git(root, "config", "core.hooksPath", ".husky");
    script(root, ".husky/pre-commit", '#!/bin/sh\n. "$(dirname -- "$0")/_/husky.sh"\n\nnpm test\n');
    install(root);
    expect(read(root, ".husky/pre-commit")).toMatch(/husky\.sh"\n# intentree:start\n.*\n.*end\n\nnpm test\n$/);
  });

  const inLefthook = (parse) => (text) => parse(text)["pre-commit"].commands.intentree.run;
  const inJson = (text) => JSON.parse(`{${text}}`)["pre-commit"];
  test.each([
    ["lefthook.yml", "", inLefthook(parseYaml)],
    [".config/lefthook.toml", "", inLefthook(parseToml)],
    [".lefthook-local.jsonc", "{}", inLefthook(JSON.parse)],
    [".pre-commit-config.yaml", "repos: []\n", (text) => parseYaml(text)[0].hooks[0].entry],
    ["package.json", '{"simple-git-hooks":{}}', inJson],
    [".simple-git-hooks.mjs", "", inJson],
    ["package.json", '{"husky":{"hooks":{}}}', inJson],
    [".huskyrc", "{}", inJson],
    [".overcommit.yml", "", (text) => parseYaml(text).PreCommit.Intentree.command.join(" ")],
  ])("is left to the manager of %s %s, with settings that stop a broken spec", (filePath, text, commandIn) => {
    const root = repository({ [filePath]: text, ...BROKEN_SPEC });
    const step = install(root);
    expect(step).toMatchObject({ status: "skipped", filePath, note: expect.stringContaining(filePath) });
    expect([read(root, filePath), existsSync(join(root, HOOK))]).toEqual([text, false]);
    const ran = spawnSync(commandIn(snippet(step)), { shell: true, cwd: root, encoding: "utf8" });
    expect(ran).toMatchObject({ status: 1, stdout: expect.stringContaining("cart/.aide") });
  });

  test("asks no more once the manager has it, and believes the manager that wrote the hook", () => {
    const root = repository({ "lefthook.yml": "", ".pre-commit-config.yaml": "repos:\n" });
    script(root, HOOK, "#!/bin/sh\n# File generated by pre-commit\n");
    write(root, { ".pre-commit-config.yaml": `repos:\n${snippet(install(root))}` });
    expect(install(root)).toMatchObject({ status: "exists", filePath: ".pre-commit-config.yaml" });
  });

  test.each([
    ["#!/usr/bin/env python3\n", 0o755, "not a shell script"],
    ["#!/bin/sh\n# Generated by some tool. Do not edit.\n", 0o755, "A program generates it"],
    ["#!/bin/sh\nexit 1\n", 0o644, "chmod +x"],
  ])("is not added to %j of mode %o", (text, mode, cause) => {
    const root = repository();
    write(root, { [HOOK]: text });
    chmodSync(join(root, HOOK), mode);
    expect(install(root)).toMatchObject({ status: "skipped", note: expect.stringContaining(cause) });
    expect(read(root, HOOK)).toBe(text);
  });

  test("never goes to a folder that other repositories use, and the line that it offers spares them", () => {
    const [root, other, shared] = [repository(), repository(BROKEN_SPEC), folder()];
    for (const each of [root, other]) git(each, "config", "core.hooksPath", shared);
    const step = install(root);
    expect([step.status, snapshot(shared)]).toEqual(["skipped", {}]);
    script(shared, "pre-commit", `#!/bin/sh\n${snippet(step)}`);
    commit(other);
    expectBrokenSpecStopped(root);
  });

  test("takes a folder for shared when a link or the person's own settings lead to it", () => {
    const [linked, dotfiles, shared] = [repository(), repository(), folder({ "pre-commit": "" })];
    write(linked, { ".git/hooks/.keep": "" });
    symlinkSync(join(shared, "pre-commit"), join(linked, HOOK));
    const home = folder({ ".gitconfig": `[core]\nhooksPath = ${dotfiles}/hooks\n` });
    for (const step of [install(linked), install(dotfiles, home)]) {
      expect(step).toMatchObject({ status: "skipped", note: expect.stringContaining("Other repositories") });
    }
  });

  test("for a project below the top is described in full", () => {
    const top = repository({ "my app/.aide/config.yaml": "version: 1\n" });
    const step = install(join(top, "my app"));
    expect(step).toMatchObject({ status: "skipped", filePath: `../${HOOK}` });
    script(top, HOOK, snippet(step));
    expect(install(join(top, "my app")).status).toBe("exists");
    expectBrokenSpecStopped(top, join(top, "my app"));
  });

  test("in a linked worktree is not written, and says where to install it", () => {
    const main = repository();
    const linked = join(folder(), "linked");
    git(main, "worktree", "add", "-q", linked);
    expect(install(linked)).toMatchObject({ status: "skipped", note: expect.stringContaining("main checkout") });
    expect([existsSync(join(main, HOOK)), snapshot(main)]).toEqual([false, {}]);
  });

  test("is skipped with no repository, or where hooks are turned off", () => {
    const [plain, off] = [folder(), repository()];
    git(off, "config", "core.hooksPath", "/dev/null");
    expect(install(plain).status).toBe("skipped");
    expect(install(off)).toMatchObject({ status: "skipped", note: expect.stringContaining("runs no hook") });
    expect([existsSync(join(plain, ".git")), existsSync(join(off, HOOK))]).toEqual([false, false]);
  });

  test("is offered to pre-commit as commands that stop a broken spec", () => {
    const root = repository(BROKEN_SPEC);
    const hooks = parseYaml(read(packageRoot, ".pre-commit-hooks.yaml"));
    const run = ({ entry }) => spawnSync(entry.replace("intentree", `node ${bin}`), { shell: true, cwd: root }).status;
    expect(hooks.map(run)).toEqual([1, 1]);
  });
});
