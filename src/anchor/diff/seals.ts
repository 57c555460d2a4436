// A seal says that a change was reviewed. One made along with the change must not hide it from whoever reads that change.

import type { Project } from "../../disk/project.js";
import { pastOf } from "../../git/past.js";
import type { Change } from "../../tree/drift.js";
import { driftOf } from "../drift/drift.js";
import { reviewedState, sealLines } from "../drift/reviewed-state.js";
import { lockOf } from "../promises/subject.js";
import { subjectPairs } from "./diff.js";

export interface NewSeal {
  /** A spec's path, or an artifact's name. */
  spec: string;
  note?: string;
  /** What differs from the base in the spec and its code. */
  changes: Change[];
}

/** The seals made since `base`, of specs and artifacts that were there then. With `only`, that one's alone. */
export async function newSeals(present: Project, base: string, only?: string): Promise<NewSeal[]> {
  const past = await pastOf(present, base);
  const seals: NewSeal[] = [];
  for (const { before, after } of await subjectPairs({ past, present })) {
    if (!before || !after || (only ?? after.name) !== after.name || !past.changes.has(after.lockPath)) continue;
    const [old, lock] = [await past.read(() => lockOf(past, before)), lockOf(present, after)];
    const isSame = JSON.stringify([old.seal, old.file]) === JSON.stringify([lock.seal, lock.file]);
    if (lock.seal.length === 0 || isSame) continue;
    const lines = await past.read(async () => {
      const state = await reviewedState(past, before, old);
      return sealLines(before, { ...state, room: Number.POSITIVE_INFINITY }, "");
    });
    const { changes } = await driftOf(present, after, { ...lock, ...lines }, false);
    if (changes.length > 0) seals.push({ spec: after.name, note: lock.seal[0]?.seal || undefined, changes });
  }
  return seals;
}
