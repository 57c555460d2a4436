import { indexOfProgram } from "./command-line.js";
import type { ScriptRunner } from "./runner.js";

const SAMPLE = 10;

/** It has no `reporting`: Node takes no flag after a file, and the JUnit report of Node 20 names no files. */
export const nodeTest: ScriptRunner = {
  name: "node --test",
  startedBy: (words) => words.includes("--test") && words.some((word) => indexOfProgram([word], /^(node|tsx)$/) === 0),
  direct(folder) {
    const tests = folder
      .files(3, (below) => !below.has("package.json") && !/(^|\/)(examples?|fixtures?)$/.test(below.path))
      .filter((file) => /(^|\/)(test\/.*|test|test-[^/]*|[^/]*[._-]test)\.[cm]?js$/.test(file));
    return tests.slice(0, SAMPLE).some((file) => /["']node:test["']/.test(folder.text(file)))
      ? "node --test"
      : undefined;
  },
};
