// What a first look at the status may leave out.
import type { Entry } from "../tree/status-entry.js";

export type Routine = "unbound" | "open-items" | "no-spec" | "unsealed";

/** The kind of an entry that a project has by the dozen on its first day, with nothing wrong. */
function routineOf({ kind, proof }: Entry): Routine | undefined {
  if (kind === "unproven") return proof === "unbound" ? "unbound" : undefined;
  return kind === "open-items" || kind === "no-spec" || kind === "unsealed" ? kind : undefined;
}

export function countRoutine(entries: readonly Entry[]): Partial<Record<Routine, number>> {
  const counts: Partial<Record<Routine, number>> = {};
  for (const kind of entries.flatMap((each) => routineOf(each) ?? [])) counts[kind] = (counts[kind] ?? 0) + 1;
  return counts;
}

/** The entries in their order, with only the first `most` of each routine kind. */
export function thinned(entries: readonly Entry[], most: number): Entry[] {
  const seen = new Map<Routine, number>();
  return entries.filter((each) => {
    const kind = routineOf(each);
    if (!kind) return true;
    seen.set(kind, (seen.get(kind) ?? 0) + 1);
    return (seen.get(kind) ?? 0) <= most;
  });
}
