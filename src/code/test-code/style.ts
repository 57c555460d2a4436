import type { Declaration } from "../language.js";
import type { SyntaxNode } from "../syntax/tree.js";
import type { Binding } from "./bindings.js";

/** How a language's tests are written, where that differs from the rules of this folder. */
export interface TestStyle {
  /** The names of the functions that a runner calls, though no test mentions them. */
  runnerCalls: RegExp[];
  /** Every test is a call with a title, so no function of that name can take its place. */
  testsAreCalls?: true;
  /** The statements that do nothing when a runner loads the file. */
  inert?: RegExp;
  /** Whether a helper can use what the test's own file declares. */
  seesTestFile?(helper: string): boolean;

  /** The entries of a statement that lists names and is no import. */
  listedIn?(statement: SyntaxNode): Binding[] | undefined;
  /** Corrects what one entry of an import was taken to bind. */
  importedAs?(usual: Binding): Binding;
  /** Where code spells a module's name at each use: the type of `a.b`, and whether a string holds such a name. */
  qualified?: { member: RegExp; isInString?(node: SyntaxNode): boolean };

  /** The names that a statement declares for all of its block, even for the statements before it. */
  hoistedBy?(statement: SyntaxNode): string[] | undefined;
  /** The names that a statement serves in place of those that it declares. */
  ownersOf?(statement: SyntaxNode, declarations: Declaration[]): string[] | undefined;
  /** Further names by which a test can ask for what a statement declares. */
  aliasesOf?(statement: SyntaxNode): string[];
  /** Whether a node's text uses a name, though it is no identifier. */
  isName?(node: SyntaxNode): boolean;

  /** Whether a node acts on the whole file, wherever it is written. */
  isLifted?(node: SyntaxNode): boolean;
  /** Whether a statement of a test keeps those before it from running. */
  defers?(statement: SyntaxNode): boolean;
  /** Whether a statement of a test is what the test gives back, though it has no `return`. */
  isResult?(statement: SyntaxNode): boolean;
}

const SET_UP = /^(?:async|a)?_?(?:set_?up|tear_?down)/i;

/** JUnit and its kin, which call `setUp` and `tearDown` by name. */
export const XUNIT: TestStyle = { runnerCalls: [SET_UP] };

export function isCalledByRunner({ runnerCalls }: TestStyle, name: string): boolean {
  return runnerCalls.some((pattern) => pattern.test(name));
}
