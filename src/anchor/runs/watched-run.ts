import { setTimeout } from "node:timers/promises";
import type { TestCommand } from "../../../schemas/config.js";
import type { Project } from "../../disk/project.js";
import { isGlob } from "../../disk/walk/globs.js";
import { loadConfig } from "../../project/config.js";
import { ensureLocalFolder } from "../../project/local.js";
import type { ReportCase } from "../../runners/report.js";
import { childOf, joinPath, parentOf } from "../../text/paths.js";
import { count, excerpt } from "../../text/phrases.js";
import type { Observation, Seen } from "../../watch/watcher.js";
import { listPaths, tracePaths } from "../proof/inputs/changes.js";
import { changeTime } from "../proof/inputs/clocks.js";
import { preparationOf } from "../proof/inputs/preparation.js";
import { assumedUse, joinUses, observedUse, type Use, useOfBuilt } from "../proof/inputs/use.js";
import { commandId, configuredIds, folderOf } from "./commands.js";
import { Intake, type Ran } from "./intake.js";
import { waitingForBuild } from "./renewal.js";
import { type FoundReport, reportFiles, reportsOfRun } from "./report-files.js";
import { Snapshot } from "./snapshot.js";
import { type FileCases, sortCases } from "./sorted-cases.js";
import { loadResults } from "./store.js";
import { type Recorded, summarize } from "./summary.js";
import { type Ending, voidResults } from "./voiding.js";

/** What the reports of one command say. */
export interface Collected {
  reports: FoundReport[];
  found: FileCases[];
  warnings: string[];
}

/** One command that has ended, well or not. */
export interface CommandRun extends Collected {
  test: TestCommand;
  /** The test files that it was asked to run, if not all. */
  only?: ReadonlySet<string>;
  /** What went wrong, as in "exited with 1". */
  fault?: string;
  observation: Observation;
}

interface Ended {
  folder: string;
  since: number;
  exitCode: number | null;
  /** Failures that it told only in its output. */
  unreported: ReportCase[];
}

export const NOTHING_COLLECTED: Collected = { reports: [], found: [], warnings: [] };

export function namesFailure({ found }: Collected): boolean {
  return found.some(({ cases }) => cases.some(({ status }) => status === "failed"));
}

/** A run of configured commands, which the caller makes between `begin` and `finish`. */
export class WatchedRun {
  private constructor(
    private readonly project: Project,
    readonly before: Snapshot,
    private readonly startedAt: number,
  ) {}

  static async begin(project: Project): Promise<WatchedRun> {
    const { before } = await nextTick(project);
    return new WatchedRun(project, await Snapshot.take(project), before);
  }

  /** Readies a command's folders. Returns where it runs, and the time from which a report is its own. */
  async prepare({ cwd = ".", report }: TestCommand): Promise<{ folder: string; since: number }> {
    const folder = this.project.existingPath(cwd);
    const reportFolder = parentOf(this.project.path(joinPath(folder, report)));
    if (!isGlob(reportFolder)) this.project.makeFolder(reportFolder);
    return { folder, since: (await nextTick(this.project)).after };
  }

  /** Reads the reports that a command has just written. Older ones are passed over. */
  async collect({ command, report }: TestCommand, { folder, since, exitCode, unreported }: Ended): Promise<Collected> {
    const { project } = this;
    project.refresh();
    const paths = await reportFiles(project, joinPath(folder, report));
    const fresh = paths.filter((path) => changeTime(project, path) >= since);
    const read = await reportsOfRun(project, fresh, { command, exitCode, unreported });
    const reports = read.map((each) => ({ ...each, cwd: folder, time: this.startedAt }));
    return sortCases(project, reports);
  }

