import type { Proof } from "../../../schemas/lock.js";
import type { Basis } from "../../../schemas/results.js";
import type { Project } from "../../disk/project.js";
import type { TreeFile } from "../../tree/tree-file.js";
import { type Drift, driftOf } from "../drift/drift.js";
import { acceptancesOf, bindingsOf, printTestRef } from "../promises/bindings.js";
import { lockOf, type Subject, specSubject } from "../promises/subject.js";
import { Freshness } from "./freshness.js";
import { claimsOf, type Strengthened, strengthOf } from "./strength/strength.js";
import { type Verdict, verdictOf, worst } from "./verdict.js";

export interface AssessedPromise extends Strengthened {
  id: string;
  text: string;
  proof: Proof;
  /** How it is known what its results depend on. One assumed result makes it `assumed`. */
  basis?: Basis;
  tests: string[];
  /** The note of a known deviation, which keeps it from gating. */
  accepted?: string;
  /** Why it is not proven. */
  detail?: string;
  /** It is stale, and a test failed when it last ran. */
  failedLast?: true;
}

export interface Assessment {
  drift: Drift;
  promises: AssessedPromise[];
}

export function assessSpec(project: Project, spec: TreeFile): Promise<Assessment> {
  return assess(project, specSubject(project, spec));
}

/** Is each promise proven, and has anything drifted? */
export async function assess(project: Project, subject: Subject): Promise<Assessment> {
  const promises = await assessPromises(project, subject);
  const allProven = promises.length > 0 && promises.every((promise) => promise.proof === "proven");
  return { drift: await driftOf(project, subject, lockOf(project, subject), allProven), promises };
}

export async function assessPromises(project: Project, subject: Subject): Promise<AssessedPromise[]> {
  const lock = lockOf(project, subject);
  const bindings = bindingsOf(subject, lock);
  const accepted = acceptancesOf(subject, lock);

  const assessed: AssessedPromise[] = [];
  for (const claim of claimsOf(project, subject)) {
    const { promise, tests } = claim;
    const lines = bindings.of.get(promise) ?? [];
    const verdicts: Verdict[] = [];
    for (const test of tests) verdicts.push(await verdictOf(project, subject, promise, test, tests.length === 1));
    const former = lines.find((line) => line.wording !== promise.wording);
    if (former) verdicts.push({ proof: "reworded", detail: `It was bound as: ${former.text}` });

    const { proof, detail, expired } = worst(verdicts);
    const cause = expired && (await Freshness.of(project).explain(expired, subject));
    const bases = verdicts.flatMap(({ basis }) => basis ?? []);
    const { id, text } = promise;
    assessed.push({
      id,
      text,
      proof,
      basis: bases.includes("assumed") ? "assumed" : bases[0],
      tests: tests.map(printTestRef),
      accepted: accepted.get(promise),
      detail: cause ?? detail,
      failedLast: (proof === "stale" && verdicts.some((each) => each.failedLast)) || undefined,
      ...(await strengthOf(project, claim)),
    });
  }
  return assessed;
}

export function tally(promises: readonly AssessedPromise[]): { proven: number; total: number } {
  return { proven: promises.filter((promise) => promise.proof === "proven").length, total: promises.length };
}
