import type { TestResult } from "../../../schemas/results.js";
import type { Declarations } from "./reports/declarations.js";
import { plainName } from "./reports/names.js";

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
  const names = new Set(ran.map(({ parts }) => parts.at(-1)));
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
      const leftOut = after.status === "skipped" && sameCode && !complete;
      // The same report is no clearer once the other file that it could be from is gone.
      keep = leftOut || (before.status === "ambiguous" && before.at === after.at && sameCode);
    } else if (suites.has(familyOf(before)) && declared.named(familyOf(before)).length === 0) {
      // The file or suite had failed to load, and now it has run.
      keep = false;
    } else if (families.has(familyOf(before))) {
      keep = !complete && before.print === now?.print;
    } else if (names.has(before.parts.at(-1)) && !declared.hasExactly(before.parts)) {
      // The test has run under other suites, as after a rename. Kept, its old result would be stale for good.
      keep = sameCode && !complete && (before.run === now?.run || before.status !== "passed");
    } else {
      keep = sameCode || declared.named(before.parts.at(-1) ?? "").length > 0;
    }
    if (keep) merged.set(identityOf(before), before);
  }
  return [...merged.values()];
}
