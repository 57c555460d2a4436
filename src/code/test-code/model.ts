// A file of tests, taken apart so that one test, with what it uses, can be compared with another version of itself.
import type { TestFact } from "../language.js";

export type Range = [first: number, last: number];

/** A statement, or the part of one that stands round a body. */
export interface Piece {
  /** A hash of its meaning, less the titles of tests and the modules that it names. */
  print: string;
  lines: Range;
  /** The names that it uses. One that follows a dot keeps the dot. */
  names: string[];
  /** The modules that it names, as they are written. */
  from?: string;
  /** The names that it gives a meaning. */
  declares?: string[];
  /** It takes those names from another module. */
  imported?: true;
  /** It patches something, or sets a hook, as soon as its file is loaded. */
  tampers?: true;
  /** The dotted names by which it speaks of modules, and its print without them. */
  qualified?: { names: string[]; print: string };
}

/** What stands between tests. It serves those in its scope: all of them, or with `declares`, those that name it. */
export interface Support extends Piece {
  scope: Range;
  /** It is the test at this place, which another test may call. */
  test?: number;
}

export interface WrittenTest {
  fact: TestFact;
  /** Its place, in the units of `scope`. */
  at: number;
  /** All but its title and its body. Its lines are those of the whole test. */
  head: Piece;
  /** Those of its body, less the ones that hold subtests. */
  statements: Piece[];
}

export interface TestCode {
  tests: WrittenTest[];
  support: Support[];
  /** Only in a language that is not parsed. */
  offers?: Offer[];
}

/** What the tests of other files can use. */
export interface Offer {
  piece: Piece;
  /** The class, module or shared group that it is part of. */
  owner?: string;
  /** The name of a function or a matcher. */
  name?: string;
}

export interface Used {
  file: string;
  piece: Piece;
}

export const WHOLE_FILE: Range = [0, Number.MAX_SAFE_INTEGER];

/** Stands for all that a test has used so far, in the `declares` of a statement that changes how the earlier ones run. */
export const EVERY_NAME = "*";
