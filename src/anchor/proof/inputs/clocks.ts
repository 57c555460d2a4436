// A result counts only for code that is older than its run, and a build only for older sources. These give the ages.

import type { Project } from "../../../disk/project.js";
import { foldersDownTo, parentOf } from "../../../text/paths.js";

/** The later of a file's two times. A copy or a restore can set `modified` back, and cannot set `changed`. */
export function changeTime(project: Project, path: string): number {
  const stat = project.stat(path);
  // A `modified` in the future is a wrong clock, which would keep any result from ever counting.
  return stat ? Math.max(stat.changed, stat.modified > project.startedAt ? 0 : stat.modified) : 0;
}

/** As `changeTime`, or when a folder above it was moved into place: a move leaves the times of the files in it alone. */
export function arrivalTime(project: Project, path: string): number {
  const moves = foldersDownTo(parentOf(path))
    .slice(1)
    .map((folder) => {
      const { changed = 0, modified = 0 } = project.stat(folder) ?? {};
      return changed > modified ? changed : 0;
    });
  return Math.max(changeTime(project, path), ...moves);
}
