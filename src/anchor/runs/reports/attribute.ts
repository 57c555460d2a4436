import type { TestFact } from "../../../code/facts.js";
import { packageDirOf } from "../../../code/manifests.js";
import type { Project } from "../../../disk/project.js";
import type { Report, ReportCase } from "../../../runners/report.js";
import { Groups } from "../../../text/groups.js";
import { isWithin } from "../../../text/paths.js";
import { functionName } from "./case-names.js";
import { type Declarations, declarationsOf } from "./declarations.js";
import { namingOf } from "./languages/index.js";
import type { CaseResult } from "./languages/naming.js";
import { locate } from "./locate.js";
import { Locator } from "./locator.js";
import { fitsPattern, plainName, type TestName } from "./names.js";
import { repeatsIn, revealFailures } from "./node-reporter.js";
import type { TestFiles } from "./test-files.js";

interface Attribution {
  /** The report's own, less the failed attempts of tests that went on to pass. */
  cases: ReportCase[];
  byFile: Groups<string, CaseResult>;
  /** The names of cases that belong to no file of the project. */
  unmatched: string[];
  /** The names of cases that could be from several files, each with those files. */
  ambiguous: Map<string, string[]>;
}

/** Sorts a report's cases by the file that they came from. Its relative paths may start from any of `bases`. */
export async function attribute(
  project: Project,
  report: Report,
  testFiles: TestFiles,
  bases: readonly string[],
): Promise<Attribution> {
  // One command may have each package of a workspace write a report, with paths that start from that package.
  const home = packageDirOf(project, report.path ?? ".");
  const locator = new Locator(project, testFiles, isWithin(home, bases[0] ?? ".") ? [home, ...bases] : bases);
  const result: Attribution = { cases: [], byFile: new Groups(), unmatched: [], ambiguous: new Map() };
  const isRepeated = repeatsIn(report);

  const parents: CaseResult[] = [];
  for (const [at, each] of report.cases.entries()) {
    await project.tick("Matching tests", at, report.cases.length);
    const location = await locate(each, report, locator);
    if (report.retries && each.retried && !(await mayBeTwins(project, each, location.files))) continue;
    result.cases.push(each);
    if (location.files.length === 0 && !each.isSuite) result.unmatched.push(each.name);
    for (const file of location.files) {
      const declared = await declarationsOf(project, file);
      if (each.isSuite && declared.named(each.name).length === 0) continue;
      const { nameOf = functionName, resultsOf } = namingOf(file);
      const name = location.whole ? { parts: [] } : nameOf(each, declared);
      let found: CaseResult[];
      if ((location.files.length > 1 && !location.all) || (location.byName && isRepeated(each, declared))) {
        result.ambiguous.set(each.name, location.files);
        found = [
          { ...name, status: "ambiguous", message: "the report names no file, and another test has that name." },
        ];
      } else {
        const instead = each.status === "passed" ? noPass(each, name, declared) : undefined;
        const own: CaseResult = { ...name, status: each.status, message: each.message, ...instead };
        found = resultsOf?.(own, each, declared, report) ?? [own];
      }
      result.byFile.addAll(file, found);
      if (each.isSuite) parents.push(...found);
    }
  }
  revealFailures(report, parents);
  return result;
}

/** The tests in the source that a name means. */
function declaredAs({ parts }: TestName, declared: Declarations): TestFact[] {
  const inSuites = declared.named(plainName(...parts));
  const tests = inSuites.length > 0 ? inSuites : declared.named(parts.at(-1) ?? "");
  const exact = tests.filter(({ suites, name }) => plainName(...suites, name) === plainName(...parts));
  return exact.length > 0 ? exact : tests;
}

/** What a pass is instead, where the source shows its test to be a todo, or known to fail. */
function noPass(each: ReportCase, name: TestName, declared: Declarations): Partial<CaseResult> | undefined {
  const tests = declaredAs(name, declared);
  const isCase = (test: TestFact): boolean =>
    fitsPattern(plainName(...name.parts), `*${plainName(...test.suites, test.name)}`);
  if (tests.length > 0 ? tests.some(({ fails }) => fails) : declared.failing.some(isCase))
    return { status: "skipped", message: "It is marked as known to fail." };
  return !each.titled && tests.some(({ todo }) => todo) ? { status: "skipped" } : undefined;
}

/** Where a title is any text, a failure and then a pass may be two tests, unless the source has just one. */
async function mayBeTwins(project: Project, each: ReportCase, files: readonly string[]): Promise<boolean> {
  for (const file of files) {
    const { hasTitles, nameOf = functionName } = namingOf(file);
    const declared = await declarationsOf(project, file);
    if (hasTitles && declaredAs(nameOf(each, declared), declared).length !== 1) return true;
  }
  return false;
}
