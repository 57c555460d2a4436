import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe } from "vitest";
import { Project } from "../../src/disk/project.js";
import { folder } from "../support/folders.js";

/** A suite that needs a toolchain, which `check` shows to be there. */
export const describeWith = (check, name, suite) =>
  spawnSync(check, { shell: true }).status === 0
    ? describe(name, suite)
    : describe.skip(`${name} (skipped: \`${check}\` fails)`, suite);

/** Runs a command between a watcher's start and finish, as `verify` does. */
export async function watchedRun(watcher, root, command, testFiles, { watching = true, env = {}, cwd = "." } = {}) {
  const logs = join(folder(), "the logs");
  mkdirSync(logs);
  const run = { command, cwd, env: { ...process.env, ...env }, logs, watching };
  const added = await watcher.start(new Project(root), run);
  const options = { cwd: join(root, cwd), env: { ...run.env, ...added }, shell: true, encoding: "utf8" };
  const { status, stdout, stderr } = spawnSync(command, options);
  const { byFile, made } = await watcher.finish(new Project(root), run, testFiles);
  const plain = (map) => Object.fromEntries([...map].map(([file, seen]) => [file, withLists(seen)]));
  return { status, output: stdout + stderr, added, seen: plain(byFile), made: plain(made) };
}

function withLists(seen) {
  return Object.fromEntries(
    Object.entries({ blind: undefined, doubt: undefined, ...seen }).map(([kind, value]) => [
      kind,
      value instanceof Set ? [...value].sort() : value,
    ]),
  );
}
