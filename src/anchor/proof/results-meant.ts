// Which of a file's results a binding means.
import type { TestResult } from "../../../schemas/results.js";
import type { TestFact } from "../../code/facts.js";
import { type Declarations, isTemplate } from "../runs/reports/declarations.js";
import { fitsPattern, isHookTitle, plainName } from "../runs/reports/names.js";
import { type Index, indexOf, partsOfTest, suiteNamed, testsNamed } from "./results-named.js";

interface Meant {
  matched: readonly TestResult[];
  /** Results of the file or of a suite around them. One that fails to load takes its tests with it. */
  enclosing: TestResult[];
  /** Whether the source has a test or a suite of that name. */
  isDeclared: boolean;
  /** A whole file, a suite, a shared name or a list of parameters means several cases. This names one that has not run. */
  firstUnrun(): string | undefined;
}

/** With no name, the whole file is meant. A name is a test's, or else a template's, or else a suite's. */
export function meantBy(name: string | undefined, all: readonly TestResult[], declared: Declarations): Meant {
  const index = indexOf(all);
  let { tests, matched } =
    name === undefined ? { tests: declared.tests, matched: all } : testsNamed(name, all, declared);
  let counted = name === undefined || tests.length > 1 || tests[0]?.cases ? index : undefined;
  if (name !== undefined && matched.length === 0 && tests.length === 0) {
    ({ tests, matched } = suiteNamed(name, all, declared));
    counted = indexOf(matched);
  }
  const fixed = tests.filter((test) => !isTemplate(test));

  // A suite whose set-up fails may report none of its tests.
  const names = [...matched.map(({ parts }) => parts), ...fixed.map(partsOfTest)];
  const around = [[], ...names.flatMap((parts) => parts.map((_, length) => parts.slice(0, length)))];
  const enclosing = [...new Set(around.map((parts) => plainName(...parts)))]
    .flatMap((suite) => index.whole.get(suite) ?? [])
    .filter((result) => declared.named(plainName(...result.parts)).length === 0);
  // A suite whose title is made at run time is known only by its pattern.
  const generated = tests.flatMap(({ dynamic, suites }) =>
    dynamic ? suites.map((_, at) => plainName(...suites.slice(0, at + 1))) : [],
  );
  const hooks = generated.length > 0 ? all.filter(({ variant }) => isHookTitle(variant)) : [];
  enclosing.push(...hooks.filter(({ parts }) => generated.some((suite) => fitsPattern(plainName(...parts), suite))));
  return { matched, enclosing, isDeclared: tests.length > 0, firstUnrun: () => counted && firstUnrun(fixed, counted) };
}

function firstUnrun(meant: readonly TestFact[], index: Index): string | undefined {
  const expected = new Map<string, Map<string, number>>();
  for (const { name, suites, cases = 1 } of meant)
    expected.set(name, (expected.get(name) ?? new Map<string, number>()).set(plainName(...suites), cases));
  const hasRun = (name: string, bySuite: Map<string, number>): boolean =>
    (index.byName.get(plainName(name))?.length ?? 0) >= [...bySuite.values()].reduce((sum, cases) => sum + cases);
  return [...expected].find(([name, bySuite]) => !hasRun(name, bySuite))?.[0];
}
