import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, read, repository, spec } from "../support/folders.js";
import { cli } from "../support/product.js";

const WORKFLOW = ".github/workflows/intentree.yml";
const env = { HOME: folder(), XDG_CONFIG_HOME: folder() };
const hooks = (root) => JSON.parse(cli(root, ["init", "--category", "hooks", "--json"], { env }).stdout).data.steps;

test("--yes alone installs no hook", () => {
  const root = repository();
  cli(root, ["init", "--yes"]);
  for (const path of [".git/hooks/pre-commit", WORKFLOW, ".claude/settings.json"]) {
    expect(existsSync(join(root, path))).toBe(false);
  }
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
  expect(run(settings.hooks.SessionStart[0], { source: "startup" })).toMatchObject({
    status: 0,
    stdout: "",
    stderr: "",
  });
  expect(run(settings.hooks.Stop[0], { hook_event_name: "Stop" }).status).toBe(0);
});
