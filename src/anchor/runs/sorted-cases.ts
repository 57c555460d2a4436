import { isTestFile } from "../../code/test-files.js";
import type { Project } from "../../disk/project.js";
import { foldersDownTo, joinPath, parentOf } from "../../text/paths.js";
import { count, excerpt } from "../../text/phrases.js";
import { testsOf } from "../promises/bindings.js";
import { allSubjects, lockOf } from "../promises/subject.js";
import { buildOf } from "../proof/inputs/builds/build.js";
import type { FoundReport } from "./report-files.js";
import { attribute } from "./reports/attribute.js";
import type { CaseResult } from "./reports/languages/naming.js";
import { mayHoldTests, TestFiles } from "./reports/test-files.js";

/** The cases that one report has for one test file. */
export interface FileCases {
  file: string;
  /** The build of it that the runner was given. */
  ranAs?: string;
  report: FoundReport;
  cases: CaseResult[];
}

/**
 * Sorts the cases of reports by test file, and warns of those that fit none or several. The reports come back less the
 * failed attempts of tests that went on to pass.
 */
export async function sortCases(
  project: Project,
  read: readonly FoundReport[],
): Promise<{ reports: FoundReport[]; found: FileCases[]; warnings: string[] }> {
  const subjects = await allSubjects(project);
  const bound = subjects
    .flatMap((subject) => testsOf(subject, lockOf(project, subject).bind))
    .filter((test) => project.isFile(test.file));
  const boundFiles = new Set(bound.map((test) => test.file));
  const paths = new Set([...(await project.walk()).filter(mayHoldTests), ...boundFiles]);
  const testFiles = new TestFiles(project, [...paths], bound);

  const reports: FoundReport[] = [];
  const found: FileCases[] = [];
  const warnings: string[] = [];
  for (const whole of read) {
    const bases = whole.cwd ? [joinPath(whole.cwd)] : foldersDownTo(parentOf(whole.path)).toReversed();
    const sorted = await attribute(project, whole, testFiles, bases);
    const report = { ...whole, cases: sorted.cases };
    reports.push(report);
    for (const [name, files] of sorted.ambiguous) {
      warnings.push(
        `"${excerpt(name, 100)}" is ambiguous: the report names no file, and it could be from ${files.slice(0, 4).join(" or ")}${files.length === 1 ? " or another" : ""}. Give the tests distinct names.`,
      );
    }
    if (sorted.unmatched.length > 0) {
      warnings.push(
        `${count(sorted.unmatched.length, "test")} in ${report.path} matched no file, such as "${excerpt(sorted.unmatched[0] ?? "", 100)}".`,
      );
    }
    for (const [file, cases] of sorted.byFile) {
      const source = boundFiles.has(file) ? undefined : sourceOfTest(project, file);
      found.push(source ? { file: source, ranAs: file, report, cases } : { file, report, cases });
    }
  }
  return { reports, found, warnings };
}

/** Some projects compile their tests before they run them. People bind the source. */
function sourceOfTest(project: Project, file: string): string | undefined {
  const sources = (buildOf(project, file)?.sources ?? []).filter(
    ({ path }) => isTestFile(path) && project.isFile(path),
  );
  return sources.length === 1 ? sources[0]?.path : undefined;
}
