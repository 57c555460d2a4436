// The answer to a write that says what changed and what is next, for a caller who has the spec already.
import type { Proof } from "../schemas/lock.js";
import { promiseNamed } from "../src/anchor/locks/writer.js";
import type { Subject } from "../src/anchor/promises/subject.js";
import { type AssessedPromise, type Assessment, tally } from "../src/anchor/proof/assess.js";
import { attempt } from "../src/text/failure.js";

export interface ShortAnswer {
  /** `tests` and `faults` count what each promise has now. */
  changed: { id: string; proof: Proof; tests: number; faults: number }[];
  proofs: ReturnType<typeof tally>;
  drift: Pick<Assessment["drift"], "state">;
  next_step?: string;
}

/** `named` are the promises as the call gave them. */
export function shortAnswer(subject: Subject, { promises, drift }: Assessment, named: string[]): ShortAnswer {
  // `unbind` also takes the id of a promise that is gone.
  const ids = new Set(named.map((given) => attempt(() => promiseNamed(subject, given).id)));
  const changed = promises.filter(({ id }) => ids.has(id));
  return {
    changed: changed.map(({ id, proof, tests, faults = [] }) => ({
      id,
      proof,
      tests: tests.length,
      faults: faults.length,
    })),
    proofs: tally(promises),
    drift: { state: drift.state },
    next_step: nextStep(promises, changed),
  };
}

function nextStep(all: AssessedPromise[], changed: AssessedPromise[]): string | undefined {
  const lost = all.flatMap(({ id, faults = [] }) => faults.flatMap(({ lost, find }) => (lost ? [{ id, find }] : [])));
  const reworded = all.filter(({ proof }) => proof === "reworded").map(({ id }) => id);
  const needsRun = all.some(({ proof }) => proof === "unrun" || proof === "stale");
  const needsChallenge = changed.some(({ faults, strength }) => faults?.length && strength === "untried");
  const commands = [needsRun && "`intentree verify --stale`", needsChallenge && "`intentree challenge`"].filter(
    Boolean,
  );
  const steps = [
    lost[0] &&
      `A fault of ${lost[0].id} no longer fits the code: write another, and unbind with find ${JSON.stringify(lost[0].find)}.`,
    reworded.length > 0 && `Bind what was reworded again: ${reworded.slice(0, 10).join(", ")}.`,
    commands.length > 0 && `Run ${commands.join(", then ")}.`,
  ];
  return steps.filter(Boolean).join(" ") || undefined;
}
