// What changed after a run that we did not see. Only the times of files and folders can tell.
import type { InputKey } from "../../../schemas/results.js";
import type { Project } from "../../disk/project.js";
import { foldersLosing } from "../proof/inputs/changes.js";
import { arrivalTime, changeTime } from "../proof/inputs/clocks.js";
import type { Graph, GraphNode, Tracer } from "../proof/inputs/graph.js";
import { pathOf } from "../proof/inputs/key.js";
import type { Judging } from "./intake.js";
import type { FoundReport } from "./report-files.js";
import { writtenAt } from "./report-times.js";

/** How far a folder's time may trail that of the entry whose arrival changed it. */
const SLACK_MS = 250;

interface Change {
  time: number;
  what: string;
}

export function changesAfterReports(
  project: Project,
  graph: Graph,
  reports: readonly FoundReport[],
  knownFiles: Iterable<string>,
): Judging["lateChange"] {
  const [started, written] = [({ time }: FoundReport) => time, ({ path }: FoundReport) => writtenAt(project, path)].map(
    (timeOf) => reports.reduce((least, report) => Math.min(least, timeOf(report)), Number.POSITIVE_INFINITY),
  ) as [number, number];
  const lastChange = changeFinder(project, written, knownFiles);
  const late = new Map<InputKey, Change>();
  for (const [key, node] of graph.nodes) {
    const change = lastChange(key, node);
    if (change && change.time > started) late.set(key, change);
  }

  // Many reports have the same changes after them, and share a tracer.
  const times = [...late.values()].map(({ time }) => time).sort((a, b) => a - b);
  const [byFirstChange, byStart] = [new Map<number, Tracer>(), new Map<number, Tracer>()];
  const tracerAt = (start: number): Tracer => {
    const first = times.find((time) => time > start);
    if (first === undefined) return () => [];
    const label = (key: InputKey): string | undefined =>
      (late.get(key)?.time ?? 0) > start ? late.get(key)?.what : undefined;
    if (!byFirstChange.has(first)) byFirstChange.set(first, graph.tracer(label));
    return byFirstChange.get(first) as Tracer;
  };
  const pathAt = new Map(reports.map(({ time, path }) => [time, path]));
  return (key, start) => {
    if (!byStart.has(start)) byStart.set(start, tracerAt(start));
    const [what] = byStart.get(start)?.(key) ?? [];
    return what && `${what} after ${pathAt.get(start)} was written, or during its run. Run the tests again.`;
  };
}

/**
 * A removed file leaves only its folder's time behind, so a folder that changed after the reports were written counts
 * as having lost a file, unless a newer entry explains that and no known file is gone.
 */
function changeFinder(
  project: Project,
  written: number,
  knownFiles: Iterable<string>,
): (key: InputKey, node: GraphNode) => Change | undefined {
  const losing = foldersLosing(project, knownFiles);
  const lostAt = (folder: string): number => {
    const modified = project.stat(folder)?.modified ?? 0;
    if (losing.has(folder)) return modified;
    if (modified <= written) return 0;
    const { files, folders } = project.listAll(folder);
    const since = Math.max(modified - SLACK_MS, written);
    return [...files, ...folders].some((path) => changeTime(project, path) > since) ? 0 : modified;
  };
  return (key, { folders = [] }) => {
    const path = pathOf(key);
    if (path !== undefined) {
      return project.isFile(path) ? { time: arrivalTime(project, path), what: `${path} changed` } : undefined;
    }
    const losses = folders.map((folder) => ({ time: lostAt(folder), what: `a file was removed from ${folder}/` }));
    return losses.sort((a, b) => b.time - a.time)[0];
  };
}
