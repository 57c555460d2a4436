// A case's name is checked against what its file declares, so that "adds (twice)" is not taken for a case of "adds".
import type { ReportCase } from "../../../runners/report.js";
import type { Declarations } from "./declarations.js";
import { plainName, splitName, type TestName } from "./names.js";

/** What runners add to the name of a parametrised test. */
const VARIANT = /\[|\(| with data set |::case_\d/;

/** The name of a test that is a function or a method. */
export function functionName(each: ReportCase, declared: Declarations): TestName {
  if (each.titled) return { parts: [...each.suites, each.name] };
  const exact = declaredName(each, declared, (parts) => [...classesOf(each), ...parts]);
  if (exact) return exact;
  // Only the source can tell a numbered case, as `test_sum_0`, from a name.
  const numbered = each.name.search(/_\d+(_|$)/);
  const isNumbered = numbered > 0 && declared.named(each.name.slice(0, numbered)).length > 0;
  return nameWithVariant(each, isNumbered ? numbered : each.name.search(VARIANT));
}

/** The name of a case that its file declares as it is reported. `within` adds the suites that the report gives apart. */
export function declaredName(
  each: ReportCase,
  declared: Declarations,
  within: (parts: string[]) => string[],
): TestName | undefined {
  const [test, ...others] = declared.named(each.name);
  if (!test) return undefined;
  const whole = [...test.suites, test.name];
  const reported = plainName(each.name);
  if (test.suites.length > 0 && others.length === 0 && plainName(...whole) === reported) return { parts: whole };
  return { parts: within(plainName(test.name) === reported ? [each.name.trim()] : splitName(each)) };
}

/** The name of a case whose variant starts at `cut`, if that is past its start. */
export function nameWithVariant(each: ReportCase, cut: number): TestName {
  if (cut <= 0) return { parts: [...classesOf(each), ...splitName(each)] };
  const parts = splitName({ ...each, name: each.name.slice(0, cut) });
  return { parts: [...classesOf(each), ...parts], variant: each.name.slice(cut) };
}

function classesOf({ classname }: ReportCase): string[] {
  return classname.split(/[.\\$]/).filter((part) => /^\p{Lu}/u.test(part));
}
