// Compares a ledger's sources with the disk, at one `stat` each.
import type { Project } from "../project.js";
import { CONTENT, type Input, PRESENCE, type Sources, sourceAt } from "./sources.js";

/** The sources that have changed. It brings their rows up to date, and adds each folder that it lists to `listed`. */
export async function sweep(project: Project, sources: Sources, listed: Set<number>): Promise<Set<Input>> {
  const { paths, parents, settled, names } = sources.columns;
  const changed = new Set<Input>();
  const replaced = new Uint8Array(paths.length);
  for (let place = 0; place < replaced.length; place++) {
    if (place % 1000 === 999) await project.tick("Looking for changes", place, replaced.length);
    const path = paths[place] as string;
    // A folder may have become a link, and nothing is asked for by way of one that was not inspected.
    const now = replaced[parents[place] as number] ? undefined : project.askSystem(path);
    if (now === undefined || !sources.isSameThing(place, now)) {
      replaced[place] = 1;
      sources.forget(place);
      changed.add(sourceAt(place, PRESENCE)).add(sourceAt(place, CONTENT));
    } else if (!settled[place] || !sources.hasStamp(place, now)) {
      const before = names[place];
      names[place] = before && project.contents(path)?.print;
      if (before === undefined || before !== names[place]) changed.add(sourceAt(place, CONTENT));
      if (before !== undefined) listed.add(place);
      sources.restamp(place, now, project.startedAt);
    }
  }
  return changed;
}

/** A folder that changed during the call may have had other names at one read than at the next. */
export function dropUnsureNames(project: Project, sources: Sources, listed: Iterable<number>): void {
  const { paths, settled, names } = sources.columns;
  for (const place of listed) {
    if (!settled[place] || !sources.hasStamp(place, project.askSystem(paths[place] as string)))
      names[place] = undefined;
  }
}
