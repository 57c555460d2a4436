// Preloaded through NODE_OPTIONS into every Node process and thread of a test run. It logs what each one uses of the
// project, and src/watch/node.ts decides what that means. See docs/watching-node.md.
"use strict";

const { basename } = require("node:path");
const { readSettings } = require("./node-environment.cjs");
const { Log } = require("./node-log.cjs");
const { watchFiles } = require("./node-files.cjs");
const { watchModules } = require("./node-modules.cjs");
const { watchChildren } = require("./node-children.cjs");

/**
 * The hooks sit on the bindings beneath `fs` and `child_process`. Every way of calling those ends there, Node's own
 * module loaders too, and the functions that a test can see or mock stay as they are.
 */
function bindings() {
  const quiet = process.noDeprecation;
  if (!quiet) process.noDeprecation = true;
  try {
    const names = ["fs", "spawn_sync", "process_wrap", "tcp_wrap"];
    return Object.fromEntries(names.map((name) => [name, process.binding(name)]));
  } finally {
    if (quiet === undefined) delete process.noDeprecation;
    else if (!quiet) process.noDeprecation = quiet;
  }
}

// Every log is opened before any hook is set, or one run would take another's log for a write by the test.
const runs = readSettings(__filename).flatMap((settings) => {
  try {
    return { settings, log: new Log(settings) };
  } catch {
    // A process without a log counts as not watched, which is safe.
    return [];
  }
});
const logs = runs.map(({ log }) => log);

for (const { settings, log } of runs) {
  try {
    const system = bindings();
    watchFiles(log, system.fs);
    watchModules(log);
    watchChildren(log, system, settings);
  } catch {
    log.abandon();
  }
}

// Where a watched test itself starts a watched run, these files are code under test, and were loaded before any hook.
if (logs.length > 1) {
  const own = [module, ...module.children].filter((each) => basename(each.filename).startsWith("node"));
  for (const log of logs) for (const { filename } of own) log.attempt(() => log.use("run", filename));
}
