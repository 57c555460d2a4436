import type { TestResult } from "../../../schemas/results.js";
import { type Declarations, plainName } from "../junit/names.js";

const SEVERITY: TestResult["status"][] = ["passed", "skipped", "ambiguous", "failed"];

const familyOf = (result: TestResult): string => plainName(...result.parts);
const identityOf = (result: TestResult): string => familyOf(result) + (result.variant ?? "");

/**
 * One file's results after a run that may have left some of its tests out. `complete` says that the run left out no
 * case of a parametrised test that it ran.
 */
export function mergeResults(
  old: readonly TestResult[],
  ran: readonly TestResult[],
  declared: Declarations,
  complete: boolean,
): TestResult[] {
  const merged = new Map<string, TestResult>();
  for (const result of ran) {
    const twin = merged.get(identityOf(result));
    if (!twin || SEVERITY.indexOf(result.status) > SEVERITY.indexOf(twin.status))
      merged.set(identityOf(result), result);
  }
  const [now] = ran;
  const families = new Set(ran.map(familyOf));
  const suites = new Set(ran.flatMap(({ parts }) => parts.map((_, length) => plainName(...parts.slice(0, length)))));
  const lastRun = ran.reduce((latest, result) => Math.max(latest, result.at), 0);

  for (const before of old) {
    const after = merged.get(identityOf(before));
    const sameCode = before.digest === now?.digest;
    let keep: boolean;
    if (before.at > (after?.at ?? lastRun)) {
      keep = true;
    } else if (after) {
      // A filter, as in `vitest -t`, reports the tests that it leaves out as skipped.
      keep = after.status === "skipped" && sameCode && !complete;
    } else if (suites.has(familyOf(before)) && declared.named(familyOf(before)).length === 0) {
      // The file or suite had failed to load, and now it has run.
      keep = false;
    } else if (families.has(familyOf(before))) {
      keep = !complete && before.print === now?.print;
    } else {
      keep = sameCode || declared.named(before.parts.at(-1) ?? "").length > 0;
    }
    if (keep) merged.set(identityOf(before), before);
  }
  return [...merged.values()];
}
