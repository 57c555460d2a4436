// Drift is what differs between a reviewed state and the present one. A seal records such a state, and so does a sync.
import { type Entry, entry } from "./status-entry.js";

export interface Change {
  kind: "symbol" | "file" | "outcome" | "text" | "ancestor" | "source" | "tests";
  change: "added" | "removed" | "changed";
  name: string;
  /** The file of a symbol. */
  path?: string;
  /** Why a file cannot be read, and what to do. It counts as changed, since nothing shows that it is not. */
  unreadable?: string;
}

/** What differs between two sets of named things, in the order of `before` and then of `after`. */
export function differences<Was, Is>(
  kind: Change["kind"],
  before: ReadonlyMap<string, Was>,
  after: ReadonlyMap<string, Is>,
  isSame: (was: Was, is: Is, name: string) => boolean,
): Change[] {
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((name): Change[] => {
    const [was, is] = [before.get(name), after.get(name)];
    if (was === undefined) return [{ kind, change: "added", name }];
    if (is === undefined) return [{ kind, change: "removed", name }];
    return isSame(was, is, name) ? [] : [{ kind, change: "changed", name }];
  });
}

/** A few changes, in words. */
export function describeChanges(changes: readonly Change[], most = 3): string {
  const described = changes
    .slice(0, most)
    .map(
      ({ kind, change, name, unreadable }) =>
        `${kind === "text" ? "its text" : `${kind} ${name}`} ${unreadable ? "unreadable" : change}`,
    );
  return described.join(", ") + (changes.length > most ? `, and ${changes.length - most} more` : "");
}

/** What settles drift, by the kind of review that it is measured from. */
const REVIEWS = {
  seal: "Reconcile the spec and the code, then record that with aide_anchor, operation seal.",
  sync: "Check that its rows still hold, then record that with aide_artifact, operation sync.",
};

/** The entry for what has changed since a review, if anything has. */
export function driftEntries(
  review: keyof typeof REVIEWS,
  heading: string,
  changes: readonly Change[],
  where: Pick<Entry, "path" | "artifact">,
): Entry[] {
  if (changes.length === 0) return [];
  const fix = changes.find((change) => change.unreadable)?.unreadable ?? REVIEWS[review];
  return [entry(3, { kind: "drift", ...where, message: `${heading}: ${describeChanges(changes)}.`, fix })];
}
