import type { Proof } from "../../../schemas/lock.js";
import type { Basis, TestResult } from "../../../schemas/results.js";
import { languageOf } from "../../code/languages.js";
import type { Project } from "../../disk/project.js";
import { attempt } from "../../text/failure.js";
import { printTestRef, type TestRef } from "../promises/bindings.js";
import type { Promised, Subject } from "../promises/subject.js";
import { declarationsOf } from "../runs/reports/declarations.js";
import { resultsOf } from "../runs/store.js";
import { Freshness } from "./freshness.js";
import { meantBy } from "./results-meant.js";
import { voidUntil } from "./rewordings.js";

export interface Verdict {
  proof: Proof;
  /** Why it is not proven. */
  detail?: string;
  /** How the inputs of its result are known, where it has one. */
  basis?: Basis;
  /** For a stale proof: a result that no longer holds. */
  expired?: TestResult;
  /** For a stale proof: the test failed when it last ran. */
  failedLast?: boolean;
}

/** The worst first. A rewording cannot hide a failure. */
const ORDER: Proof[] = ["failing", "reworded", "missing", "stale", "unrun", "proven"];

export function worst(verdicts: readonly Verdict[]): Verdict {
  return verdicts.toSorted((a, b) => ORDER.indexOf(a.proof) - ORDER.indexOf(b.proof))[0] ?? { proof: "unbound" };
}

/** What one of a promise's tests says of the code as it is now. Its `only` test need not be named to say that it has not run. */
export async function verdictOf(
  project: Project,
  subject: Subject,
  promise: Promised,
  test: TestRef,
  only: boolean,
): Promise<Verdict> {
  const { file, name } = test;
  const label = printTestRef(test);
  const unrun: Verdict = { proof: "unrun", detail: only ? undefined : `${label} has no result yet.` };
  if (!project.isFile(file)) return { proof: "missing", detail: `${file} is gone.` };
  const freshness = Freshness.of(project);
  const all = resultsOf(freshness.results, file);
  if (all.length === 0) return unrun;

  const { matched, enclosing, isDeclared, firstUnrun } = meantBy(name, all, await declarationsOf(project, file));
  const failures = [...matched, ...enclosing].filter((result) => result.status === "failed");
  for (const failure of failures) {
    if (!(await freshness.holds(failure, subject))) continue;
    const detail = `${label} failed${failure.message ? `: ${failure.message}` : "."}`;
    return { proof: "failing", detail, basis: freshness.basisOf(failure) };
  }

  const known = matched.length > 0 ? matched : failures;
  if (known.length === 0) {
    const last = all.reduce((latest, result) => (result.at > latest.at ? result : latest));
    const ranNow = !last.doubt && (await freshness.ranOnThisCode(last, subject));
    const isThere = isDeclared || (!languageOf(file) && isWordOf(project, file, name ?? ""));
    return ranNow && !isThere ? { proof: "missing", detail: `${file} ran, and has no test "${name}".` } : unrun;
  }
  const basis = known.every((result) => freshness.basisOf(result) === "observed") ? "observed" : "assumed";
  for (const result of known) {
    if (await freshness.holds(result, subject)) continue;
    return { proof: "stale", basis, expired: result, failedLast: failures.length > 0 };
  }
  if (known.some(({ at }) => at <= voidUntil(project, subject, promise)))
    return { proof: "stale", basis, detail: "It was reworded and bound again since the run." };
  const unclear = matched.find((result) => result.status === "ambiguous");
  if (unclear) return { proof: "unrun", basis, detail: `${label} is ambiguous: ${unclear.message}` };
  const skipped = matched.find((result) => result.status === "skipped");
  if (skipped) {
    const part = name && matched.length === 1 ? "" : " in part";
    const what = skipped.message ? `counts as skipped${part}. ${skipped.message}` : `was skipped${part}.`;
    return { proof: "unrun", basis, detail: `${label} ${what}` };
  }

  const absent = firstUnrun();
  return absent
    ? { proof: "unrun", basis, detail: `${file}::${absent} has not run in full.` }
    : { proof: "proven", basis };
}

/** In a language that is not parsed here, this is the only sign that a test is still in its file. */
function isWordOf(project: Project, file: string, name: string): boolean {
  const text = attempt(() => project.readText(file));
  return typeof text === "string" && text.split(/[^\p{L}\d_]+/u).includes(name.split("::").at(-1) ?? name);
}
