import { compareText } from "../../text/paths.js";
import { group, literal, type Piece } from "./fingerprint.js";
import type { SyntaxNode } from "./tree.js";

export const NOTHING: Piece[] = [];

const CLOSERS = new Set([")", "]", "}", ">"]);

/** A set written as a list of words. */
export function words(list: string): ReadonlySet<string> {
  return new Set(list.trim().split(/\s+/));
}

/** A node's tokens as written, for comparing and sorting. A string is one token. */
export function tokensOf(node: SyntaxNode): string[] {
  const tokens: string[] = [];
  const pending = [node];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.children.length === 0 || next.type.endsWith("string_literal")) tokens.push(next.text);
    else for (const child of next.children.toReversed()) pending.push(child);
  }
  return tokens;
}

/** A comma between a last item and its closing bracket. One after another comma marks a hole, and is not this. */
export function isTrailingComma(comma: SyntaxNode): boolean {
  const before = comma.previous?.type;
  return CLOSERS.has(comma.next?.type ?? "") && before !== "," && before !== "[";
}

/** The only comma of its list, which may be what makes that list a tuple. */
export function isLoneComma(comma: SyntaxNode): boolean {
  return comma.parent?.children.every((child) => child.type !== "," || child === comma) ?? true;
}

/** What stands between a node's parentheses; undefined when it has none. */
export function insideParentheses(node: SyntaxNode): SyntaxNode[] | undefined {
  const { children } = node;
  return children[0]?.type === "(" && children.at(-1)?.type === ")" ? children.slice(1, -1) : undefined;
}

/**
 * For grammars whose operator precedence cannot be trusted: drops parentheses only round a single word,
 * or round all that one of the given slots holds.
 */
export function dropSafeParentheses(node: SyntaxNode, slots: ReadonlySet<string>): Piece[] | undefined {
  const inside = insideParentheses(node);
  if (inside?.length !== 1 && node.type !== "parenthesized_expression") return undefined;
  const { parent, next } = node;
  const fills = slots.has(parent?.type ?? "") && !next?.named && !node.previous?.named;
  const isWord = inside?.length === 1 && inside[0]?.children.length === 0 && !next?.named;
  return fills || isWord ? inside : undefined;
}

/** `\'` and `\"` as the quotes they stand for. Other escapes stay as written. */
export function unescapeQuotes(text: string): string {
  return text.includes("\\") ? text.replace(/\\([\s\S])/g, (all, char) => ("'\"".includes(char) ? char : all)) : text;
}

/** A string character by character, but for the given holes in it, which are code. */
export function spellString(
  node: SyntaxNode,
  holes: SyntaxNode[] = [],
  { from = node.start, to = node.end, clean = (text: string): string => text } = {},
): Piece[] {
  const pieces: Piece[] = [];
  let at = from;
  for (const hole of holes) {
    pieces.push(literal(clean(node.source.slice(at, hole.start))), hole);
    at = hole.end;
  }
  pieces.push(literal(clean(node.source.slice(at, to))));
  return pieces;
}

/** One spelling for a number. Where `1.0` and `1` differ in type, the point is kept. */
export function spellNumber(node: SyntaxNode, { keepPoint = true } = {}): Piece[] {
  const text = node.text.toLowerCase();
  const match = /^0[xob]/.test(text) ? null : /^([\d_]*)(?:\.([\d_]*))?(?:e([+-]?)(\d+))?([a-z_]\w*)?$/.exec(text);
  if (!match) return [text];
  const [, whole, fraction, sign, exponent, suffix = ""] = match;
  let length = fraction?.length ?? 0;
  while (fraction?.[length - 1] === "0") length--;
  const power = exponent?.replace(/^0+/, "");
  const point = length > 0 || (keepPoint && (fraction !== undefined || exponent !== undefined));
  const decimals = point ? `.${fraction?.slice(0, length) ?? ""}` : "";
  return [`${whole || "0"}${decimals}${power ? `e${sign === "-" ? "-" : ""}${power}` : ""}${suffix}`];
}

/** The node with each run of order-free children sorted, as formatters sort imports. */
export function sortRuns(node: SyntaxNode, children: SyntaxNode[], isFree: (child: SyntaxNode) => boolean): Piece[] {
  const runs: SyntaxNode[][] = [];
  let open = false;
  for (const child of children) {
    const free = isFree(child);
    if (free && open) runs.at(-1)?.push(child);
    else runs.push([child]);
    open = free;
  }
  return group(
    node.type,
    runs.flatMap((run) => (run.length > 1 ? sortByWords(run) : run)),
  );
}

function sortByWords(nodes: SyntaxNode[]): SyntaxNode[] {
  const keyed = nodes.map((node) => ({ node, key: (node.text.slice(0, 2000).match(/\w+/g) ?? []).sort().join() }));
  return keyed.sort((a, b) => compareText(a.key, b.key)).map(({ node }) => node);
}
