// A program's options are declared by calls inside function bodies, yet users depend on them as on a signature.
import type { SyntaxNode, SyntaxTree } from "./syntax/tree.js";

/** The calls of Commander, yargs, argparse, optparse, Click, clap and their like. Their first string is a name. */
const DECLARES =
  /^(?:(?:add_?|required)?[oO]ption|Option|(?:add_?)?[aA]rgument|positional|(?:sub)?[cC]ommand|add_parser|long|short)$/;
/** These take a table, whose keys are the names. */
const TABULATES = /^(?:options|parseArgs)$/;
/** Go's flag and pflag name the call for the value's type, so the receiver has to tell. */
const TYPED = /^(?:Bool|String|U?[iI]nt|Float|Duration|Count|Func|Text|Var)\w*$/;
const FLAG_SET = /(?:flags?|flagset|\bfs)(?:\(\))?\s*\.\s*$/i;
const STRING = /^(?:\w+_)?(?:string|char)(?:_literal)?$/;
const RECEIVER_LENGTH = 200;

/** The names of the options, arguments and commands that a file declares, sorted. Their help is left out. */
export function commandOptions(tree: SyntaxTree): string[] {
  const names: string[] = [];
  let callee: SyntaxNode | undefined;
  for (const node of tree.nodes) {
    if (node.children.length > 0) continue;
    if (node.type === "(" && callee && node.parent) {
      for (const name of declaredBy(callee, node.parent.parts)) names.push(name);
    }
    callee = node.type.endsWith("identifier") ? node : undefined;
  }
  return names.sort();
}

function declaredBy(callee: SyntaxNode, given: SyntaxNode[]): string[] {
  const { text, source, start } = callee;
  if (TABULATES.test(text)) return keysOf(valueAt(given[0], "options") ?? given[0]);
  const isFlag = TYPED.test(text) && FLAG_SET.test(source.slice(Math.max(start - RECEIVER_LENGTH, 0), start));
  if (!isFlag && !DECLARES.test(text)) return [];
  const strings = given.filter((node) => STRING.test(node.type)).map((node) => unquoted(node.text));
  return strings.filter((each, at) => at === 0 || each.startsWith("-"));
}

function keysOf(table: SyntaxNode | undefined): string[] {
  return (table?.all("pair") ?? []).map((pair) => unquoted(pair.get("key")?.text ?? ""));
}

function valueAt(table: SyntaxNode | undefined, key: string): SyntaxNode | undefined {
  return table?.all("pair")[keysOf(table).indexOf(key)]?.get("value");
}

/** Formatters change quotes, and with them escapes and the case of a prefix. */
function unquoted(literal: string): string {
  return literal.replace(/^\w+(?=["'])|["'`\\]/g, "");
}
