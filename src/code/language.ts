import type { FaultRules } from "./faults/rules.js";
import type { Format } from "./syntax/fingerprint.js";
import type { Mask } from "./syntax/parser.js";
import type { TestList } from "./syntax/test-list.js";
import type { SyntaxNode, SyntaxTree } from "./syntax/tree.js";
import type { TestStyle } from "./test-code/style.js";

export type SymbolKind =
  | "function"
  | "method"
  | "arrow"
  | "class"
  | "interface"
  | "type-alias"
  | "enum"
  | "struct"
  | "trait"
  | "variable"
  | "namespace"
  | "macro"
  | "extension"
  | "re-export";

/** How deep classes and namespaces are opened. Their members still count in the hash of what holds them. */
export const MAX_NESTING = 12;

export interface Declaration {
  name: string;
  kind: SymbolKind;
  /** The siblings that make it up, with `export`, decorators and attributes. */
  nodes: SyntaxNode[];
  /** The node that holds its name, which gives its line. */
  at: SyntaxNode;
  /** Where its signature stops; without one, the signature is all of it. */
  body?: SyntaxNode | undefined;
  exported: boolean;
  /** The dotted path of what it is a member of. */
  parent?: string | undefined;
  /** For documentation that is not a comment above it. */
  doc?: string | undefined;
}

export interface ImportFact {
  specifier: string;
  line: number;
  /** `file`: a path from this file. `glob`: a pattern of such. `module`: Rust's `mod x;`. `mock`: a test replaces it. */
  kind?: "file" | "glob" | "module" | "mock";
  /** Names taken from it, where a name may itself be a module. */
  names?: string[];
}

export interface TestFact {
  name: string;
  suites: string[];
  line: number;
  /** Its name, or a suite's, is only known when it runs; `*` stands for each unknown part. */
  dynamic?: boolean;
  /** The fewest cases that a parametrised test has, where the source lists them. */
  cases?: number;
  /** It is only a note of a test to be written, which some reports show as a pass. */
  todo?: true;
  /** It is marked as known to fail, and reports show a pass while it does. */
  fails?: true;
  /** The pattern of its cases' names, for a report that lists them without the test's own, as Gradle's does. */
  caseName?: string;
}

/** What a file says about other files. */
export interface Links {
  imports: ImportFact[];
  /** It loads code that cannot be followed, or starts processes. */
  opaque: boolean;
  /** The package it declares (Java, Kotlin). */
  package?: string;
  /** Qualified names it uses without importing them (Java, Kotlin, Rust). */
  mentions?: string[];
  /** It affects files that never name it (Rust: an `impl` of another file's type, a macro). */
  ambient?: true;
}

/** The name of an export that replaces the module: `export = x`, `module.exports = x`. */
export const WHOLE_MODULE = "=";

/** One name that a module offers. `*` as the name passes on all of `from`; as `local`, it is that module itself. */
export interface Export {
  name: string;
  local: string;
  from?: string;
  line: number;
  /** It is only imported, which makes it part of the API just when it comes from the same package. */
  incidental?: boolean;
}

/** One name that a file takes from a module. */
export interface Taken {
  specifier: string;
  /** `*` is the whole module. */
  name: string;
  /** What the file calls it, if anything. */
  local?: string;
  line: number;
}

/** How names pass between a language's files. */
export interface ImportStyle {
  /** A file sees, with no import, what the others in its folder declare, or those of its package in any folder. */
  sharesNamesIn?: "folder" | "package";
  /** A method may stand in any file of its package, and be called on a value whose type is never written. */
  looseMethods?: true;
  /** An import may give a file the names of whatever the imported file imports in turn. */
  transitive?: true;
  /** Modules are named as Node and bundlers read it, by a path or a package, and not by a dotted name. */
  byPath?: true;
  /** Whether an import statement of this file is an export too. */
  passesOn?(statement: SyntaxNode, path: string): boolean;
  /** What a file takes from each module, where its `ImportFact`s do not say. */
  taken?(tree: SyntaxTree): Taken[];
  /** The names that a boundary may call a package by, besides the specifier. Without this, its `outerNames`. */
  packageNames?(specifier: string): string[];
}

/** Languages of one family import each other and share a resolver. */
export type Family = "script" | "python" | "go" | "rust" | "jvm" | "swift" | "dart";

export interface Language {
  /** Also the name of its grammar. */
  id: string;
  family: Family;
  extensions: string[];
  format: Format;
  masks?: Mask[];
  declarations(tree: SyntaxTree): Declaration[];
  links(tree: SyntaxTree): Links;
  importStyle?: ImportStyle;
  testStyle: TestStyle;
  tests(tree: SyntaxTree): TestList;
  /** Its runner names a subtest by a path with no spaces, as in `TestSum/two_lines`. */
  subtestPaths?: true;
  /** A program may load any source file while it runs. */
  interpreted?: true;
  /** Any source file may hold tests. */
  testsInSource?: true;
  /** Where its runners keep a test file's snapshots. */
  snapshotsOf?(test: string): string[];
  /** For languages where a module lists what it offers. */
  exports?(tree: SyntaxTree, declarations: Declaration[], path: string): Export[];
  faults?: FaultRules;
}

export function memberPath(parent: string | undefined, name: string): string {
  return parent ? `${parent}.${name}` : name;
}

/** What a dotted name lies in: `django` and `django.db` for `django.db.models`. */
export function outerNames(name: string): string[] {
  return [...name.matchAll(/::|\./g)].map((separator) => name.slice(0, separator.index)).filter(Boolean);
}
