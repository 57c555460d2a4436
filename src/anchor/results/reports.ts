import { Failure } from "../../project/errors.js";
import { expandGlobs } from "../../project/globs.js";
import type { Project } from "../../project/project.js";
import { parseReport, REPORT_LIMIT, type Report } from "../junit/parse.js";
import { predatesCheckout } from "./checkout.js";

export interface FoundReport extends Report {
  path: string;
  /** The folder in which its tests ran, where that is known. */
  cwd?: string;
  /** Code that changed after this is not the code that ran. */
  time: number;
}

/** The report files that a path, folder or glob names. */
export async function reportFiles(project: Project, pattern: string): Promise<string[]> {
  const files = await expandGlobs(project, [pattern], { ignored: true });
  return project.isFile(project.path(pattern)) ? files : files.filter((path) => /\.xml$/i.test(path));
}

/**
 * Reads reports. Other XML that a glob brought along is passed over, unless there is nothing else. `run` gives the
 * folder and start of a run that was watched.
 */
export async function readReports(
  project: Project,
  paths: readonly string[],
  run?: { cwd: string; time: number },
): Promise<FoundReport[]> {
  const reports: FoundReport[] = [];
  let other: Failure | undefined;
  for (const path of paths) {
    try {
      const report = await parseReport(project, path, project.readText(path, REPORT_LIMIT));
      reports.push({ ...report, path, ...(run ?? { time: await timeOf(project, path, report) }) });
    } catch (error) {
      if (!(error instanceof Failure) || !error.details?.root) throw error;
      other = error;
    }
  }
  if (other && reports.length === 0) throw other;
  return reports;
}

/**
 * A copy or a `touch` makes an old report look new, so the time inside it counts where that is earlier. A run from
 * before this folder existed was made elsewhere, as in another CI job, and counts unless git shows other code.
 */
async function timeOf(project: Project, path: string, { startedBy }: Report): Promise<number> {
  const { modified = 0, changed = 0 } = project.stat(path) ?? {};
  // On a clock that ticks in whole seconds, code from the report's own second may be the newer.
  const written = Math.min(modified, changed % 1000 === 0 ? changed - 1 : changed);
  if (startedBy === undefined) return written;
  const comparable = startedBy > project.createdAt() || (await predatesCheckout(project, startedBy));
  return comparable ? Math.min(written, startedBy) : written;
}
