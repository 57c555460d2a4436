import type { Project } from "../../disk/project.js";
import { pathMatcher } from "../../disk/walk/globs.js";
import { loadConfig } from "../../project/config.js";
import { Failure } from "../../text/failure.js";
import { joinPath } from "../../text/paths.js";
import { assumedUse } from "../proof/inputs/use.js";
import { Intake } from "./intake.js";
import { changesAfterReports } from "./late-changes.js";
import { type FoundReport, readReports, reportFiles, retriesIn } from "./report-files.js";
import { startOf } from "./report-times.js";
import { sortCases } from "./sorted-cases.js";
import { loadResults, loadRunInputs } from "./store.js";
import { type Recorded, summarize } from "./summary.js";

/** Takes in the reports of a run that was made elsewhere. */
export async function recordReports(project: Project, patterns: readonly string[]): Promise<Recorded> {
  const paths = new Set<string>();
  for (const pattern of patterns) {
    const files = await reportFiles(project, pattern);
    if (files.length === 0) {
      throw new Failure(
        "not_found",
        `There is no report at ${pattern}.`,
        "Run the tests so that they write it, or run `intentree verify`.",
      );
    }
    for (const file of files) paths.add(file);
  }
  const { tests } = loadConfig(project).config;
  const read: FoundReport[] = [];
  const starts: Record<string, number> = {};
  const undated: string[] = [];
  for (const report of await readReports(project, [...paths])) {
    const writer = tests.find(({ cwd = ".", report: glob }) => pathMatcher([joinPath(cwd, glob)])(report.path));
    const { time, hash, stated } = await startOf(project, report);
    const retries = writer !== undefined && retriesIn(writer.command);
    read.push({ ...report, retries, time, cwd: writer?.cwd });
    if (hash) starts[hash] = time;
    if (!stated) undated.push(report.path);
  }

  const { reports, found, warnings } = await sortCases(project, read);
  const intake = new Intake(
    project,
    reports.map(({ path }) => path),
  );
  await intake.fingerprint(found.map((each) => ({ ...each, use: assumedUse(each.file, each.ranAs), by: [] })));
  await intake.store({
    lateChange: changesAfterReports(project, intake.dependencies.graph, reports, knownFiles(project)),
    watched: false,
    amend: (merged) => ({ ...merged, reports: { ...merged.reports, ...starts } }),
  });
  const caveats = undated
    .slice(0, 1)
    .map(
      (path) =>
        `${path} does not say when its run started, so an edit just before it was written, or a copy of an old report, could go unnoticed. intentree verify has no such gap.`,
    );
  return summarize(reports, { recorded: intake.recorded, warnings: [...warnings, ...intake.warnings], caveats });
}

/** The files that were there in the runs before. */
function knownFiles(project: Project): string[] {
  return Object.keys(loadResults(project).runs).flatMap((run) => loadRunInputs(project, run)?.paths() ?? []);
}
