// The grammar gets precedence wrong wherever TypeScript's own syntax takes part: it reads `a + b!` as `(a + b)!`, and
// `await f<T>()` as `(await f)<T>()`. Dropping parentheses from such a tree would hide real changes. So each
// expression and type is laid out flat, as it was written, and put together again by the language's precedence.
import { group, type Piece } from "../../syntax/fingerprint.js";
import { words } from "../../syntax/spelling.js";
import type { SyntaxNode } from "../../syntax/tree.js";

interface Operator {
  fix: "prefix" | "infix" | "postfix";
  level: number;
  /** Its own tokens, with what they enclose, such as a call's arguments. */
  tokens: SyntaxNode[];
}

interface Term {
  /** Absent for a plain operand. */
  label?: string;
  parts: (Term | SyntaxNode)[];
  /** It ends in an optional chain; `closed` once parentheses have cut that chain off from what follows. */
  chain?: "open" | "closed" | undefined;
}

type Item = Operator | SyntaxNode | "(" | ")";

const BINARY_LEVELS = [
  "?? ||",
  "&&",
  "|",
  "^",
  "&",
  "== != === !==",
  "< > <= >= in instanceof",
  "<< >> >>>",
  "+ -",
  "* / %",
  "**",
];
const LEVELS = new Map(
  BINARY_LEVELS.flatMap((list, index) => list.split(" ").map((token) => [token, index + 2] as const)),
);
const [LOWEST, RELATIONAL, POWER, UNARY, UPDATE, ACCESS] = [1, 8, 12, 13, 14, 15];
const ASSOCIATIVE = words("&& || ?? union_type intersection_type");

const PREFIXES = new Map([
  ["unary_expression", UNARY],
  ["await_expression", UNARY],
  ["type_assertion", UNARY],
  ["readonly_type", UNARY],
  ["index_type_query", UNARY],
  ["function_type", LOWEST],
  ["constructor_type", LOWEST],
]);
const POSTFIXES = new Map([
  ["as_expression", RELATIONAL],
  ["satisfies_expression", RELATIONAL],
  ...[
    ...words(`member_expression subscript_expression call_expression non_null_expression instantiation_expression
    array_type lookup_type`),
  ].map((type) => [type, ACCESS] as const),
]);
const INFIXES = new Map([
  ["conditional_type", LOWEST],
  ["union_type", 4],
  ["intersection_type", 6],
]);

/** A node as its operator and operands in the order written; nothing if it is a plain operand. */
function itemsOf(node: SyntaxNode): Item[] | undefined {
  const { type, children } = node;
  const [first, last] = [children[0], children.at(-1)];
  if (!first || !last || node.broken) return undefined;
  if (type === "parenthesized_expression" || type === "parenthesized_type") {
    return children.length === 3 ? ["(", children[1] as SyntaxNode, ")"] : undefined;
  }
  const isUpdate = type === "update_expression";
  const after = POSTFIXES.get(type) ?? (isUpdate && first.named ? UPDATE : undefined);
  if (after) return [first, { fix: "postfix", level: after, tokens: children.slice(1) }];
  const before = isUpdate ? UNARY : PREFIXES.get(type);
  if (before) return [{ fix: "prefix", level: before, tokens: children.slice(0, -1) }, last];
  const level = type === "binary_expression" ? LEVELS.get(children[1]?.type ?? "") : INFIXES.get(type);
  if (!level) return undefined;
  const isLeadingBar = children.length === 2;
  return isLeadingBar ? [last] : [first, { fix: "infix", level, tokens: children.slice(1, -1) }, last];
}

/** The spelling of an expression or type with operators or parentheses; nothing for any other node. */
export function spellOperators(node: SyntaxNode): Piece[] | undefined {
  const pending = itemsOf(node)?.reverse();
  if (!pending) return undefined;
  const terms: Term[] = [];
  const waiting: (Operator | "(")[] = [];
  const applyDownTo = (level: number): void => {
    for (let top = waiting.at(-1); typeof top === "object" && top.level >= level; top = waiting.at(-1)) {
      waiting.pop();
      terms.push(apply(top, terms));
    }
  };

  for (let item = pending.pop(); item; item = pending.pop()) {
    if (item === "(") waiting.push(item);
    else if (item === ")") {
      applyDownTo(0);
      waiting.pop();
      const inner = terms.at(-1);
      if (inner?.chain) inner.chain = "closed";
    } else if (!("fix" in item)) {
      const inner = itemsOf(item);
      if (inner) pending.push(...inner.reverse());
      else terms.push({ parts: [item] });
    } else if (item.fix === "postfix") {
      applyDownTo(item.level);
      terms.push(apply(item, terms));
    } else {
      const bindsRight = item.level === POWER || item.level === LOWEST;
      if (item.fix === "infix") applyDownTo(bindsRight ? item.level + 1 : item.level);
      waiting.push(item);
    }
  }
  applyDownTo(0);
  return spellTerm(terms[0] as Term);
}

function apply({ fix, level, tokens }: Operator, terms: Term[]): Term {
  const operand = terms.pop() as Term;
  if (fix === "prefix") return { label: fix, parts: [...tokens, operand] };
  if (fix === "infix") {
    const owner = tokens[0]?.parent?.type;
    const label = owner === "binary_expression" ? tokens[0]?.type : owner;
    return { label, parts: [terms.pop() as Term, ...(ASSOCIATIVE.has(label ?? "") ? [] : tokens), operand] };
  }
  const parts = [operand, ...tokens];
  const first = tokens[0]?.type;
  if (level !== ACCESS) return { label: fix, parts };
  if (first === "!") return { label: fix, parts, chain: operand.chain };
  if (first === "optional_chain" || first === "?.") return { label: fix, parts, chain: "open" };
  // (a?.b).c throws where a?.b.c does not.
  return operand.chain === "closed" ? { label: "after chain", parts } : { label: fix, parts, chain: operand.chain };
}

function spellTerm(root: Term): Piece[] {
  const pieces: Piece[] = [];
  const pending: (Term | Piece)[] = [root];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (typeof next === "string" || "type" in next) pieces.push(next);
    else {
      const { label } = next;
      const parts = label && ASSOCIATIVE.has(label) ? operandsOf(next) : next.parts;
      const spelled = label ? group(label, parts) : parts;
      for (let at = spelled.length - 1; at >= 0; at--) pending.push(spelled[at] as Term | Piece);
    }
  }
  return pieces;
}

/** `a && (b && c)` and `(a && b) && c` have the same three. */
function operandsOf(term: Term): Term[] {
  const operands: Term[] = [];
  const pending = [term];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.label === term.label) pending.push(...(next.parts as Term[]).toReversed());
    else operands.push(next);
  }
  return operands;
}
