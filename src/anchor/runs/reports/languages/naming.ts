import type { TestResult } from "../../../../../schemas/results.js";
import type { Project } from "../../../../disk/project.js";
import type { Report, ReportCase } from "../../../../runners/report.js";
import type { Declarations } from "../declarations.js";
import type { Location, Locator } from "../locator.js";
import type { TestName } from "../names.js";

export type CaseResult = Pick<TestResult, "parts" | "variant" | "status" | "message">;

/** How the runners of one language name its tests in a report. JUnit XML does not say which runner wrote it. */
export interface Naming {
  files: RegExp;
  /** A case's class spells out its file: the whole `path`, or only its `end` where a namespace need not be the folder. */
  classIs?: "path" | "end";
  /** An inherited or a decorated test is reported with the file that defines it, and the class that ran it. */
  inherits?: true;
  /** A test's name is any text, so two tests may have the same one. */
  hasTitles?: true;
  /** Locates a case of a form that only these runners write. It is asked about every case, before the general rules. */
  locate?(each: ReportCase, locator: Locator): Promise<Location | undefined> | Location | undefined;
  /** The test files that a file was built from, if it is a build. */
  sourcesOf?(file: string, locator: Locator): string[] | undefined;
  /** Whether a case that names no file could be from this one. */
  fits?(each: ReportCase, file: string, project: Project): boolean;
  /** A case's name, checked against what its file declares. The default is `functionName`. */
  nameOf?(each: ReportCase, declared: Declarations): TestName;
  /** A name that a person gives, as results spell it. */
  respell?(name: string): string;
  /** The results that a case stands for, where that may be more than the one that was found. */
  resultsOf?(found: CaseResult, each: ReportCase, declared: Declarations, report: Report): CaseResult[];
}

/** As `fits`, where a class has to spell out its file. When that file is not found, no other will do. */
export function namesNoClass({ classname }: ReportCase): boolean {
  return !classname.includes(".");
}
