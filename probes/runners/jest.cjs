const { hasFlag, setArguments, without } = require("./run.cjs");

module.exports = (run) => {
  let words = without(process.argv.slice(2), /^--watch(-?all)?$/i, false);
  const added = ["--watchAll=false"];
  if (run.report) {
    words = without(words, /^--output-?file$/i);
    added.push("--json", `--outputFile=${run.report}`);
  }
  if (run.files && !hasFlag(words, /^--filter$/)) {
    const filter = require.resolve("./jest-filter.cjs");
    require(filter).run = run;
    // A part of the tests would miss a coverage threshold.
    words = without(words, /^--(coverage|collect-?coverage)$/i, false);
    added.push(`--filter=${filter}`, "--passWithNoTests", "--coverage=false");
    if (run.names && !hasFlag(words, /^(-t|--test-?name-?pattern)$/i)) added.push(`--testNamePattern=(?:${run.names})`);
  }
  setArguments(words, added);
};
