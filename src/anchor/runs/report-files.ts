import type { Project } from "../../disk/project.js";
import { expandGlobs } from "../../disk/walk/expand.js";
import type { Report, ReportCase } from "../../runners/report.js";
import { Failure } from "../../text/failure.js";
import { readReport } from "./reports/parse.js";

export type ReportFile = Report & { path: string };

export interface FoundReport extends ReportFile {
  /** The folder in which its tests ran, where that is known. */
  cwd?: string;
  /** Code that changed after this is not the code that ran. */
  time: number;
}

/** The report files that a path, folder or glob names. Of a folder's files, only the XML is taken. */
export async function reportFiles(project: Project, pattern: string): Promise<string[]> {
  const files = await expandGlobs(project, [pattern], { ignored: true });
  const namesKind = project.isFile(project.path(pattern)) || /\*[^/]*\.\w+$|[*}].*\/[^/*]+\.\w+$/.test(pattern);
  return namesKind ? files : files.filter((path) => /\.xml$/i.test(path));
}

/** Reads reports. Other files that a glob brought along are passed over, unless there is nothing else. */
export async function readReports(project: Project, paths: readonly string[]): Promise<ReportFile[]> {
  const reports: ReportFile[] = [];
  let other: Failure | undefined;
  for (const path of paths) {
    try {
      reports.push({ ...(await readReport(project, path)), path });
    } catch (error) {
      if (!(error instanceof Failure) || !error.details?.root) throw error;
      other = error;
    }
  }
  if (other && reports.length === 0) throw other;
  return reports;
}

/** As `readReports`, for a command that has just ended. `unreported` are failures that it told only in its output. */
export async function reportsOfRun(
  project: Project,
  paths: readonly string[],
  { command, exitCode, unreported }: { command: string; exitCode: number | null; unreported: ReportCase[] },
): Promise<ReportFile[]> {
  const read = await readReports(project, paths);
  if (read[0] && unreported.length > 0)
    read[0] = { ...read[0], cases: [...read[0].cases, ...unreported], fromNode: false };
  // A runner that ends well after a failure has tried the test again. A pipe or a second command hides how it ended.
  const retries = retriesIn(command) || (exitCode === 0 && !/[|;\n]/.test(command));
  return read.map((report) => ({ ...report, retries }));
}

/** Whether a command tells its runner to try failed tests again. */
export function retriesIn(command: string): boolean {
  return /rerun|retry|retries|flaky/i.test(command);
}
