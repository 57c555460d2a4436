// A result counts only for code that is older than its run. These say how old the code is.
import { foldersDownTo, parentOf } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import type { Clock } from "../dependencies.js";

/** How far a folder's time may trail that of the entry whose arrival changed it. */
const SLACK_MS = 250;

/** The later of a file's two times. A copy or a restore can set `modified` back, and cannot set `changed`. */
export function changeTime(project: Project, path: string): number {
  const stat = project.stat(path);
  // A `modified` in the future is a wrong clock, which would keep any result from ever counting.
  return stat ? Math.max(stat.changed, stat.modified > project.startedAt ? 0 : stat.modified) : 0;
}

/** As `changeTime`, or when a folder above it was moved into place: a move leaves the times of the files in it alone. */
function arrivalTime(project: Project, path: string): number {
  const moves = foldersDownTo(parentOf(path))
    .slice(1)
    .map((folder) => {
      const { changed = 0, modified = 0 } = project.stat(folder) ?? {};
      return changed > modified ? changed : 0;
    });
  return Math.max(changeTime(project, path), ...moves);
}

/** The nearest folders that still exist above files that are gone. */
export function foldersLosing(project: Project, paths: Iterable<string>): Set<string> {
  const gone = [...paths].filter((path) => !project.stat(path));
  return new Set(
    gone.map((path) => foldersDownTo(parentOf(path)).findLast((folder) => project.isFolder(folder)) ?? "."),
  );
}

/**
 * For reports of a run that we did not see. A removed file leaves only its folder's time behind, so a folder that
 * changed after the report counts as having lost a file, unless a newer entry explains that and no known file is gone.
 */
export function reportClock(project: Project, reportTime: number, knownFiles: Iterable<string>): Clock {
  const losing = foldersLosing(project, knownFiles);
  return {
    file: (path) => arrivalTime(project, path),
    folder(folder) {
      const modified = project.stat(folder)?.modified ?? 0;
      if (modified <= reportTime || losing.has(folder)) return modified;
      const { files, folders } = project.listAll(folder);
      const since = Math.max(modified - SLACK_MS, reportTime);
      return [...files, ...folders].some((path) => changeTime(project, path) > since) ? 0 : modified;
    },
  };
}

/** For a run that we watched. What git ignores is the run's own output, such as a build, and may change during it. */
export function watchedClock(project: Project, filesBefore: Iterable<string>): Clock {
  const losing = foldersLosing(project, filesBefore);
  return {
    file: (path) => (project.isIgnored(path) ? 0 : arrivalTime(project, path)),
    folder: (folder) => (losing.has(folder) ? Number.POSITIVE_INFINITY : 0),
  };
}
