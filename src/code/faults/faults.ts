// Generated faults, as pure functions on a file's decoded text with `\n` line ends. Offsets are into that string.
import { type ParseError, parse as parseJson } from "jsonc-parser";
import { languageOf } from "../languages.js";
import { parse } from "../syntax/parser.js";
import type { SyntaxTree } from "../syntax/tree.js";
import { type Edit, editsOf } from "./edits.js";
import { routinesIn } from "./routines.js";

export type { Edit } from "./edits.js";

export interface Site {
  /** `total`, `Cart.add`, or a short description of a nameless one. */
  name: string;
  line: number;
  endLine: number;
  /** At most five, best first: the emptied body, then one or two each of the other kinds. */
  edits: Edit[];
}

/**
 * The file's functions and methods in source order. Callbacks and closures belong to the named function round them,
 * and a top-level callback is a site of its own. None for a language without rules.
 */
export async function sitesIn(path: string, text: string): Promise<Site[]> {
  const rules = languageOf(path)?.faults;
  const tree = rules && (await treeOf(path, text));
  if (!tree) return [];
  return routinesIn(tree, rules).map((routine) => ({
    name: routine.name,
    line: tree.lineOf(routine.node.start),
    endLine: tree.lineOf(routine.node.end - 1),
    edits: editsOf(routine, rules, tree),
  }));
}

/**
 * The same program, in which each site, the first time that it is entered in a process, appends the line
 * `${label} ${indexInSitesIn}` to the file `log`, an absolute path. Line numbers stay as they are. Nothing if it has
 * no sites. `label` is digits, and differs between the files that are traced together.
 */
export async function traced(path: string, text: string, log: string, label: string): Promise<string | undefined> {
  const rules = languageOf(path)?.faults;
  const tree = rules && (await treeOf(path, text));
  const routines = tree ? routinesIn(tree, rules) : [];
  if (!tree || routines.length === 0) return undefined;
  const lines = routines.map((_, index) => `${label} ${index}`);
  let result = "";
  let copied = 0;
  for (const { start, end, replace } of rules.trace(routines, { log, label, lines }, tree).sort(byStart)) {
    result += tree.text.slice(copied, start) + replace;
    copied = end;
  }
  return result + tree.text.slice(copied);
}

/** Whether `after` has a syntax error that `before` did not. False for a file that cannot be parsed here. */
export async function breaksSyntax(path: string, before: string, after: string): Promise<boolean> {
  if (/\.jsonc?$/i.test(path)) {
    const isStrict = /\.json$/i.test(path) && jsonErrors(before, true) === 0;
    return jsonErrors(after, isStrict) > jsonErrors(before, isStrict);
  }
  const [old, edited] = [await treeOf(path, before), await treeOf(path, after)];
  return old !== undefined && edited !== undefined && syntaxErrors(edited) > syntaxErrors(old);
}

async function treeOf(path: string, text: string): Promise<SyntaxTree | undefined> {
  const language = languageOf(path);
  return language && parse(language.id, text, language.masks);
}

function byStart(one: { start: number }, other: { start: number }): number {
  return one.start - other.start;
}

function syntaxErrors(tree: SyntaxTree): number {
  return tree.nodes.filter((node) => node.broken && !node.children.some((child) => child.broken)).length;
}

function jsonErrors(text: string, isStrict: boolean): number {
  const errors: ParseError[] = [];
  try {
    if (isStrict) JSON.parse(text);
    else parseJson(text, errors, { allowTrailingComma: true });
    return errors.length;
  } catch {
    return errors.length + 1;
  }
}
