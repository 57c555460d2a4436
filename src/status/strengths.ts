// What `challenge` adds to the tiers.

import type { Strength } from "../../schemas/strengths.js";
import type { Subject } from "../anchor/promises/subject.js";
import type { AssessedPromise } from "../anchor/proof/assess.js";
import { describeSurvivor, WEAK_REMEDY } from "../anchor/proof/strength/strength.js";
import { count, excerpt } from "../text/phrases.js";
import { type Entry, entry } from "../tree/status-entry.js";

export function strengthEntries(subject: Subject, promises: readonly AssessedPromise[]): Entry[] {
  return promises.flatMap(({ id, text, strength, survived = [], faults = [] }, at) => {
    const where = { path: subject.spec?.path ?? subject.lockPath, line: subject.promises[at]?.line, promise: id };
    const fields = subject.spec ? where : { ...where, artifact: subject.name };
    const lost = faults.flatMap(({ lost }) =>
      lost
        ? entry(3, {
            kind: "lost-fault",
            ...fields,
            message: `A written fault of ${id} can no longer be applied: ${lost}`,
            fix: "Write it again with aide_anchor, operation fault, and drop the old one by giving its find to unbind.",
          })
        : [],
    );
    if (strength !== "weak" || !survived[0]) return lost;
    const more = survived.length > 1 ? `, and with ${count(survived.length - 1, "other fault")}` : "";
    const message = `${id} is weak: "${excerpt(text, 140)}" Its tests pass with this fault in place: ${describeSurvivor(survived[0])}${more}.`;
    return [entry(3, { kind: "weak", ...fields, strength, message, fix: WEAK_REMEDY }), ...lost];
  });
}

/** How many promises have each strength. Nothing before the first challenge. */
export function strengthTotals(
  promises: readonly { strength: Strength }[],
): Partial<Record<Strength, number>> | undefined {
  const totals: Partial<Record<Strength, number>> = {};
  for (const { strength } of promises) totals[strength] = (totals[strength] ?? 0) + 1;
  return (totals.untried ?? 0) < promises.length ? totals : undefined;
}
