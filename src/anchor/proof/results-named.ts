// Finds the results of a test or a suite by its name, however a report has joined the parts of that name.
import type { TestResult } from "../../../schemas/results.js";
import type { TestFact } from "../../code/facts.js";
import { Groups } from "../../text/groups.js";
import type { Declarations } from "../runs/reports/declarations.js";
import { fitsPattern, namesOf, plainName, templatePattern } from "../runs/reports/names.js";

/** The tests in the source that a name means, and their results. */
interface Found {
  tests: readonly TestFact[];
  matched: readonly TestResult[];
}

/** Some reports join suites with spaces. So results are also found by the whole name that the source gives a test. */
export function testsNamed(name: string, all: readonly TestResult[], declared: Declarations): Found {
  const { byName, whole } = indexOf(all);
  const exact = byName.get(plainName(name)) ?? [];
  const pattern = templatePattern(name);
  // A template, as in `it.each(…)("adds %i")`, stands for all its cases.
  const mayBeTemplate = exact.length === 0 && pattern.includes("*");
  const isMeant = isSpellingOf(name);
  const tests = mayBeTemplate
    ? declared.tests.filter((test) => namesOf({ parts: partsOfTest(test) }).some(isMeant))
    : declared.named(name);
  // Every report keeps a written name apart from its suites, so that name alone has found them all.
  const inSuites = tests.filter((test) => mayBeTemplate || plainName(test.name) !== plainName(name));
  const patterns = inSuites.filter(({ dynamic }) => dynamic).map((test) => joined(partsOfTest(test)));
  if (mayBeTemplate && declared.patterns.some((each) => pattern.endsWith(each))) patterns.push(joined([pattern]));

  const owners = [...tests];
  for (const test of declared.tests) {
    const cases = test.dynamic ? casesNamed(name, partsOfTest(test)) : [];
    if (cases.length > 0) owners.push(test);
    patterns.push(...cases);
  }

  const isGenerated = ({ parts }: TestResult): boolean =>
    declared.named(parts.at(-1) ?? "").length === 0 ||
    (owners.some((test) => test.name === parts.at(-1)) && !declared.hasExactly(parts));
  const fits = (result: TestResult): boolean =>
    namesOf(result).some((each) => patterns.some((one) => fitsPattern(joined([each]), one))) && isGenerated(result);
  const written = inSuites.flatMap((test) => whole.get(plainName(...partsOfTest(test))) ?? []);
  return { tests, matched: [...new Set([...exact, ...written, ...(patterns.length > 0 ? all.filter(fits) : [])])] };
}

/** A result that may be of the suite is counted, since one that is left out could be a failure. */
export function suiteNamed(name: string, all: readonly TestResult[], declared: Declarations): Found {
  const isMeant = isSpellingOf(name);
  const pathsMeant = (suites: readonly string[]): string[][] =>
    suites.map((_, at) => suites.slice(0, at + 1)).filter((parts) => namesOf({ parts }).some(isMeant));
  const tests = declared.tests.filter(({ suites }) => pathsMeant(suites).length > 0);
  const cases = declared.tests.flatMap(({ dynamic, suites }) =>
    dynamic ? suites.flatMap((_, at) => casesNamed(name, suites.slice(0, at + 1))) : [],
  );
  const starts = [...new Set([...tests.flatMap(({ suites }) => pathsMeant(suites).map(joined)), ...cases])];
  const inside = new Set(tests);
  const others = declared.tests.filter((test) => !inside.has(test));
  const otherSuites = new Set(others.map(({ suites }) => joined(suites)));
  const otherTests = new Set(others.map((test) => joined(partsOfTest(test))));
  for (const test of tests) otherTests.delete(joined(partsOfTest(test)));

  // Where the report has joined the suites, only the source tells where the name of one ends.
  const isInside = (parts: readonly string[]): boolean => {
    const [whole, apart] = [joined(parts), joined(parts.slice(0, -1))];
    const isBelow = (start: string): boolean => [" ", "#", "."].some((next) => fitsPattern(whole, `${start}${next}*`));
    const isBeside = (start: string): boolean => otherSuites.has(apart) && fitsPattern(apart, `${start}*`);
    return !otherTests.has(whole) && starts.some((start) => isBelow(start) && !isBeside(start));
  };
  // A report may put more before the outermost suite, as RSpec does with the modules around a class.
  const firstWord = (text: string): string | undefined => plainName(text).split(/[ #.]/)[0];
  const outermost = new Set(declared.tests.map((test) => firstWord(partsOfTest(test)[0] ?? "")));
  const asInSource = (parts: readonly string[]): readonly string[] => {
    const first = parts.findIndex((part) => outermost.has(firstWord(part)));
    return first > 0 ? parts.slice(first) : parts;
  };
  return {
    tests,
    matched: all.filter(({ parts }) => pathsMeant(parts.slice(0, -1)).length > 0 || isInside(asInSource(parts))),
  };
}

/** The whole names that a name has if it is one case of the end of this path, as `size 7` is of `cart > size *`. */
function casesNamed(name: string, parts: readonly string[]): string[] {
  return parts.flatMap((_, at) => {
    const tail = plainName(...parts.slice(at));
    const isCase = tail.includes("*") && fitsPattern(plainName(name), tail);
    return isCase ? joined([...parts.slice(0, at), name]) : [];
  });
}

/** Whether a name in the source is the one that a binding gives, as it is or as a template. */
function isSpellingOf(name: string): (inSource: string) => boolean {
  const spellings = [plainName(name), templatePattern(name)];
  return (inSource) => spellings.includes(inSource);
}

export function partsOfTest({ suites, name }: TestFact): string[] {
  return [...suites, name];
}

/** RSpec puts no space before a suite that names a method. */
function joined(parts: readonly string[]): string {
  return plainName(...parts).replace(/ (?=[#.])/g, "");
}

export interface Index {
  byName: Groups<string, TestResult>;
  /** By the whole name alone. */
  whole: Groups<string, TestResult>;
}

// The loaded results stay the same objects until their file changes, so these last across calls.
const indexes = new WeakMap<object, Index>();

export function indexOf(results: readonly TestResult[]): Index {
  const known = indexes.get(results);
  if (known) return known;
  const index: Index = { byName: new Groups(), whole: new Groups() };
  for (const result of results) {
    for (const name of new Set(namesOf(result))) index.byName.add(name, result);
    index.whole.add(plainName(...result.parts), result);
  }
  indexes.set(results, index);
  return index;
}
