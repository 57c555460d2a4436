// A run that went wrong proves nothing, and nor does any earlier result that it should have renewed.
import type { Results, TestResult } from "../../../schemas/results.js";
import { isWithin } from "../../text/paths.js";
import { resultsOf } from "./store.js";

/** How one command's run ended. */
export interface Ending {
  id: string;
  folder: string;
  /** The test files that it was asked to run, if not all. */
  only?: ReadonlySet<string>;
  /** The test files that its reports name. */
  reported: ReadonlySet<string>;
  /** What went wrong, as in "`npm test` exited with 1". */
  fault?: string;
}

export function voidResults(
  merged: Results,
  before: Results,
  renewed: ReadonlySet<TestResult>,
  endings: readonly Ending[],
  configured: ReadonlySet<string>,
): Results {
  const after = { ...merged, files: { ...merged.files }, uses: { ...merged.uses } };
  for (const file of Object.keys(before.files)) {
    const earlier = resultsOf(before, file).flatMap(({ use }) => before.uses[use]?.by ?? []);
    const owners = new Set(earlier.filter((id) => configured.has(id)));
    const isReported = endings.some(({ reported }) => reported.has(file));
    for (const { id, folder, only, reported, fault } of endings) {
      // No one knows which command should renew a result that was recorded from a report.
      const mayOwn =
        owners.size === 0 && fault !== undefined && (isReported ? reported.has(file) : isWithin(file, folder));
      if (!(owners.has(id) || mayOwn) || (only && !only.has(file) && !reported.has(file))) continue;
      const doubt = fault
        ? `${fault} and did not report this test.`
        : "The last run of its command left this test out.";
      // Where two commands run a file, one's pass does not make up for the other's crash.
      const isLost = (result: TestResult): boolean => !renewed.has(result) || (!!fault && !reported.has(file));
      after.files[file] = resultsOf(after, file).map((result) => {
        if (!isLost(result) || result.status !== "passed") return result;
        const use = after.uses[result.use];
        if (use && owners.has(id) && !use.by.includes(id)) after.uses[result.use] = { ...use, by: [...use.by, id] };
        return { ...result, doubt };
      });
    }
  }
  return after;
}