  /** Stores the results. `logs` are files of the project to which the caller's own output goes. */
  async finish(runs: readonly CommandRun[], logs: readonly string[] = []): Promise<Recorded> {
    const { project, startedAt } = this;
    project.refresh();
    const reports = runs.flatMap((run) => run.reports);
    const outputs = [...logs, ...reports.map(({ path }) => path)];
    const intake = new Intake(project, outputs);
    const made = new Map(runs.flatMap(({ observation }) => [...observation.made]));
    const ran = await this.withUses(runs, intake, made);
    await intake.fingerprint([...ran, ...(await this.renewable(runs, intake, made))]);

    const disturbed = await this.before.disturbed(startedAt, made);
    for (const path of disturbed) if (await intake.dependencies.nodes.isOutput(path)) disturbed.delete(path);
    const trace = tracePaths(project, intake.dependencies.graph, disturbed);
    const endings = runs.map(endingOf);
    await intake.store({
      lateChange(key) {
        if (trace(key).length === 0) return undefined;
        return `${listPaths(trace(key))} changed during the run. Run the tests again. If the run itself writes there, have git ignore it, or start it with a comment that says \`@generated\`.`;
      },
      watched: true,
      amend: (merged, before, renewed) => voidResults(merged, before, renewed, endings, configuredIds(project)),
    });
    const warnings = [...runs.flatMap((run) => run.warnings), ...intake.warnings];
    return summarize(reports, { recorded: intake.recorded, warnings, caveats: unseenIn(ran) });
  }

  /** The test files that were left out of the run, and whose built files it has written again as they were. */
  private async renewable(runs: readonly CommandRun[], intake: Intake, made: Map<string, Seen>): Promise<Ran[]> {
    const { project, startedAt } = this;
    const sound = runs.filter((run) => run.only && (!run.fault || namesFailure(run)));
    const report = sound[0]?.reports[0];
    if (!report || !loadConfig(project).config.watch) return [];
    const ids = sound.map(({ test }) => commandId(test));
    const asked = new Set(runs.flatMap(({ only, found }) => [...(only ?? []), ...found.map(({ file }) => file)]));
    const results = loadResults(project);
    const isRebuilt = (path: string): boolean => changeTime(project, path) > startedAt;
    const renewed: Ran[] = [];
    for (const [file, [first]] of Object.entries(results.files)) {
      const { by = [], built } = results.uses[first?.use ?? ""] ?? {};
      if (asked.has(file) || !built?.files.every(isRebuilt) || !by.every((id) => ids.includes(id))) continue;
      const waiting = await waitingForBuild(results, intake.dependencies, file);
      if (!waiting) continue;
      const use = await useOfBuilt(file, built.files, { project, builds: intake.builds, made, startedAt });
      const { cases, keys, ranAs } = waiting;
      renewed.push({ file, ranAs, report, cases, by, use: { ...use, keys }, renewed: true });
    }
    return renewed;
  }

  /** A file that two commands ran depends on what it used in either. */
  private async withUses(runs: readonly CommandRun[], { builds }: Intake, made: Map<string, Seen>): Promise<Ran[]> {
    const { project, startedAt } = this;
    const { watch } = loadConfig(project).config;
    const byFile = new Map<string, { use: Use; by: string[] }>();
    for (const { test, found, observation } of runs) {
      const prepared: Use = { basis: "observed", keys: await preparationOf(project, test), built: [] };
      for (const { file, ranAs, cases } of found) {
        const seen = observation.byFile.get(ranAs ?? file);
        const assumed = { ...assumedUse(file, ranAs), doubt: seen?.doubt };
        let use = seen && watch ? await observedUse(file, seen, { project, builds, made, startedAt }) : assumed;
        use = joinUses(use, prepared);
        // A file that failed to load did not get as far as it will once it is mended.
        if (cases.some(({ parts }) => parts.length === 0)) use = joinUses(use, assumed);
        const known = byFile.get(file);
        const by = [...new Set([...(known?.by ?? []), commandId(test)])];
        byFile.set(file, { use: known ? joinUses(known.use, use) : use, by });
      }
    }
    return runs.flatMap((run) => {
      const discredit =
        run.fault && !namesFailure(run) ? `${endingOf(run).fault}, and its report names no failure.` : undefined;
      return run.found.map((each) => ({ ...each, ...(byFile.get(each.file) as Pick<Ran, "use" | "by">), discredit }));
    });
  }
}

function endingOf({ test, only, found, fault }: CommandRun): Ending {
  return {
    id: commandId(test),
    folder: folderOf(test),
    only,
    reported: new Set(found.map(({ file }) => file)),
    fault: fault && `\`${excerpt(test.command, 60)}\` ${fault}`,
  };
}

function unseenIn(ran: readonly Ran[]): string[] {
  const unseen = new Map(ran.flatMap(({ file, use }) => (use.unseen ? [[file, use.unseen] as const] : [])));
  return [...unseen]
    .slice(0, 1)
    .map(
      ([file, reason]) =>
        `${count(unseen.size, "test file")} could not be watched in full, and will go stale more often. For ${file}, ${reason}.`,
    );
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
