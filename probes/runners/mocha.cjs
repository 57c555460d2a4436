const path = require("node:path");
const { hasFlag, setArguments, without } = require("./run.cjs");

const REPORTER = /^(-R|--reporter)$/;

module.exports = (run) => {
  let words = without(process.argv.slice(2), /^(-w|--watch)$/, false);
  const added = [];
  const writesXunit = /(^| )(-R|--reporter)[ =]xunit .*\boutput=/.test(words.join(" "));
  if (run.report || writesXunit) {
    words = without(words, REPORTER);
    added.push("--reporter", require.resolve("./mocha-reporter.cjs"));
  }
  if (run.report) {
    words = without(words, /^(-O|--reporter-options?)$/);
    // Mocha cuts an option at each comma, which the folders above may have.
    added.push("--reporter-option", `output=${path.relative(".", run.report)}`);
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
