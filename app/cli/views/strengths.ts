import type { Strength } from "../../../schemas/strengths.js";
import { describeFault } from "../../../src/anchor/proof/strength/faults.js";
import { describeSurvivor, type Strengthened, WEAK_REMEDY } from "../../../src/anchor/proof/strength/strength.js";
import { paint } from "../terminal.js";

export const STRENGTH_MARKS: Record<Strength, (text: string) => string> = {
  guarded: (text) => paint.green(`✓ ${text}`),
  sensitive: (text) => paint.cyan(`✓ ${text}`),
  weak: (text) => paint.red(`✗ ${text}`),
  untried: (text) => paint.dim(`· ${text}`),
};

/** What is to be said of a promise's strength, below its tests. */
export function strengthLines(promise: Strengthened): string[] {
  const { strength, strengthDetail, faults = [] } = promise;
  const written = faults.flatMap((fault) =>
    fault.lost ? [] : paint.dim(`Fault: ${fault.file}:${fault.line}, ${describeFault(fault)}`),
  );
  const lost = faults.flatMap(({ lost }) =>
    lost && !strengthDetail?.includes(lost) ? paint.yellow(`A written fault is lost: ${lost}`) : [],
  );
  const isKnown = strength !== "untried" || strengthDetail !== undefined;
  return [
    ...(strength === "weak" ? [] : written),
    ...lost,
    ...(isKnown ? [STRENGTH_MARKS[strength](strength), ...findingLines(promise)] : []),
  ];
}

export function findingLines({ strength, survived = [], strengthDetail }: Strengthened): string[] {
  return [
    ...survived.map((each) => `Its tests pass with this fault: ${describeSurvivor(each)}`),
    ...(strengthDetail ? [strengthDetail] : []),
    ...(strength === "weak" ? [paint.cyan(`→ ${WEAK_REMEDY}`)] : []),
  ];
}

export function strengthTally(totals: Partial<Record<Strength, number>>): string {
  const strengths = Object.keys(STRENGTH_MARKS) as Strength[];
  return strengths.flatMap((each) => (totals[each] ? STRENGTH_MARKS[each](`${totals[each]} ${each}`) : [])).join("  ");
}
