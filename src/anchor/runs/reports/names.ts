// Runners join a test's suites and name in different ways, and add their own suffix to a parametrised case.

import type { TestResult } from "../../../../schemas/results.js";
import type { TestFact } from "../../../code/facts.js";
import { hasSubtestPaths } from "../../../code/languages.js";
import { Groups } from "../../../text/groups.js";
import type { ReportCase } from "./parse.js";

export type TestName = Pick<TestResult, "parts" | "variant">;

const SEPARATOR = / > | › |::/;
const SCRIPT = /\.([cm]?[jt]sx?|dart)$/;
const VARIANT = /\[|\(| with data set |::case_\d/;

/** A name with every way of joining its parts made one. */
export function plainName(...parts: string[]): string {
  return parts.join(" ").split(SEPARATOR).join(" ").replace(/\s+/g, " ").trim().normalize();
}

/** A name as a person gives it, in the spelling of its file's runner. Go writes `TestSum/two_lines`. */
export function runnerSpelling(file: string, name: string): string {
  return hasSubtestPaths(file) ? name.split(SEPARATOR).join("/").replace(/\s/g, "_") : name;
}

/** The names by which a test can be bound: whole, or less any of its leading suites. */
export function namesOf({ parts, variant }: TestName): string[] {
  const tails = parts.map((_, at) => plainName(...parts.slice(at)));
  // RSpec writes `Cart#total`, with no space before a suite that names a method.
  const method = parts.findIndex((part, at) => at > 0 && at < parts.length - 1 && /^[#.]/.test(part));
  if (method > 0) tails.push(plainName(parts.slice(0, method).join(" ") + parts.slice(method).join(" ")));
  if (!variant) return tails;
  const subtest = variant.startsWith("/") ? [variant.slice(variant.lastIndexOf("/") + 1)] : [];
  return [...tails, ...tails.map((tail) => plainName(tail + variant)), ...subtest];
}

/** Whether a name fits a pattern in which `*` is any text. */
export function fitsPattern(name: string, pattern: string): boolean {
  const [first = "", ...pieces] = pattern.split("*");
  const last = pieces.pop();
  if (last === undefined) return name === first;
  let at = first.length;
  if (!name.startsWith(first)) return false;
  for (const piece of pieces) {
    const found = name.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return name.length - last.length >= at && name.endsWith(last);
}

/** The pattern for a name as the source gives it, such as `adds %i and $b`. */
export function templatePattern(name: string): string {
  return plainName(name.replace(/%[sdifjop#$]|\$\{[^}]{0,200}\}|\$[\w.#]+/g, "*"));
}

/** The tests that one file declares. */
export class Declarations {
  readonly fixed: TestFact[];
  readonly patterns: string[];
  private readonly byName = new Groups<string, TestFact>();
  private readonly withCaseName: TestFact[];

  /** `slashed` also knows a subtest by its path, as Go does. */
  constructor(tests: readonly TestFact[], slashed = false) {
    this.fixed = tests.filter((test) => !test.dynamic || !test.name.includes("*"));
    this.patterns = tests.filter((test) => test.dynamic && test.name.includes("*")).map((test) => plainName(test.name));
    this.withCaseName = tests.filter((test) => test.caseName);
    for (const test of this.fixed) {
      const parts = [...test.suites, test.name];
      for (const name of new Set([...namesOf({ parts }), ...(slashed ? [parts.join("/")] : [])])) {
        this.byName.add(name, test);
      }
    }
  }

  /** Those that a name means, whole or as the last part after its suites. */
  named(name: string): TestFact[] {
    return this.byName.get(plainName(name)) ?? [];
  }

  /** Whether the source has a test with just these suites and this name. */
  hasExactly(parts: string[]): boolean {
    const whole = plainName(...parts);
    return this.named(whole).some(({ suites, name }) => plainName(...suites, name) === whole);
  }

  /** The methods of a class to which a case may belong that is listed under a display name alone. */
  displayedAs(name: string, classname: string): TestFact[] {
    if (this.withCaseName.length === 0 || this.named(name.split(/[[(]/)[0] ?? "").length > 0) return [];
    const fitting = this.withCaseName.filter(
      ({ caseName = "", suites }) => fitsPattern(name, caseName) && classname.split(/[.$]/).at(-1) === suites.at(-1),
    );
    const exact = fitting.filter(({ caseName }) => caseName === name);
    return exact.length > 0 ? exact : fitting;
  }

  /** The example that RSpec gives this full description. It joins some titles with a space, and others with none. */
  described(description: string): TestFact | undefined {
    const squeeze = (text: string): string => plainName(text).replaceAll(" ", "");
    const words = plainName(description).split(" ").slice(-100);
    return words
      .flatMap((_, at) => this.byName.get(words.slice(at).join(" ")) ?? [])
      .find(({ suites, name }) => fitsPattern(squeeze(description), squeeze([...suites, name].join(""))));
  }

  names(): Iterable<string> {
    return this.byName.keys();
  }

  /** Whether a test whose name is made at run time could have this one. */
  mayName(name: string): boolean {
    return this.patterns.some((pattern) => fitsPattern(plainName(name), pattern));
  }
}

/** The parts of a case's name as far as the report alone tells them. */
export function splitName({ name, classname, suites }: ReportCase): string[] {
  // Jest's reporter joins suites and name with a space, and gives only the outermost suite apart.
  const outer = suites.at(-1);
  if (outer && classname === name && name.startsWith(`${outer} `)) return [outer, name.slice(outer.length + 1)];
  return name.split(SEPARATOR).map((part) => part.trim());
}

/** A case's name, checked against what its file declares, so that "adds (twice)" is not taken for a case of "adds". */
export function nameCase(each: ReportCase, file: string, declared: Declarations): TestName {
  const example =
    file.endsWith(".rb") && declared.described(each.titled ? [...each.suites, each.name].join(" ") : each.name);
  if (example && !example.dynamic) return { parts: [...example.suites, example.name] };
  if (each.titled) return { parts: [...each.suites, each.name] };
  if (example) return { parts: [each.name.slice(0, -example.name.length).trim(), example.name] };
  const isScript = SCRIPT.test(file);
  const isFileLike = (name: string): boolean => /^(test|pytest|undefined)?$/.test(name) || SCRIPT.test(name);
  const classes = each.classname === each.name || isFileLike(each.classname) ? [] : each.classname.split(SEPARATOR);
  const around = isScript
    ? classes.length > 0
      ? classes
      : each.suites.filter((suite) => each.classname === "test" || !isFileLike(suite))
    : [];
  const owner = isScript ? [] : each.classname.split(/[.\\$]/).filter((part) => /^\p{Lu}/u.test(part));
  const withContext = (parts: string[]): string[] =>
    parts[0] === around[0] && parts.length > 1 ? parts : [...around, ...owner, ...parts];

  // Mocha lists a hook that failed as a test. It takes its suite with it.
  if (isScript && each.status === "failed" && /^"(before|after) (all|each)" hook/.test(each.name))
    return { parts: classes };

  const [declaration, ...others] = declared.named(each.name);
  if (declaration && !hasSubtestPaths(file)) {
    const whole = [...declaration.suites, declaration.name];
    const isWhole = declaration.suites.length > 0 && plainName(...whole) === plainName(each.name);
    return {
      parts:
        isWhole && others.length === 0
          ? whole
          : withContext(plainName(declaration.name) === plainName(each.name) ? [each.name.trim()] : splitName(each)),
    };
  }
  const cut = isScript ? -1 : hasSubtestPaths(file) ? each.name.indexOf("/") : variantStart(each.name, declared);
  if (cut <= 0) return { parts: withContext(splitName(each)) };
  return { parts: withContext(splitName({ ...each, name: each.name.slice(0, cut) })), variant: each.name.slice(cut) };
}

function variantStart(name: string, declared: Declarations): number {
  // `parameterized` numbers its cases as test_sum_0, which only the source can tell from a name.
  const numbered = name.search(/_\d+(_|$)/);
  return numbered > 0 && declared.named(name.slice(0, numbered)).length > 0 ? numbered : name.search(VARIANT);
}
