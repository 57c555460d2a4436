// When the run behind a report started, for a run that we did not see.

import type { Project } from "../../disk/project.js";
import { changedPaths, hasOtherCheckouts, headTime } from "../../git/git.js";
import { bytesPrint } from "../proof/inputs/prints.js";
import { isQuiet } from "../proof/inputs/quiet.js";
import type { ReportFile } from "./report-files.js";
import { loadResults } from "./store.js";

export interface Start {
  /** The latest that it can have been. */
  time: number;
  /** Whether the report says so itself. */
  stated: boolean;
  /** Of the report, if no other run could have written the same bytes. */
  hash?: string;
}

/**
 * A copy or a `touch` makes an old report look new, so every earlier time that is known counts: the start or the length
 * that the report gives, and the time that it had when it was first recorded. A run from before this folder existed was
 * made elsewhere, as in another CI job, and counts unless git shows other code.
 */
export async function startOf(project: Project, report: ReportFile): Promise<Start> {
  const { path, startedBy, localStart, durationMs = 0 } = report;
  const written = writtenAt(project, path);
  const isHere = (time: number | undefined): time is number => time !== undefined && time > project.createdAt();
  const times = [written, ...[written - durationMs, localStart].filter(isHere)];
  if (startedBy !== undefined && (isHere(startedBy) || (await predatesCheckout(project, startedBy)))) {
    times.push(startedBy);
  }
  const stated = (startedBy ?? localStart) !== undefined;
  const hash = stated || !Number.isInteger(Number(durationMs.toFixed(3))) ? bytesPrint(project, path) : undefined;
  const first = hash === undefined ? undefined : loadResults(project).reports[hash];
  return { time: Math.min(...times, first ?? written), stated, hash };
}

export function writtenAt(project: Project, path: string): number {
  const { modified = 0, changed = 0 } = project.stat(path) ?? {};
  // On a clock that ticks in whole seconds, code from the report's own second may be the newer.
  return Math.min(modified, changed % 1000 === 0 ? changed - 1 : changed);
}

/**
 * Whether a run that started before this folder existed is known to have been on other code. The times of a clone's
 * files say nothing of that, but its history does: the run cannot have seen a later commit, or an edit made here.
 */
async function predatesCheckout(project: Project, startedBy: number): Promise<boolean> {
  if (!hasOtherCheckouts(project)) return false;
  if ((await headTime(project)) > startedBy) return true;
  const changes = await changedPaths(project);
  // The reports that were brought here are new files too.
  const mayBeReport = ({ path, change }: (typeof changes)[number]): boolean =>
    /\.xml$/i.test(path) || (change === "added" && /\.(jsonl?|txt)$/i.test(path));
  return changes.some((each) => !isQuiet(project, each.path) && !mayBeReport(each));
}
