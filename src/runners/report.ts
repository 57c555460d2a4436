// What a runner's report says, whatever its format.
import { excerpt } from "../text/phrases.js";

export type CaseStatus = "passed" | "skipped" | "failed";

export interface ReportCase {
  name: string;
  classname: string;
  /** The names of the suites around it, outermost first. */
  suites: string[];
  file?: string;
  status: CaseStatus;
  message?: string;
  /** It failed, and a later case of the same name passed. That may be a retry, or another test, or `go test -count`. */
  retried?: true;
  /** It stands for a suite, which may be a test with subtests. */
  isSuite?: true;
  /** It stands for all tests of its file or package, which did not load or compile. */
  whole?: true;
  /** Its suites and name are the author's own titles, already apart. */
  titled?: true;
  /** A Python doctest, whose class and name spell out a module that need not be a test file. */
  isDoctest?: true;
  /** The Cargo target that it ran in. */
  target?: CargoTarget;
}

export interface CargoTarget {
  /** The name of its crate. For a failed build, that of its package. Empty where the output does not tell. */
  crate: string;
  /** Its first source file, from its package. None for doc tests, or for a package as a whole. */
  root?: string;
  /** The unit tests that ran last before it, which are as a rule of its own package. */
  after?: CargoTarget;
}

export interface Report {
  cases: ReportCase[];
  /** Where it was read from. */
  path?: string;
  /** Its command may have tried failed tests again. */
  retries?: boolean;
  /** Written by Node's own JUnit reporter, which names no classes and, in Node 20, no files. */
  fromNode?: boolean;
  /** How many tests Node counts as failed or cancelled. It writes a test with subtests as a suite, less its own failure. */
  failures?: number;
  /** The latest that the run can have started, where the report gives a time with its zone. */
  startedBy?: number;
  /** The same from a time with no zone, read as local time. */
  localStart?: number;
  /** The longest time that the report shows the run to have taken. */
  durationMs?: number;
}

/** A report that ends early. The part that is missing may hold a failure. */
export const CUT_OFF = "cut off";

/** A failure's message as one short line. */
export function briefly(message: unknown): string | undefined {
  return (typeof message === "string" && excerpt(withoutColours(message.slice(0, 1000)), 200)) || undefined;
}

function withoutColours(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's escape
  return text.replace(/\x1b(?:\[[\d;]*[A-Za-z]|\(B)/g, "");
}

/** Sets `retried`. A case that has only a number, as Gradle lists parameters, may be another method's. */
export function markRetries(cases: readonly ReportCase[]): void {
  const passLater = new Set<string>();
  for (const each of cases.toReversed()) {
    const identity = JSON.stringify([each.file, each.classname, each.suites, each.name]);
    if (each.status === "passed" && !each.name.startsWith("[")) passLater.add(identity);
    if (each.status === "failed" && passLater.has(identity)) each.retried = true;
  }
}

/** A runner's output as lines, less what a terminal or a log adds to them. */
export function plainLines(output: string): string {
  return withoutColours(output)
    .split("\n")
    .map((line) => line.trimEnd())
    .join("\n");
}

/**
 * The JSON object that holds `key`. A script's own output may stand before and after it, and then it has to start as
 * its runner starts it.
 */
export function jsonIn(text: string, key: string, start: RegExp): Record<string, unknown> | typeof CUT_OFF | undefined {
  const found = text.search(start);
  const at = found < 0 && /^\s*\{/.test(text) && text.includes(`"${key}":`) ? text.indexOf("{") : found;
  if (at < 0) return undefined;
  const line = text.slice(at, (text.indexOf("\n", at) + 1 || text.length + 1) - 1);
  for (const candidate of [line, text.slice(at)]) {
    try {
      return JSON.parse(candidate.slice(0, candidate.lastIndexOf("}") + 1));
    } catch {
      // It may be on several lines.
    }
  }
  return CUT_OFF;
}
