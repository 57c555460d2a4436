const { createHash } = require("node:crypto");
const { mkdirSync, statSync } = require("node:fs");
const path = require("node:path");

const stemOf = (file) => path.basename(file).replace(/\.\w+$/, "");

/** What is asked of one runner's process. Its paths are absolute. */
class Run {
  constructor(plan, runner) {
    const absolute = (file) => path.resolve(plan.folder, file);
    this.files = plan.files?.map(absolute);
    this.ignore = plan.ignore?.map(absolute) ?? [];
    this.names = plan.names;
    if (!plan.report) return;
    // One command may start several runners, and each needs a report of its own.
    const { npm_lifecycle_event: script } = process.env;
    const identity = [path.relative(plan.folder, process.cwd()), script, process.execArgv, process.argv.slice(2)];
    const hash = createHash("sha256").update(JSON.stringify(identity)).digest("hex").slice(0, 8);
    const named = (turn) => absolute(plan.report.replace(/\*(?=[^/]*$)/, `${runner}-${hash}-${turn}`));
    // The same words may be run twice, as under two time zones.
    const isTaken = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs > plan.started;
    let turn = 1;
    while (isTaken(named(turn)) && named(turn) !== named(turn + 1)) turn++;
    this.report = named(turn);
    mkdirSync(path.dirname(this.report), { recursive: true });
  }

  /** Whether a file is a chosen one, or may have been compiled from one. */
  wants(file) {
    const isSource = (each) => /\.[cm]?tsx?$/.test(each) && /\.[cm]?js$/.test(file) && stemOf(each) === stemOf(file);
    return this.files.includes(file) || this.files.some(isSource);
  }
}

/** Arguments less the flags that match, each with its value if it `takesValue`. */
function without(words, flag, takesValue = true) {
  const isValue = (at) => takesValue && flag.test(words[at - 1] ?? "") && !words[at - 1].includes("=");
  return words.filter((word, at) => !flag.test(word.split("=")[0]) && !isValue(at));
}

/** Gives this process other arguments. What follows `--` stays last. */
function setArguments(words, added) {
  const dashes = words.includes("--") ? words.indexOf("--") : words.length;
  process.argv = [...process.argv.slice(0, 2), ...words.slice(0, dashes), ...added, ...words.slice(dashes)];
}

const hasFlag = (words, flag) => words.some((word) => flag.test(word.split("=")[0]));

module.exports = { Run, hasFlag, setArguments, without };
