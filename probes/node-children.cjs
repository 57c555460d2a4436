// Logs the processes and threads that are started, and ties each to its starter.
"use strict";

const { channel } = require("node:diagnostics_channel");
const { dropProbe, markChild } = require("./node-environment.cjs");
const { judge } = require("./node-programs.cjs");

/** Under Node's permission model, loading the probe would itself be refused. */
const PERMISSIONS = /(^|\s)--(experimental-)?permission\b/;
// A channel that nothing holds is collected, with its subscribers.
const threads = channel("worker_threads");

function watchChildren(log, system, settings) {
  let count = 0;

  /** Returns the child's environment. */
  const start = ({ file, args, cwd, envPairs, stdio }) => {
    const env = new Map(envPairs.map(split));
    const id = `${log.id}-${++count}`;
    const input = stdio?.[0]?.input?.toString();
    const verdict = judge(log, { file, args: args.slice(1), cwd: log.absolute(cwd || "."), env, input });
    if ([...args, env.get("NODE_OPTIONS") ?? ""].some((word) => PERMISSIONS.test(word))) {
      verdict.blind = "it starts Node with the permission model, which shuts the probe out";
      dropProbe(env, settings);
    } else {
      markChild(env, settings, id, verdict.node && !verdict.native);
    }
    const { by, from } = log.caller();
    log.write({ did: "start", id, ...verdict, by, from });
    return Array.from(env, ([name, value]) => `${name}=${value}`);
  };
  const startWithOptions = ([options]) => {
    options.envPairs = start(options);
  };

  log.before(system.spawn_sync, "spawn", startWithOptions);
  log.before(system.process_wrap.Process.prototype, "spawn", (given) => {
    if (typeof given[0] !== "string") return startWithOptions(given);
    // Later versions of Node 24 pass the options one by one.
    const [file, args, cwd, envPairs] = given;
    given[3] = start({ file, args, cwd, envPairs });
  });
  log.before(process, "execve", () => log.write({ did: "fail", reason: "it replaces its process with execve" }));

  threads.subscribe(({ worker }) =>
    log.attempt(() => {
      const { by, from } = log.caller();
      log.write({ did: "thread", thread: worker.threadId, by, from });
    }),
  );

  for (const name of ["listen", "connect", "connect6"]) {
    log.before(system.tcp_wrap.TCP.prototype, name, () => log.once({ did: "outside" }));
  }
}

function split(pair) {
  // On Windows a name may start with "=".
  const sign = pair.indexOf("=", 1);
  return [pair.slice(0, sign), pair.slice(sign + 1)];
}

module.exports = { watchChildren };
