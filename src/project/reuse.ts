import type { Sighting } from "./disk-view.js";
import { ignoreRulesIn } from "./ignore-rules.js";
import type { Project } from "./project.js";

interface Kept {
  /** Git's own exclude file may lie outside the root, so it is no sighting. */
  ignoreRules: string;
  sightings: Sighting[];
  value: unknown;
}

const kept = new Map<string, Kept>();

/**
 * An answer that is computed again only when a file or folder that it looked at has changed, which takes one `stat`
 * of each to tell. `compute` must write nothing and read only through `project`, and its value must not be altered.
 */
export async function reuseUntilChanged<T>(project: Project, name: string, compute: () => Promise<T>): Promise<T> {
  const key = `${project.root}\0${name}`;
  const ignoreRules = ignoreRulesIn(project, ".").key;
  const reused = await ifUnchanged(project, kept.get(key), ignoreRules);
  if (reused) return reused.value as T;
  kept.delete(key);
  const value = await compute();
  const sightings = project.sightings();
  if (sightings) kept.set(key, { ignoreRules, sightings, value });
  return value;
}

async function ifUnchanged(project: Project, known: Kept | undefined, ignoreRules: string): Promise<Kept | undefined> {
  if (known?.ignoreRules !== ignoreRules) return undefined;
  let checked = 0;
  for (const sighting of known.sightings) {
    if (!project.stillSees(sighting)) return undefined;
    if (++checked % 1000 === 0) await project.tick("Looking for changes", checked, known.sightings.length);
  }
  return known;
}
