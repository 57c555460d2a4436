// Runs a real test command under the Node watcher.
import { spawnSync } from "node:child_process";
import { existsSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect } from "vitest";
import { Project } from "../../src/disk/project.js";
import { nodeWatcher } from "../../src/watch/node.js";
import { folder, write } from "../support/folders.js";

/** INTENTREE_TEST_RUNNERS names another node_modules, to try other versions of the runners. */
const modules = process.env.INTENTREE_TEST_RUNNERS ?? fileURLToPath(new URL("../../node_modules", import.meta.url));

export function describeWith(packages, name, suite) {
  const missing = packages.find((each) => !existsSync(join(modules, each)));
  return missing ? describe.skip(`${name} (skipped: ${missing} is not installed)`, suite) : describe(name, suite);
}

/** A project whose path has a space in it. */
export function project(files, { runners = true } = {}) {
  const root = join(folder(), "my project");
  write(root, { "package.json": '{"name":"shop"}', ...files });
  if (runners) symlinkSync(modules, join(root, "node_modules"), "junction");
  return root;
}

/** Gives `seen` and `made` with sorted lists in place of sets. The command has to succeed. */
export async function watch(root, command, testFiles, more = {}) {
  const outer = Object.entries(process.env).filter(([name]) => !/^(VITEST|NODE_ENV$|TEST$)/.test(name));
  const PATH = [join(root, "node_modules/.bin"), process.env.PATH].join(delimiter);
  const env = { ...Object.fromEntries(outer), PATH, ...more };
  const run = { command, cwd: ".", env, logs: folder(), watching: true };
  const subject = new Project(root);
  const added = await nodeWatcher.start(subject, run);
  const result = spawnSync(command, { shell: true, cwd: root, env: { ...env, ...added }, encoding: "utf8" });
  expect(result.status, result.stdout + result.stderr).toBe(0);
  const { byFile, made } = await nodeWatcher.finish(subject, run, testFiles);
  return { seen: plain(byFile), made: plain(made), stdout: result.stdout, stderr: result.stderr };
}

function plain(map) {
  const listed = (seen) =>
    Object.entries(seen).map(([kind, all]) => [kind, all instanceof Set ? [...all].sort() : all]);
  return Object.fromEntries([...map].map(([path, seen]) => [path, Object.fromEntries(listed(seen))]));
}
