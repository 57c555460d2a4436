// rustfmt sorts `use`, `mod` and `extern crate` items, and tidies the braces of a `use`.
import { group, literal, type Piece } from "../../syntax/fingerprint.js";
import { tokensOf } from "../../syntax/spelling.js";
import type { SyntaxNode } from "../../syntax/tree.js";

/** Each path repeats its prefix, so the paths of a `use` can be far longer than its text. */
const MAX_TOKENS = 5000;

/** A list of items or statements, with each run of order-free items sorted. */
export function spellItems(list: SyntaxNode): Piece[] {
  const pieces: Piece[] = [];
  let run: string[] = [];
  let attributes: SyntaxNode[] = [];
  const endRun = (): void => {
    for (const entry of run.sort()) pieces.push(literal(entry));
    for (const attribute of attributes) pieces.push(attribute);
    run = [];
  };
  for (const child of list.children) {
    if (child.type === "attribute_item") {
      attributes.push(child);
      continue;
    }
    const entries = entriesOf(child, attributes);
    if (entries) run.push(...entries);
    else {
      endRun();
      pieces.push(child);
    }
    attributes = [];
  }
  endRun();
  return group(list.type, pieces);
}

/** What an order-free item declares. Undefined for any other. */
function entriesOf(item: SyntaxNode, attributes: SyntaxNode[]): string[] | undefined {
  const isModule = item.type === "extern_crate_declaration" || (item.type === "mod_item" && !item.get("body"));
  if (item.broken || (!isModule && item.type !== "use_declaration")) return undefined;
  const marks = attributes.flatMap(tokensOf);
  // Its macros are seen only by what follows it, and they hide earlier ones.
  if (marks.includes("macro_use")) return undefined;
  const argument = item.get("argument");
  const head = item.children.filter((child) => child !== argument).flatMap(tokensOf);
  const prefix = [...marks, ...head].join(" ").replace(/^pub \( in (?=(?:crate|self|super) \))/, "pub ( ");
  if (!argument) return [prefix];
  const tokens = tokensOf(argument);
  return tokens.length > MAX_TOKENS ? undefined : pathsOf(tokens).map((path) => `${prefix} ${path}`);
}

/** `a::{b, c::{d}}` as `a::b` and `a::c::d`. */
function pathsOf(tokens: string[]): string[] {
  const paths: string[] = [];
  const prefixes: string[] = [];
  let path = "";
  for (const token of [...tokens, ","]) {
    if (token === "{") prefixes.push((prefixes.at(-1) ?? "") + path);
    else if (token !== "," && token !== "}") {
      path += token === "as" ? " as " : token;
      continue;
    } else if (path) paths.push((prefixes.at(-1) ?? "") + spellEnd(path));
    if (token === "}") prefixes.pop();
    path = "";
  }
  return paths;
}

/** `a as a` is `a`. A `self` keeps its braces: `a::{self}` takes less than `a` does, and `a::self` is an error. */
function spellEnd(path: string): string {
  return /^self(?: |$)/.test(path) ? `{${path}}` : path.replace(/(?<=^|:)(\w+) as \1$/, "$1");
}
