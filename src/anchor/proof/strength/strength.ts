// Whether a promise's tests fail when it is broken, as far as that is known.
import type { Finding, Strength, Survivor } from "../../../../schemas/strengths.js";
import type { Project } from "../../../disk/project.js";
import { bindingsOf, testsOf } from "../../promises/bindings.js";
import { lockOf, type Subject } from "../../promises/subject.js";
import { describeFault, faultLinesOf, faultsIn, type PlacedFault, place } from "./faults.js";
import { type Claim, findingOf } from "./store.js";

export interface Strengthened {
  strength: Strength;
  /** The faults with which a weak promise's tests passed. */
  survived?: Survivor[];
  /** Why a challenge left it untried, or why its tests missed a fault. */
  strengthDetail?: string;
  faults?: PlacedFault[];
}

export const WEAK_REMEDY =
  "Make a bound test fail with that edit in place, or bind one that does. Then run `intentree challenge`.";

/** One for each of the subject's promises. */
export function claimsOf(project: Project, subject: Subject): Claim[] {
  const lock = lockOf(project, subject);
  const [{ of }, faults] = [bindingsOf(subject, lock), faultLinesOf(subject, lock)];
  return subject.promises.map((promise) => ({
    subject,
    promise,
    tests: testsOf(subject, of.get(promise) ?? []),
    faults: faultsIn(subject, faults.get(promise)),
  }));
}

export async function strengthOf(project: Project, claim: Claim): Promise<Strengthened> {
  return withFinding(project, claim, claim.tests.length > 0 ? await findingOf(project, claim) : undefined);
}

export function withFinding(project: Project, claim: Claim, finding: Finding | undefined): Strengthened {
  const faults = claim.faults.map((fault) => place(project, fault));
  // A reformat expires no finding, and yet can move a fault or take its text away.
  const lost = faults.find((fault) => fault.lost)?.lost;
  const moved = (each: Survivor): Survivor => ({
    ...each,
    line: faults.find((fault) => fault.file === each.file && describeFault(fault) === each.edit)?.line ?? each.line,
  });
  const holds = finding && !(lost && finding.strength === "guarded");
  return {
    strength: holds ? finding.strength : "untried",
    survived: finding?.survived?.map(moved),
    strengthDetail: holds ? finding.reason : undefined,
    faults: faults.length > 0 ? faults : undefined,
  };
}

/** As in "cart.js:7, `>` becomes `<`". */
export function describeSurvivor({ file, line, edit }: Survivor): string {
  return `${file}:${line}, ${edit}`;
}
