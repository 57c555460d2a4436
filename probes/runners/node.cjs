// Node has read its own flags before any preload, so `node --test` is started again with other ones.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { ANNOUNCEMENT } = require("./node-reporter.cjs");
const { without } = require("./run.cjs");

const TAKES_GLOBS = Number.parseInt(process.versions.node, 10) > 20;
const EXTENSION = process.features.typescript ? /\.[cm]?[jt]s$/ : /\.[cm]?js$/;
const TEST_NAME = /(^|\/)(test\/.*|test|test-[^/]*|[^/]*[._-]test)\.\w+$/;

function filesBelow(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const each = path.join(folder, entry.name);
    if (entry.name === "node_modules" || entry.name === ".git") return [];
    return entry.isDirectory() ? filesBelow(each) : each;
  });
}

/** The files that Node would run for one argument. */
function filesOf(given) {
  const stat = fs.statSync(given, { throwIfNoEntry: false });
  if (!stat) return TAKES_GLOBS ? fs.globSync(given, { exclude: (name) => name.endsWith("node_modules") }) : [];
  if (!stat.isDirectory()) return [given];
  return filesBelow(given).filter((file) => EXTENSION.test(file) && TEST_NAME.test(file.replaceAll("\\", "/")));
}

function chosenFiles(run, given) {
  const files = (given.length > 0 ? given : ["."]).flatMap(filesOf).filter((file) => run.wants(path.resolve(file)));
  // With no argument at all, Node would run every file. This folder has no tests.
  if (files.length === 0) return [TAKES_GLOBS ? path.join(__dirname, "*.none") : __dirname];
  return [...new Set(files)].map((file) => {
    const literal = TAKES_GLOBS ? file.replace(/[*?[({]/g, "[$&]") : file;
    return literal.startsWith("-") ? `./${literal}` : literal;
  });
}

/** The script's reporters that write to a file stay, since a later step may read that. Ours shows the progress. */
function withReporter(flags) {
  const values = (flag) =>
    flags.flatMap((word, at) =>
      word === flag ? flags[at + 1] : word.startsWith(`${flag}=`) ? word.slice(flag.length + 1) : [],
    );
  const destinations = values("--test-reporter-destination");
  const kept = values("--test-reporter")
    .map((reporter, at) => [reporter, destinations[at] ?? "stdout"])
    .filter(([, destination]) => !/^std(out|err)$/.test(destination));
  const ours = [pathToFileURL(require.resolve("./node-reporter.cjs")).href, "stdout"];
  return [
    ...without(flags, /^--test-reporter(-destination)?$/),
    ...[...kept, ours].flatMap(([reporter, to]) => [
      `--test-reporter=${reporter}`,
      `--test-reporter-destination=${to}`,
    ]),
  ];
}

module.exports = (run, nodeOptions) => {
  let flags = without(process.execArgv, /^--watch$/, false);
  // A part of the tests would miss a coverage threshold.
  if (run.files) flags = without(flags, /^--test-coverage-(lines|branches|functions)$/);
  if (run.names && !flags.some((flag) => flag.startsWith("--test-name-pattern")))
    flags.push(`--test-name-pattern=(?:${run.names})`);
  const given = process.argv.slice(1);
  const plan = JSON.stringify({ announce: ANNOUNCEMENT, report: run.report });
  const env = run.report ? { ...process.env, NODE_OPTIONS: nodeOptions, INTENTREE_ARGUMENTS: plan } : process.env;
  const words = [...(run.report ? withReporter(flags) : flags), ...(run.files ? chosenFiles(run, given) : given)];
  const { status } = spawnSync(process.execPath, words, { stdio: "inherit", env });
  process.exit(status ?? 1);
};
