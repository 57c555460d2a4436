// Compares a ledger's sources with the disk, at one `stat` each.
import type { Project } from "../project.js";
import { CONTENT, type Input, PRESENCE, type Sources, sourceAt } from "./sources.js";

/** The sources that have changed. It brings their rows up to date, and adds each folder that it lists to `listed`. */
export async function sweep(project: Project, sources: Sources, listed: Set<number>): Promise<Set<Input>> {
  const { paths, names } = sources;
  const changed = new Set<Input>();
  const replaced = new Uint8Array(paths.length);
  for (let place = 0; place < replaced.length; place++) {
    if (place % 1000 === 999) await project.tick("Looking for changes", place, replaced.length);
    const path = paths[place] as string;
    // A folder may have become a link, and nothing is asked for by way of one that was not inspected.
    const now = replaced[sources.parentOf(place)] ? undefined : project.askSystem(path);
    if (now === undefined || !sources.isSameThing(place, now)) {
      replaced[place] = 1;
      sources.forget(place);
      changed.add(sourceAt(place, PRESENCE)).add(sourceAt(place, CONTENT));
    } else if (!sources.isUntouched(place, now)) {
      const before = names.get(place);
      if (before !== undefined) {
        names.set(place, project.contents(path)?.print);
        listed.add(place);
      }
      if (before === undefined || before !== names.get(place)) changed.add(sourceAt(place, CONTENT));
      sources.restamp(place, now, project.startedAt);
    }
  }
  return changed;
}

/** A folder that changed during the call may have had other names at one read than at the next. */
export function dropUnsureNames(project: Project, sources: Sources, listed: Iterable<number>): void {
  for (const place of listed) {
    if (!sources.isUntouched(place, project.askSystem(sources.paths[place] as string))) sources.names.delete(place);
  }
}
