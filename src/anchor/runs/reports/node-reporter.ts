// Node's own JUnit reporter names no classes and, in Node 20, no files. Its suites are the author's titles.
import type { Project } from "../../../disk/project.js";
import type { Report, ReportCase } from "../../../runners/report.js";
import { Groups } from "../../../text/groups.js";
import { locateByName } from "./by-name.js";
import { type Declarations, declarationsOf } from "./declarations.js";
import type { CaseResult } from "./languages/naming.js";
import { script } from "./languages/script.js";
import { type Location, type Locator, SOURCE_PATH } from "./locator.js";
import { fitsPattern, plainName } from "./names.js";

export async function locateFromNode(each: ReportCase, locator: Locator): Promise<Location> {
  const { file, name, suites } = each;
  if (file && SOURCE_PATH.test(file)) return locator.inFile(file, each);
  // A file that did not load, or has no tests, is a case under its own path.
  if (suites.length === 0 && /^([/\\]|[a-z]:|file:)/i.test(name) && SOURCE_PATH.test(name))
    return { files: locator.filesAt(name), whole: true };
  return locateByName(each, locator, {
    fits: (path) => script.files.test(path),
    prefer: (files) => withSameSuites(files, each, locator.project),
  });
}

/** The report nests suites exactly as the source does, so a test outside any suite is not one inside a suite. */
async function withSameSuites(files: string[], each: ReportCase, project: Project): Promise<string[]> {
  if (files.length < 2) return files;
  const same: string[] = [];
  for (const file of files) {
    const declared = (await declarationsOf(project, file)).named(each.name);
    if (declared.some(({ suites }) => fitsPattern(plainName(...each.suites), plainName(...suites)))) same.push(file);
  }
  return same.length > 0 ? same : files;
}

/** Node has no reruns, so a name that it gives more often than a file declares it also ran somewhere else. */
export function repeatsIn({ fromNode, cases }: Report): (each: ReportCase, declared: Declarations) => boolean {
  if (!fromNode) return () => false;
  const identity = (each: ReportCase): string => plainName(each.classname, ...each.suites, each.name);
  const alike = new Groups<string, ReportCase>();
  for (const each of cases) alike.add(identity(each), each);
  return (each, declared) =>
    (alike.get(identity(each))?.length ?? 0) > Math.max(declared.named(each.name).length, 1) &&
    !declared.mayName(each.name);
}

/** Where Node counts more failures than its report shows, they are those of tests whose subtests passed. */
export function revealFailures({ cases, failures = 0 }: Report, parents: CaseResult[]): void {
  const shown = [...cases.filter((each) => !each.isSuite), ...parents].filter((each) => each.status === "failed");
  const hidden = failures - shown.length;
  const suspects = hidden > 0 ? parents.filter((each) => each.status === "passed") : [];
  const verdict: Partial<CaseResult> =
    suspects.length <= hidden
      ? { status: "failed", message: "its subtests passed, and it failed after them." }
      : { status: "ambiguous", message: "a test with subtests failed, and Node's report does not say which." };
  for (const suspect of suspects) Object.assign(suspect, verdict);
}
