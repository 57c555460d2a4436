import { setTimeout } from "node:timers/promises";
import type { TestCommand } from "../../../schemas/config.js";
import { factsIfReadable } from "../../code/facts.js";
import { isGlob } from "../../project/globs.js";
import { ensureLocalFolder } from "../../project/local.js";
import { childOf, joinPath, parentOf } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { canBearOnTests } from "../inputs.js";
import { changeTime, watchedClock } from "./clocks.js";
import { type Recorded, record } from "./record.js";
import { type FoundReport, readReports, reportFiles } from "./reports.js";

/** A run of the configured commands, which the caller makes between `begin` and `finish`. */
export class WatchedRun {
  private readonly reports: FoundReport[] = [];

  private constructor(
    private readonly project: Project,
    private readonly startedAt: number,
    private readonly filesBefore: string[],
  ) {}

  static async begin(project: Project): Promise<WatchedRun> {
    const files: string[] = [];
    for (const path of (await project.walk()).filter(canBearOnTests)) {
      if (!path.endsWith(".xml") || !(await factsIfReadable(project, path))?.report) files.push(path);
    }
    return new WatchedRun(project, (await nextTick(project)).before, files);
  }

  /** Readies a command's folders. Returns where it runs, and the time from which a report is its own. */
  async prepare({ cwd = ".", report }: TestCommand): Promise<{ folder: string; since: number }> {
    const folder = this.project.existingPath(cwd);
    const reportFolder = parentOf(this.project.path(joinPath(folder, report)));
    if (!isGlob(reportFolder)) this.project.makeFolder(reportFolder);
    return { folder, since: (await nextTick(this.project)).after };
  }

  /** Reads the reports that a command has just written, and says how many there are. Older ones are passed over. */
  async collect({ report }: TestCommand, { folder, since }: { folder: string; since: number }): Promise<number> {
    const { project } = this;
    project.refresh();
    const paths = (await reportFiles(project, joinPath(folder, report))).filter(
      (path) => changeTime(project, path) >= since,
    );
    const reports = await readReports(project, paths, { cwd: folder, time: this.startedAt });
    for (const each of reports) this.reports.push(each);
    return reports.length;
  }

  finish(): Promise<Recorded> {
    this.project.refresh();
    return record(this.project, this.reports, watchedClock(this.project, this.filesBefore), true);
  }
}

/**
 * Waits for the file system's clock to move, so that no file written from now on shares a time with an earlier one.
 * That clock can lag the process's, belong to another machine, or tick only every two seconds.
 */
async function nextTick(project: Project): Promise<{ before: number; after: number }> {
  const marker = childOf(await ensureLocalFolder(project), "clock");
  const now = async (): Promise<number> => {
    await project.write(marker, "");
    return project.stat(marker)?.changed ?? Date.now();
  };
  const before = await now();
  let after = await now();
  for (let waitMs = 2; after === before && waitMs < 5000; waitMs *= 2) {
    await setTimeout(waitMs);
    after = await now();
  }
  return { before, after };
}
