const path = require("node:path");
const { hasFlag, setArguments, without } = require("./run.cjs");

const REPORTER = /^(-R|--reporter)$/;

module.exports = (run) => {
  let words = without(process.argv.slice(2), /^(-w|--watch)$/, false);
  const added = [];
  const isXunit = /(^| )(-R|--reporter)[ =]xunit( |$)/.test(words.join(" "));
  const given = words.map((word) => /(?:^|[=,])output=([^,]+)/.exec(word)?.[1]).findLast(Boolean);
  // Mocha cuts an option at each comma, which the folders above may have.
  const output = run.report ? path.relative(".", run.report) : isXunit && given;
  if (output) {
    words = without(words, REPORTER);
    // An `output` in Mocha's settings would win over one given here.
    added.push("--reporter", require.resolve("./mocha-reporter.cjs"), "--reporter-option", `report=${output}`);
  }
  // Mocha ends with an error if it is left with no file, as in a member of a workspace that has none of those chosen.
  const isHere = run.files?.some((file) => !path.relative(".", file).startsWith(".."));
  for (const file of isHere ? run.ignore : []) {
    // It compares the pattern with the path as its own arguments spelled it.
    const relative = path.relative(".", file);
    for (const each of [file, relative, `./${relative}`])
      added.push("--ignore", each.replaceAll("\\", "/").replace(/[*?[(]/g, "[$&]"));
  }
  if (run.names && !hasFlag(words, /^(-[gfi]|--(f?grep|invert))$/)) added.push(`--grep=(?:${run.names})`);
  setArguments(words, added);
};
