// How a run's settings reach each process: one variable for each run, as a watched test may start a run of its own.
"use strict";

const PREFIX = "INTENTREE_NODE_WATCH_";
const { parse, stringify } = JSON;

// Node disables chdir in worker threads. Asking node:worker_threads would slow the start of every process.
const inThread = process.chdir.disabled === true;

/** The runs that this copy of the probe serves. What a parent added for this process alone is taken out again. */
function readSettings(probe) {
  const found = [];
  const handedOn = inThread ? require("node:worker_threads").getEnvironmentData(PREFIX) : undefined;
  const variables = { ...handedOn };
  for (const name of Object.keys(process.env)) if (name.startsWith(PREFIX)) variables[name] = process.env[name];

  for (const name of Object.keys(variables).sort()) {
    const { startedBy, hidden, ...run } = parsed(variables[name]);
    if (run.probe !== probe) continue;
    found.push({ name, run, startedBy });
    if (hidden) hide(name, run, hidden);
    else if (startedBy) process.env[name] = stringify(run);
  }
  return found;
}

function parsed(text) {
  try {
    return parse(text) ?? {};
  } catch {
    return {};
  }
}

/** The test gave this process an environment of its own making, and must find just that. */
function hide(name, run, hidden) {
  if (hidden.variable) {
    delete process.env[name];
    const threads = require("node:worker_threads");
    threads.setEnvironmentData(PREFIX, { ...threads.getEnvironmentData(PREFIX), [name]: stringify(run) });
  } else {
    process.env[name] = stringify(run);
  }
  if (hidden.options === "absent") delete process.env.NODE_OPTIONS;
  else if (hidden.options) process.env.NODE_OPTIONS = process.env.NODE_OPTIONS.replace(`${run.option} `, "");
}

/** Names the start in a child's environment. With `putBack`, adds the probe if the test left it out. */
function markChild(env, { name, run }, startedBy, putBack) {
  const options = env.get("NODE_OPTIONS");
  const hidden = {};
  if (!env.has(name)) hidden.variable = true;
  if (!options?.includes(run.option)) hidden.options = options === undefined ? "absent" : "present";
  const whole = !hidden.variable && !hidden.options;
  if (whole || !putBack) {
    if (env.has(name)) env.set(name, stringify({ ...run, startedBy }));
    return;
  }
  if (hidden.options) env.set("NODE_OPTIONS", `${run.option} ${options ?? ""}`);
  env.set(name, stringify({ ...run, startedBy, hidden }));
}

function dropProbe(env, { name, run }) {
  env.delete(name);
  if (env.has("NODE_OPTIONS")) env.set("NODE_OPTIONS", env.get("NODE_OPTIONS").replace(run.option, "").trim());
}

module.exports = { dropProbe, inThread, markChild, readSettings };
