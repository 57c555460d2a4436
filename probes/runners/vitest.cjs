const path = require("node:path");
const { hasFlag, setArguments, without } = require("./run.cjs");

const TAKES_NO_VALUE = /=|^--(no-.*|run|coverage|globals|dom|silent|passWithNoTests|typecheck|isolate|allowOnly)$/;

module.exports = (run) => {
  let words = process.argv.slice(2);
  if (/^(bench|list|init|typecheck|related)$/.test(words[0] ?? "")) return;
  if (/^(run|watch|dev)$/.test(words[0] ?? "")) words.shift();
  words = without(words, /^(--watch|-w|--ui|--run)$/, false);
  const added = [];
  if (run.report) {
    // Unlike its JUnit report, this one names each file by its whole path.
    words = without(words, /^--(reporter|outputFile.*)$/);
    added.push("--reporter=default", "--reporter=json", `--outputFile.json=${run.report}`);
  }
  if (run.files) {
    // Vitest runs a file that any one filter matches, so the script's own have to go.
    const isFilter = (word, at) =>
      !word.startsWith("-") &&
      !/^(true|false)$/.test(word) &&
      (!words[at - 1]?.startsWith("-") || TAKES_NO_VALUE.test(words[at - 1]));
    const filters = words.filter(isFilter).map((filter) => path.normalize(filter).toLowerCase());
    const matches = (file) =>
      filters.some(
        (filter) =>
          path.relative(".", file).toLowerCase().includes(filter) || path.isAbsolute(filter) || filter === ".",
      );
    const files = run.files.filter((file) => filters.length === 0 || matches(file));
    const rest = words.filter((word, at) => !isFilter(word, at));
    words = [
      ...(files.length > 0 ? files : [__filename]),
      ...without(without(rest, /^--(coverage|passWithNoTests)$/, false), /^--coverage\.enabled$/, false),
    ];
    // A part of the tests would miss a coverage threshold.
    added.push("--passWithNoTests", "--coverage.enabled=false");
    if (run.names && !hasFlag(words, /^(-t|--testNamePattern)$/)) added.push(`--testNamePattern=(?:${run.names})`);
  }
  setArguments(["run", ...words], added);
};
