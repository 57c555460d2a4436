import type { TestResult } from "../../../../schemas/results.js";
import { packageDirOf } from "../../../code/manifests.js";
import { Groups } from "../../../text/groups.js";
import { isWithin } from "../../../text/paths.js";
import { type Locating, type Location, locate } from "./locate.js";
import { type Declarations, nameCase, plainName } from "./names.js";
import type { Report, ReportCase } from "./parse.js";
import { declarationsOf } from "./test-files.js";

const FIRST_CASE = /^\[1\]|^repetition 1 of/;

export type CaseResult = Pick<TestResult, "parts" | "variant" | "status" | "message"> & Pick<ReportCase, "retried">;

export interface Attribution {
  byFile: Groups<string, CaseResult>;
  /** The names of cases that belong to no file of the project. */
  unmatched: string[];
  /** The names of cases that could be from several files, each with those files. */
  ambiguous: Map<string, string[]>;
}

/** Sorts a report's cases by the file that they came from. */
export async function attribute(report: Report, given: Locating): Promise<Attribution> {
  const { project, bases } = given;
  // One command may have each package of a workspace write a report, with paths that start from that package.
  const home = packageDirOf(project, report.path ?? ".");
  const locating = isWithin(home, bases[0] ?? ".") ? { ...given, bases: [home, ...bases] } : given;
  const result: Attribution = { byFile: new Groups(), unmatched: [], ambiguous: new Map() };
  const identity = (each: ReportCase): string => plainName(each.classname, ...each.suites, each.name);
  const times = new Map<string, number>();
  for (const each of report.cases) times.set(identity(each), (times.get(identity(each)) ?? 0) + 1);

  const parents: CaseResult[] = [];
  for (const [at, each] of report.cases.entries()) {
    await project.tick("Matching tests", at, report.cases.length);
    const location: Location = await locate(each, locating);
    if (location.files.length === 0 && !each.isSuite) result.unmatched.push(each.name);
    for (const file of location.files) {
      const declared = await declarationsOf(project, file);
      const declarations = declared.named(each.name).length;
      if (each.isSuite && declarations === 0) continue;
      // Node has no reruns, so a name that it gives more often than the file declares it also ran somewhere else.
      const repeated =
        location.byName &&
        report.fromNode &&
        (times.get(identity(each)) ?? 0) > Math.max(declarations, 1) &&
        !declared.mayName(each.name);
      const ambiguous = (location.files.length > 1 && !location.all) || repeated;
      if (ambiguous) result.ambiguous.set(each.name, location.files);
      const name = location.whole ? { parts: [] } : nameCase(each, file, declared);
      const found: CaseResult[] = ambiguous
        ? [{ ...name, status: "ambiguous", message: "the report names no file, and another test has that name." }]
        : byMethod({ ...name, ...verdictOf(each, name.parts, file, declared) }, each, declared, report);
      result.byFile.addAll(file, found);
      if (each.isSuite) parents.push(...found);
    }
  }
  revealFailures(report, parents);
  return result;
}

/** A case's status, less what the source shows to be no pass or no retry. */
function verdictOf(each: ReportCase, parts: string[], file: string, declared: Declarations): Omit<CaseResult, "parts"> {
  const inSuites = declared.named(plainName(...parts));
  const tests = inSuites.length > 0 ? inSuites : declared.named(parts.at(-1) ?? "");
  const exact = tests.filter(({ suites, name }) => plainName(...suites, name) === plainName(...parts));
  const meant = exact.length > 0 ? exact : tests;
  const isTodo = meant.some((test) => test.todo);
  if (each.status === "passed" && isTodo && !each.titled) return { status: "skipped" };
  // Where a title is any text, two tests may have the same one.
  const mayBeTwin = /\.([cm]?[jt]sx?|rb)$/.test(file) && meant.length !== 1;
  return { status: each.status, message: each.message, ...(each.retried && !mayBeTwin && { retried: true }) };
}

/**
 * Gradle lists a parametrised case as `[1] 4`, without its method. Where several methods fit, a pass counts for each,
 * since a failure of any is among the same cases and makes them all ambiguous.
 */
function byMethod(found: CaseResult, each: ReportCase, declared: Declarations, { cases }: Report): CaseResult[] {
  const methods = declared.displayedAs(each.name, each.classname);
  const named = methods.map(({ suites, name }) => ({ ...found, parts: [...suites, name], variant: ` ${each.name}` }));
  if (named.length < 2) return named.length > 0 ? named : [found];
  const firsts = cases.filter(({ name, classname }) => classname === each.classname && FIRST_CASE.test(name));
  if (found.status === "passed" && firsts.length >= methods.length) return named;
  const message = "the report lists its cases without their method, and another test's have the same form.";
  return [found, ...named.map((result) => ({ ...result, status: "ambiguous" as const, message }))];
}

/** Where Node counts more failures than its report shows, they are those of tests whose subtests passed. */
function revealFailures({ cases, failures = 0 }: Report, parents: CaseResult[]): void {
  const shown = [...cases.filter((each) => !each.isSuite), ...parents].filter((each) => each.status === "failed");
  const hidden = failures - shown.length;
  const suspects = hidden > 0 ? parents.filter((each) => each.status === "passed") : [];
  const verdict: Partial<CaseResult> =
    suspects.length <= hidden
      ? { status: "failed", message: "its subtests passed, and it failed after them." }
      : { status: "ambiguous", message: "a test with subtests failed, and Node's report does not say which." };
  for (const suspect of suspects) Object.assign(suspect, verdict);
}
