// Which results a set of changed files bears on.

import type { Project } from "../../../disk/project.js";
import { foldersDownTo, parentOf } from "../../../text/paths.js";
import { realPath } from "./file-sets.js";
import { type Graph, MAX_LABELS, type Tracer } from "./graph.js";
import { parseKey, pathOf } from "./key.js";
import { isQuiet } from "./quiet.js";

/** The nearest folder that still exists above each file that is gone, with one such file. */
export function foldersLosing(project: Project, paths: Iterable<string>): Map<string, string> {
  const losing = new Map<string, string>();
  for (const path of paths) {
    if (project.stat(path) || isQuiet(project, path)) continue;
    losing.set(foldersDownTo(parentOf(path)).findLast((folder) => project.isFolder(folder)) ?? ".", path);
  }
  return losing;
}

/** Traces a key to those of the paths that it depends on, or did until they were removed. */
export function tracePaths(project: Project, graph: Graph, changed: ReadonlySet<string>): Tracer {
  if (changed.size === 0) return () => [];
  const losing = foldersLosing(project, changed);
  const inFolder = new Map([...changed].map((path) => [parentOf(path), path]));
  const names = new Set([...changed].map((path) => path.slice(path.lastIndexOf("/") + 1)));
  return graph.tracer((key, { folders = [] }) => {
    const path = pathOf(key);
    if (path === undefined) return losing.get(folders.find((folder) => losing.has(folder)) ?? "");
    if (parseKey(key).kind === "listed") return inFolder.get(path);
    if (changed.has(path)) return path;
    // It may be known by way of a linked folder.
    const real = names.has(path.slice(path.lastIndexOf("/") + 1)) ? realPath(project, path) : undefined;
    return real !== undefined && changed.has(real) ? real : undefined;
  });
}

/** As in "a.ts, b.ts, c.ts and more". */
export function listPaths(paths: readonly string[]): string {
  const named = paths.slice(0, MAX_LABELS - 1).sort();
  return named.join(", ") + (paths.length > named.length ? " and more" : "");
}
