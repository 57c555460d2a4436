import { spawnSync } from "node:child_process";
import { chmodSync, existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { commit, folder, git, read, repository, snapshot, spec, write } from "../support/folders.js";
import { cli } from "../support/product.js";

const WORKFLOW = ".github/workflows/intentree.yml";
const env = { HOME: folder(), XDG_CONFIG_HOME: folder() };
const hooks = (root) => JSON.parse(cli(root, ["init", "--category", "hooks", "--json"], { env }).stdout).data.steps;
const preCommit = (root) => hooks(root).find((step) => step.name === "pre-commit");

test("--yes alone installs no hook", () => {
  const root = repository();
  cli(root, ["init", "--yes"]);
  for (const path of [".git/hooks/pre-commit", WORKFLOW, ".claude/settings.json"]) {
    expect(existsSync(join(root, path))).toBe(false);
  }
});

describe.skipIf(process.platform === "win32")("the git hook", () => {
  test("lets a sound commit through and stops a broken spec", () => {
    const root = repository({ "cart/.aide": spec({ scope: "cart" }), "cart/a.ts": "export {};\n" });
    hooks(root);
    commit(root);
    write(root, { "cart/.aide": "---\nscope: cart\n---\n" });
    expect(() => commit(root)).toThrow(/cart\/\.aide/);
  });

  test("runs before a hook that is there, which still runs", () => {
    const root = repository();
    write(root, { ".git/hooks/pre-commit": "#!/usr/bin/env bash\nexec touch ran\n" });
    chmodSync(join(root, ".git/hooks/pre-commit"), 0o755);
    hooks(root);
    expect(read(root, ".git/hooks/pre-commit")).toMatch(
      /^#!.*bash\n# intentree:start\n.* check .*\n.*end\nexec touch ran\n$/,
    );
    commit(root);
    expect(existsSync(join(root, "ran"))).toBe(true);
  });

  test.each([
    ["my hooks", "my hooks/pre-commit"],
    [".husky/_", ".husky/pre-commit"],
  ])("goes where core.hooksPath %j leads", (setting, filePath) => {
    const root = repository();
    git(root, "config", "core.hooksPath", setting);
    expect(preCommit(root)).toMatchObject({ status: "created", filePath });
    expect(existsSync(join(root, ".git/hooks/pre-commit"))).toBe(false);
  });

  test("in a linked worktree is not written, and says where to install it", () => {
    const main = repository();
    const linked = join(folder(), "linked");
    git(main, "worktree", "add", "-q", linked);
    expect(preCommit(linked)).toMatchObject({ status: "skipped", note: expect.stringContaining("main checkout") });
    expect([existsSync(join(main, ".git/hooks/pre-commit")), snapshot(main)]).toEqual([false, {}]);
    expect(existsSync(join(linked, WORKFLOW))).toBe(true);
  });

  test.each([
    [{ ".git/hooks/pre-commit": "#!/usr/bin/env python3\n" }, "not a shell script"],
    [{ ".pre-commit-config.yaml": "repos: []\n" }, "manages the hooks"],
  ])("is left to the person beside %j", (files, cause) => {
    const root = repository();
    write(root, files);
    expect(preCommit(root)).toMatchObject({ status: "skipped", note: expect.stringContaining(cause) });
    for (const [path, text] of Object.entries(files)) expect(read(root, path)).toBe(text);
  });

  test("is skipped with no repository", () => {
    const root = folder();
    expect(preCommit(root).status).toBe("skipped");
    expect(existsSync(join(root, ".git"))).toBe(false);
  });
});

test.skipIf(process.platform === "win32")("Claude Code's hooks join the user's own, and run as written", () => {
  const mine = { matcher: "Edit", hooks: [{ type: "command", command: "lint" }] };
  const root = repository({
    ".claude/settings.json": JSON.stringify({ model: "m", hooks: { PostToolUse: [mine] } }),
    "cart/.aide": spec({ scope: "cart" }),
    "cart/a.ts": "export {};\n",
  });
  hooks(root);
  const settings = JSON.parse(read(root, ".claude/settings.json"));
  expect(settings).toMatchObject({ model: "m", hooks: { PostToolUse: [mine, { matcher: "Read" }], Stop: [{}] } });

  const run = ({ hooks: [{ command }] }, event) => {
    const input = JSON.stringify({ session_id: "s", cwd: root, ...event });
    return spawnSync(command, { shell: true, cwd: root, input, encoding: "utf8" });
  };
  const event = {
    hook_event_name: "PostToolUse",
    tool_name: "Read",
    tool_input: { file_path: join(root, "cart/a.ts") },
  };
  expect(run(settings.hooks.PostToolUse[1], event).stdout).toContain("sum of the line prices");
  expect(run(settings.hooks.Stop[0], { hook_event_name: "Stop" }).status).toBe(0);
});

describe("the workflow", () => {
  const stepsFor = (files) => {
    const root = repository(files);
    hooks(root);
    return parseYaml(read(root, WORKFLOW)).jobs.check.steps.flatMap((step) => step.run ?? []);
  };

  test("uses the project's dependency and package manager", () => {
    const manifest = JSON.stringify({ devDependencies: { intentree: "file:x.tgz", vitest: "4" } });
    expect(stepsFor({ "package.json": manifest, "package-lock.json": "{}" })).toEqual([
      "npm ci",
      "node node_modules/intentree/dist/intentree.js verify",
      "node node_modules/intentree/dist/intentree.js check --format github",
    ]);
  });

  test("otherwise installs from the source that the repository names, never by our name", () => {
    expect(stepsFor({})).toEqual([
      expect.stringMatching(/^npm install --global --install-links "\$\{SOURCE/),
      "intentree check --format github",
    ]);
  });
});
