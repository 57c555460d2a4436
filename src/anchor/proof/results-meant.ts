// Which of a file's results a binding means.
import type { TestResult } from "../../../schemas/results.js";
import type { TestFact } from "../../code/facts.js";
import type { Declarations } from "../runs/reports/declarations.js";
import { fitsPattern, namesOf, plainName, templatePattern } from "../runs/reports/names.js";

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
  let matched = name === undefined ? all : resultsNamed(name, index, all, declared);
  let tests = name === undefined ? declared.fixed : declared.named(name);
  let counted = name === undefined || tests.length > 1 || tests[0]?.cases ? index : undefined;
  if (name !== undefined && matched.length === 0 && tests.length === 0) {
    tests = declared.fixed.filter(({ suites }) => suitesNamed(name, suites).length > 0);
    matched = resultsInSuite(name, all, tests);
    counted = indexOf(matched);
  }

  // A suite whose set-up fails may report none of its tests.
  const names = [...matched.map(({ parts }) => parts), ...tests.map((test) => [...test.suites, test.name])];
  const around = [[], ...names.flatMap((parts) => parts.map((_, length) => parts.slice(0, length)))];
  const enclosing = [...new Set(around.map((parts) => plainName(...parts)))]
    .flatMap((suite) => index.whole.get(suite) ?? [])
    .filter((result) => declared.named(plainName(...result.parts)).length === 0);
  return { matched, enclosing, isDeclared: tests.length > 0, firstUnrun: () => counted && firstUnrun(tests, counted) };
}

function firstUnrun(meant: readonly TestFact[], index: Index): string | undefined {
  const expected = new Map<string, Map<string, number>>();
  for (const { name, suites, cases = 1 } of meant)
    expected.set(name, (expected.get(name) ?? new Map<string, number>()).set(plainName(...suites), cases));
  const hasRun = (name: string, bySuite: Map<string, number>): boolean =>
    (index.byName.get(plainName(name))?.length ?? 0) >= [...bySuite.values()].reduce((sum, cases) => sum + cases);
  return [...expected].find(([name, bySuite]) => !hasRun(name, bySuite))?.[0];
}

function resultsNamed(name: string, index: Index, all: readonly TestResult[], declared: Declarations): TestResult[] {
  const exact = index.byName.get(plainName(name));
  const pattern = templatePattern(name);
  // A template, as in `it.each(…)("adds %i")`, stands for all its cases.
  const isTemplate = pattern.includes("*") && declared.patterns.some((each) => pattern.endsWith(each));
  if (exact || !isTemplate) return exact ?? [];
  const generated = all.filter(({ parts }) => declared.named(parts.at(-1) ?? "").length === 0);
  return generated.filter((result) => namesOf(result).some((each) => fitsPattern(each, pattern)));
}

/** The whole names of those of a test's suites that a name means. */
function suitesNamed(name: string, suites: readonly string[]): string[] {
  const paths = suites.map((_, at) => suites.slice(0, at + 1));
  return paths.filter((parts) => namesOf({ parts }).includes(plainName(name))).map((parts) => plainName(...parts));
}

function resultsInSuite(name: string, all: readonly TestResult[], tests: readonly TestFact[]): TestResult[] {
  // Some reports join suites and name with spaces, so that only the source tells where a suite's name ends.
  const starts = [...new Set(tests.flatMap(({ suites }) => suitesNamed(name, suites)))].map((suite) => `${suite} `);
  const isJoined = (parts: string[]): boolean => {
    const apart = plainName(...parts.slice(0, -1));
    return starts.some((start) => plainName(...parts).startsWith(start) && apart.length < start.length);
  };
  return all.filter(({ parts }) => suitesNamed(name, parts.slice(0, -1)).length > 0 || isJoined(parts));
}

interface Index {
  byName: Map<string, TestResult[]>;
  /** By the whole name alone. */
  whole: Map<string, TestResult[]>;
}

// The loaded results stay the same objects until their file changes, so these last across calls.
const indexes = new WeakMap<object, Index>();

function indexOf(results: readonly TestResult[]): Index {
  const known = indexes.get(results);
  if (known) return known;
  const index: Index = { byName: new Map(), whole: new Map() };
  const add = (groups: Map<string, TestResult[]>, name: string, result: TestResult): void => {
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name)?.push(result);
  };
  for (const result of results) {
    for (const name of new Set(namesOf(result))) add(index.byName, name, result);
    add(index.whole, plainName(...result.parts), result);
  }
  indexes.set(results, index);
  return index;
}
