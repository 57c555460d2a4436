import type { TestResult } from "../../../schemas/results.js";
import { type Locating, type Location, locate } from "./locate.js";
import { nameCase, plainName } from "./names.js";
import type { Report, ReportCase } from "./parse.js";
import { declarationsOf } from "./test-files.js";

export type CaseResult = Pick<TestResult, "parts" | "variant" | "status" | "message"> & Pick<ReportCase, "retried">;

export interface Attribution {
  byFile: Map<string, CaseResult[]>;
  /** The names of cases that belong to no file of the project. */
  unmatched: string[];
  /** The names of cases that could be from several files, each with those files. */
  ambiguous: Map<string, string[]>;
}

/** Sorts a report's cases by the file that they came from. */
export async function attribute(report: Report, locating: Locating): Promise<Attribution> {
  const { project } = locating;
  const result: Attribution = { byFile: new Map(), unmatched: [], ambiguous: new Map() };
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
      const ambiguous = location.files.length > 1 || repeated;
      if (ambiguous) result.ambiguous.set(each.name, location.files);
      const name = location.whole ? { parts: [] } : nameCase(each, file, declared);
      const found: CaseResult = ambiguous
        ? { ...name, status: "ambiguous", message: "the report names no file, and another test has that name." }
        : { ...name, status: each.status, message: each.message, ...(each.retried && { retried: true }) };
      if (!result.byFile.get(file)?.push(found)) result.byFile.set(file, [found]);
      if (each.isSuite) parents.push(found);
    }
  }
  revealFailures(report, parents);
  return result;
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
