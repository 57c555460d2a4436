import type { TestResult } from "../../../schemas/results.js";
import { loadConfig } from "../../project/config.js";
import { Failure } from "../../project/errors.js";
import { pathMatcher } from "../../project/globs.js";
import { shortHash } from "../../project/hash.js";
import { foldersDownTo, joinPath, parentOf } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { count, excerpt } from "../../project/text.js";
import { type TestRef, testsOf } from "../bindings.js";
import { type Clock, Dependencies } from "../dependencies.js";
import type { Closure } from "../graph.js";
import { attribute } from "../junit/attribute.js";
import { type Declarations, plainName } from "../junit/names.js";
import { declarationsOf, mayHoldTests, TestFiles } from "../junit/test-files.js";
import { allSubjects, lockOf } from "../subject.js";
import { reportClock } from "./clocks.js";
import { mergeResults } from "./merge.js";
import { type FoundReport, readReports, reportFiles } from "./reports.js";
import { loadResults, loadRunInputs, updateResults } from "./store.js";

const MAX_WARNINGS = 20;

export interface Recorded {
  reports: string[];
  /** The cases in the reports, and how many of them passed, failed and were skipped. */
  tests: number;
  passed: number;
  failed: number;
  skipped: number;
  /** How many now stand as results. */
  recorded: number;
  warnings: string[];
}

/** Takes in the reports of a run that was made elsewhere. */
export async function recordReports(project: Project, patterns: readonly string[]): Promise<Recorded> {
  const paths = new Set<string>();
  for (const pattern of patterns) {
    const files = await reportFiles(project, pattern);
    if (files.length === 0) {
      throw new Failure("not_found", `There is no report at ${pattern}.`, "Run the tests with a JUnit reporter first.");
    }
    for (const file of files) paths.add(file);
  }
  const reports = await readReports(project, [...paths]);
  const { tests } = loadConfig(project).config;
  for (const report of reports) {
    report.cwd = tests.find(({ cwd, report: glob }) => cwd && pathMatcher([joinPath(cwd, glob)])(report.path))?.cwd;
  }
  const known = Object.keys(loadResults(project).runs).flatMap((run) => Object.keys(loadRunInputs(project, run) ?? {}));
  const earliest = reports.reduce((time, report) => Math.min(time, report.time), Number.POSITIVE_INFINITY);
  return record(project, reports, reportClock(project, earliest, new Set(known)), false);
}

/** `watched` says that we ran the configured commands ourselves, and that each report's time is the start of the run. */
export async function record(
  project: Project,
  reports: FoundReport[],
  clock: Clock,
  watched: boolean,
): Promise<Recorded> {
  const dependencies = new Dependencies(project, clock);
  const scopes: { name: string; code: Closure; tests: TestRef[] }[] = [];
  for (const subject of await allSubjects(project)) {
    scopes.push({
      name: subject.name,
      code: await dependencies.ofCode(subject),
      tests: testsOf(subject, lockOf(project, subject).bind),
    });
  }
  const bound = scopes.flatMap((scope) => scope.tests).filter((test) => project.isFile(test.file));
  const candidates = new Set([...(await project.walk()).filter(mayHoldTests), ...bound.map((test) => test.file)]);
  const testFiles = new TestFiles(project, [...candidates]);
  const claims = new Map<string, TestRef[]>();
  for (const test of bound)
    if (test.name && !claims.get(plainName(test.name))?.push(test)) claims.set(plainName(test.name), [test]);

  const warnings = new Set<string>();
  const tooNew = (what: string, { newest }: Closure, report: string): void => {
    const cause = newest.endsWith("/") ? `a file was removed from ${newest}` : `${newest} changed`;
    warnings.add(
      `Not counted for ${what}: ${cause} ${watched ? "during the run" : `after ${report} was written, so the report is older than the code`}. Run the tests again.`,
    );
  };
  const ran = new Map<string, { results: TestResult[]; declared: Declarations }>();
  const runs = new Map<FoundReport, string[]>();
  const pending: [FoundReport, TestResult[]][] = [];

  for (const report of reports) {
    const bases = report.cwd ? [joinPath(report.cwd)] : foldersDownTo(parentOf(report.path)).toReversed();
    const found = await attribute(report, { project, testFiles, bases, claims, fromNode: report.fromNode });
    for (const [name, files] of found.ambiguous) {
      warnings.add(
        `"${excerpt(name, 100)}" is ambiguous: the report names no file, and it could be from ${files.slice(0, 4).join(" or ")}${files.length === 1 ? " or another" : ""}. Give the tests distinct names.`,
      );
    }
    if (found.unmatched.length > 0) {
      warnings.add(
        `${count(found.unmatched.length, "test")} in ${report.path} matched no file, such as "${excerpt(found.unmatched[0] ?? "", 100)}".`,
      );
    }
    runs.set(
      report,
      scopes.filter(({ code }) => code.changed <= report.time).map(({ code }) => code.digest),
    );
    for (const [file, cases] of found.byFile) {
      const closure = await dependencies.ofTest(file);
      if (closure.changed > report.time) {
        tooNew(file, closure, report.path);
        continue;
      }
      const stamp = { run: "", at: report.time, print: dependencies.printOf(file), digest: closure.digest };
      const results = cases.map((each) => ({ ...each, ...stamp }));
      pending.push([report, results]);
      ran.set(file, {
        results: [...(ran.get(file)?.results ?? []), ...results],
        declared: await declarationsOf(project, file),
      });
    }
    for (const { name, code, tests } of scopes) {
      if (code.changed > report.time && tests.some((test) => ran.has(test.file) && found.byFile.has(test.file)))
        tooNew(name, code, report.path);
    }
  }

  // Reports that ran on the same code are one run.
  const prints = dependencies.prints();
  const state = shortHash(JSON.stringify([...prints]));
  const ids = new Map([...runs].map(([report, digests]) => [report, shortHash(state + digests.join())]));
  for (const [report, results] of pending) for (const result of results) result.run = ids.get(report) ?? "";
  await updateResults(project, prints, (before) => {
    const files = Object.fromEntries(Object.entries(before.files).filter(([file]) => project.isFile(file)));
    for (const [file, { results, declared }] of ran)
      files[file] = mergeResults(files[file] ?? [], results, declared, watched);
    const added = Object.fromEntries([...runs].map(([report, digests]) => [ids.get(report), digests]));
    return { ...before, runs: { ...before.runs, ...added }, files };
  });
  return summarize(
    reports,
    pending.flatMap(([, results]) => results),
    [...warnings],
  );
}

function summarize(reports: FoundReport[], results: TestResult[], warnings: string[]): Recorded {
  const cases = reports.flatMap((report) => report.cases).filter((each) => !each.isSuite);
  const having = (status: string): number => cases.filter((each) => each.status === status).length;
  const more = warnings.length - MAX_WARNINGS;
  return {
    reports: reports.map((report) => report.path),
    tests: cases.length,
    passed: having("passed"),
    failed: having("failed"),
    skipped: having("skipped"),
    recorded: Math.min(results.filter((result) => result.status !== "ambiguous").length, cases.length),
    warnings:
      more > 0 ? [...warnings.slice(0, MAX_WARNINGS), `${count(more, "more warning")} of these kinds.`] : warnings,
  };
}
