// A whole answer holds for as long as all that its call looked at is unchanged, which takes one `stat` of each to tell.
// Unlike a remembered value, it needs no care from the code that computes it, and is lost whole to any change.
import type { Sighting } from "../disk-view.js";
import type { Project } from "../project.js";
import { ignoreRulesIn } from "../walk/ignore-rules.js";

export interface Seen {
  /** Git's own exclude file may lie outside the root, so it is no sighting. */
  ignoreRules: string;
  sightings: Sighting[];
}

const kept = new Map<string, { seen: Seen | undefined; value: unknown }>();

/** `compute` must write nothing and read only through `project`, and its value must not be altered. */
export async function reuseUntilChanged<T>(project: Project, name: string, compute: () => Promise<T>): Promise<T> {
  const key = JSON.stringify([project.root, name]);
  const known = kept.get(key);
  if (known && (await isAsSeen(project, known.seen))) return known.value as T;
  kept.delete(key);
  const value = await compute();
  kept.set(key, { seen: seenBy(project), value });
  return value;
}

/** All that a call has looked at, if a change to any of it is sure to show. */
export function seenBy(project: Project): Seen | undefined {
  const ignoreRules = ignoreRulesIn(project, ".").key;
  const sightings = project.sightings();
  return sightings && { ignoreRules, sightings };
}

export async function isAsSeen(project: Project, seen: Seen | undefined): Promise<boolean> {
  if (seen?.ignoreRules !== ignoreRulesIn(project, ".").key) return false;
  for (const [at, sighting] of seen.sightings.entries()) {
    if (!project.stillSees(sighting)) return false;
    if (at % 1000 === 999) await project.tick("Looking for changes", at, seen.sightings.length);
  }
  return true;
}
