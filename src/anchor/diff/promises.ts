// What happened to the promises of one spec or artifact.

import type { Project } from "../../disk/project.js";
import { attempt } from "../../text/failure.js";
import { wordingsOf } from "../../tree/files.js";
import { acceptancesOf, bindingsOf, testsOf } from "../promises/bindings.js";
import { lockOf, type Promised, type Subject, unreadablePart } from "../promises/subject.js";
import { faultLinesOf, faultsIn, type WrittenFault } from "../proof/strength/faults.js";
import type { Found, Pair, Sides } from "./change.js";
import { faultChanges } from "./faults.js";
import { pairPromises } from "./pairing.js";
import { type Bound, testChanges } from "./tests.js";

export interface OfPromise extends Found {
  promise?: Promised;
}

/** What the lock says of each promise. */
interface Standing {
  bound(promise: Promised): Bound;
  faults(promise: Promised): WrittenFault[];
  accepted(promise: Promised): string | undefined;
}

/** `homeOf` names the spec in which a wording now stands. */
export async function promiseChanges(
  sides: Sides,
  subjects: Pair<Subject>,
  homeOf: (wording: string) => string | undefined,
): Promise<OfPromise[]> {
  const { past, present } = sides;
  const was = subjects.before && standingOf(past, subjects.before);
  const is = subjects.after && standingOf(present, subjects.after);
  const changes: OfPromise[] = [];
  const pairs = pairPromises(subjects);
  if (pairs.length === 0 && subjects.before?.spec && !is)
    changes.push({ change: "removed", message: whyRemoved(present, subjects) });

  for (const { before, after } of pairs) {
    const note = (found: Found): void => void changes.push({ ...found, promise: after ?? before });
    if (before && !after) {
      const home = homeOf(before.wording);
      const message = home ? `It has moved to ${home}, which governs other code.` : whyRemoved(present, subjects);
      note({ change: "removed", message, before: before.text });
    }
    if (!after || !is || !subjects.after) continue;
    if (!before) note({ change: "added", weakens: false, message: "It is new.", after: after.text });
    else if (subjects.before && before.wording !== after.wording) {
      const [old, now] = [wordsOf(past, subjects.before, before), wordsOf(present, subjects.after, after)];
      const message = before.id === after.id ? "Its words changed." : `Its words changed. It was ${before.id}.`;
      note({ change: "reworded", message, before: old, after: now });
    }
    for (const found of await testChanges(sides, before && was?.bound(before), is.bound(after))) note(found);
    for (const found of faultChanges(sides, (before && was?.faults(before)) ?? [], is.faults(after))) note(found);
    const accepted = is.accepted(after);
    if (accepted !== undefined && (!before || before.wording !== after.wording || was?.accepted(before) === undefined))
      note({ change: "accepted", message: "It is accepted as a deviation, and so fails no gate.", after: accepted });
  }
  return changes;
}

function standingOf(project: Project, subject: Subject): Standing {
  const lock = lockOf(project, subject);
  const [{ of }, accepted] = [bindingsOf(subject, lock), acceptancesOf(subject, lock)];
  const faults = faultLinesOf(subject, lock);
  return {
    bound: (promise) => ({ subject, tests: testsOf(subject, of.get(promise) ?? []) }),
    faults: (promise) => faultsIn(subject, faults.get(promise)),
    accepted: (promise) => accepted.get(promise) ?? (promise.waived ? "Listed in drift.yaml." : undefined),
  };
}

function whyRemoved(present: Project, { before, after }: Pair<Subject>): string {
  const fault = after && unreadablePart(present, after);
  if (fault) return `It cannot be read: ${fault}`;
  if (after)
    return after.spec ? "It is no longer in its spec." : "It is no longer in a pack that the artifact links to.";
  if (!before?.spec) return "Its artifact is gone, or cannot be read.";
  return present.isFile(before.name) ? "Its spec is still there, and is no longer read." : "Its spec is gone.";
}

/** A requirement's scenarios are part of what it demands. */
function wordsOf(project: Project, { spec }: Subject, { id, text }: Promised): string {
  const all = spec && spec.format !== "aide" && attempt(() => wordingsOf(project, spec));
  const whole = all instanceof Map ? all.get(id)?.trim() : undefined;
  return whole && whole.replace(/\s+/g, " ") !== text ? whole : text;
}
