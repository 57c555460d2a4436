// Preloaded into each Node process of a test command. In a test runner's own, it adds a reporter or leaves tests out.
// src/runners/preload.ts writes the plan.
const { realpathSync } = require("node:fs");

const PROGRAMS = [
  ["vitest", /\/vitest\/(vitest\.mjs|dist\/cli\.m?js)$/],
  ["jest", /\/(jest(-cli)?\/bin\/jest\.js|(react-scripts|react-app-rewired|craco(\/dist)?)\/scripts\/test\.js)$/],
  ["mocha", /\/mocha\/bin\/(_mocha|mocha(\.js)?)$/],
];

function runnerHere() {
  if (process.execArgv.includes("--test")) return "node";
  try {
    const program = realpathSync(require.resolve(process.argv[1])).replaceAll("\\", "/");
    return PROGRAMS.find(([, pattern]) => pattern.test(program))?.[0];
  } catch {
    return undefined;
  }
}

/** A runner that a test starts is the test's own business. */
function withdraw() {
  const { env } = process;
  delete env.INTENTREE_ARGUMENTS;
  env.NODE_OPTIONS = (env.NODE_OPTIONS ?? "").replace(/--require "[^"]*probes[\\/]+arguments\.cjs"/, "").trim();
  if (env.NODE_OPTIONS === "") delete env.NODE_OPTIONS;
}

if (process.env.INTENTREE_ARGUMENTS) {
  const plan = JSON.parse(process.env.INTENTREE_ARGUMENTS);
  const runner = plan.announce ? undefined : runnerHere();
  if (plan.announce && process.env.NODE_TEST_CONTEXT) {
    withdraw();
    require("node:fs").writeSync(1, plan.announce);
  } else if (runner) {
    const options = process.env.NODE_OPTIONS;
    withdraw();
    const { Run } = require("./runners/run.cjs");
    require(`./runners/${runner}.cjs`)(new Run(plan, runner), options);
  }
}
