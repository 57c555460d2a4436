import { strings, table } from "../code/resolvers/resolver.js";
import { hasFlag, indexOfProgram } from "./command-line.js";
import { dependsOn } from "./package-scripts.js";
import { briefly, CUT_OFF, jsonIn, type Report, type ReportCase } from "./report.js";
import type { ScriptRunner } from "./runner.js";

const isReactScript = (words: readonly string[]): boolean =>
  words.some((word, at) => /^(react-scripts|craco|react-app-rewired)$/.test(word) && words[at + 1] === "test");

export const jest: ScriptRunner = {
  name: "Jest",
  startedBy: (words) => indexOfProgram(words, /^jest(\.js)?$/) >= 0 || isReactScript(words),
  direct: (folder, exec) => (dependsOn(folder, "jest") ? `${exec} jest` : undefined),
  reporting(words, folder) {
    if (hasFlag(words, /^--(output-?[fF]ile|watch|watch-?[aA]ll)$/)) return undefined;
    const report = folder.report("jest.json");
    return {
      report,
      flags: [...(isReactScript(words) ? ["--watchAll=false"] : []), "--json", `--outputFile=${report}`],
    };
  },
};

const list = (value: unknown): Record<string, unknown>[] => (Array.isArray(value) ? value.map(table) : []);

/** Reads `jest --json`, which Vitest's `json` reporter and ours for `node --test` write too. */
export function readJestJson(text: string): Report | typeof CUT_OFF | undefined {
  const report = jsonIn(text, "testResults", /\{\s*"num\w+Test\w+":/);
  if (!report || report === CUT_OFF) return report;
  if (!Array.isArray(report.testResults)) return undefined;
  if (report.wasInterrupted) return CUT_OFF;
  const files = list(report.testResults);
  const start = Number(report.startTime);
  const end = files.reduce((latest, file) => Math.max(latest, Number(file.endTime) || 0), start);
  return {
    cases: files.flatMap(casesOf),
    ...(start > 0 && { startedBy: start + 1, durationMs: end - start }),
  };
}

function casesOf(result: Record<string, unknown>): ReportCase[] {
  const [file = ""] = strings(result.name);
  const cases = list(result.assertionResults).map(
    ({ title, ancestorTitles, status, failureMessages }): ReportCase => ({
      name: strings(title)[0] ?? "",
      classname: "",
      suites: strings(ancestorTitles).filter(Boolean),
      titled: true,
      file,
      status: status === "passed" || status === "failed" ? status : "skipped",
      message: status === "failed" ? briefly(strings(failureMessages)[0]?.split(/\n\s+at /)[0]) : undefined,
    }),
  );
  const whole = { name: file, classname: "", suites: [], file, whole: true } as const;
  // The file did not load, or a hook of it failed.
  if (result.status === "failed" && !cases.some((each) => each.status === "failed")) {
    const message = briefly(strings(result.message)[0]?.replace(/^.*Test suite failed to run/, ""));
    return [...cases, { ...whole, suites: [], status: "failed", message }];
  }
  // To Node, a script that declares no test and ends well is one.
  return result.isScript === true ? [{ ...whole, suites: [], status: "passed" }] : cases;
}
