// What one run in a scratch copy says of the bound tests.
import { stripVTControlCharacters } from "node:util";
import type { TestCommand } from "../../../schemas/config.js";
import type { TestResult } from "../../../schemas/results.js";
import type { Project } from "../../disk/project.js";
import type { ReportCase } from "../../runners/report.js";
import { Failure } from "../../text/failure.js";
import { joinPath } from "../../text/paths.js";
import { excerpt } from "../../text/phrases.js";
import { printTestRef, type TestRef } from "../promises/bindings.js";
import { meantBy } from "../proof/results-meant.js";
import { folderOf } from "../runs/commands.js";
import { reportFiles, reportsOfRun } from "../runs/report-files.js";
import { declarationsOf } from "../runs/reports/declarations.js";
import { type FileCases, sortCases } from "../runs/sorted-cases.js";
import type { Outcome } from "./rig.js";

/** One command that has ended. */
export interface Ended {
  test: TestCommand;
  exitCode: number | null;
  timedOut: boolean;
  printed: string;
  unreported: ReportCase[];
}

/** A test that imports the code as it runs fails by itself where the code does not load. */
const DOES_NOT_LOAD =
  /\b(?:ImportError|ModuleNotFoundError|IndentationError|ERR_MODULE_NOT_FOUND|error TS\d+)\b|Cannot find (?:module|package)|Failed to (?:resolve import|load url|parse source)|Transform failed|does not provide an export named/;
const CAUSE_LENGTH = 300;

export async function outcomeOf(
  copy: Project,
  tests: readonly TestRef[],
  commands: readonly Ended[],
): Promise<Outcome> {
  if (commands.some(({ timedOut }) => timedOut)) return { outcome: "timed-out", cause: "The run timed out." };
  const found: FileCases[] = [];
  for (const ended of commands) found.push(...(await casesOf(copy, ended)));

  let broken: string | undefined;
  for (const test of tests) {
    const label = printTestRef(test);
    const results = found
      .flatMap(({ file, cases }) => (file === test.file ? cases : []))
      .map((each): TestResult => ({ ...each, run: "", at: 0, print: "", digest: "", use: "" }));
    const { matched, enclosing, firstUnrun } = meantBy(test.name, results, await declarationsOf(copy, test.file));
    const failures = [...matched, ...enclosing].filter(({ status }) => status === "failed");
    const own = failures.find(({ parts, message = "" }) => parts.length > 0 && !DOES_NOT_LOAD.test(message));
    if (own) {
      // A binding may stand for a whole file or suite, so the case itself is named.
      const failed = printTestRef({ file: test.file, name: own.parts.join(" > ") });
      return {
        outcome: "failed",
        cause: `${failed} failed${own.message ? `: ${excerpt(own.message, CAUSE_LENGTH)}` : "."}`,
      };
    }
    if (failures[0]) broken ??= `${test.file} did not load or compile: ${lastWords(commands, failures[0].message)}`;
    else if (results.length === 0)
      broken ??= `No result came for ${test.file}. The command said: ${lastWords(commands)}`;
    else if (matched.length === 0 || matched.some(({ status }) => status !== "passed") || firstUnrun())
      broken ??= `${label} was skipped, or did not run in full.`;
  }
  return broken ? { outcome: "broken", cause: broken } : { outcome: "passed" };
}

async function casesOf(copy: Project, { test, ...ended }: Ended): Promise<FileCases[]> {
  try {
    const folder = folderOf(test);
    const paths = await reportFiles(copy, joinPath(folder, test.report));
    const reports = await reportsOfRun(copy, paths, { command: test.command, ...ended });
    return (
      await sortCases(
        copy,
        reports.map((report) => ({ ...report, cwd: folder, time: 0 })),
      )
    ).found;
  } catch (error) {
    // A fault can make a runner die half way through its report.
    if (error instanceof Failure && error.code !== "cancelled") return [];
    throw error;
  }
}

/** The line of the output that most likely says what went wrong. Some reports say no more than "test failed". */
function lastWords(commands: readonly Ended[], reported = ""): string {
  const printed = (commands.findLast(({ exitCode }) => exitCode !== 0) ?? commands.at(-1))?.printed ?? "";
  const lines = stripVTControlCharacters(printed.slice(-20_000))
    .split("\n")
    .filter((line) => line.trim());
  const telling = lines.find(
    (line) => /(?:Error|ERROR):|\berror(?:[:[]| TS)|not found|undefined:/.test(line) && !/^npm /.test(line),
  );
  return (
    excerpt((reported.length > 20 && reported) || telling || reported || lines.slice(-3).join(" "), CAUSE_LENGTH) ||
    "nothing."
  );
}
