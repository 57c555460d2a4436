// What a language declares so that faults can be made in it, and the pieces that most languages share.
import type { SyntaxNode, SyntaxTree } from "../syntax/tree.js";

/** New text for a stretch of a file. */
export interface Splice {
  start: number;
  end: number;
  replace: string;
}

/** A function with a body. */
export interface Routine {
  node: SyntaxNode;
  body: SyntaxNode;
  name: string;
  /** Inside another function it is part of that one. */
  closure: boolean;
}

/** Where a traced file reports. `lines` holds what each routine appends to `log`. */
export interface Trace {
  log: string;
  label: string;
  lines: string[];
}

export interface FaultRules {
  routineAt(node: SyntaxNode): Routine | undefined;
  /** The name that a class or the like gives to the functions in it. */
  scopeAt(node: SyntaxNode): string | undefined;
  /** Tests and other code that is left whole, with all that is in it. */
  isExcluded(node: SyntaxNode): boolean;
  /** Types, errors' messages and whatever else a small edit must stay out of, logging apart. */
  isAside(node: SyntaxNode): boolean;
  /** The text of what a call calls. */
  calleeOf(node: SyntaxNode): string | undefined;
  /** A `counted` loop ends whatever its body does. An `open` one ends when its body says so. */
  loopAt(node: SyntaxNode): "counted" | "open" | undefined;
  /** Nothing where the body does nothing already, or no harmless result is known. */
  emptied(routine: Routine): Splice | undefined;
  /** The condition of a branch, if its opposite compiles too. */
  conditionOf(node: SyntaxNode, routine: Routine): SyntaxNode | undefined;
  negated(condition: SyntaxNode): string;
  /** An expression's operator, and one that compiles in its place. */
  operatorOf(node: SyntaxNode, routine: Routine): [token: SyntaxNode, other: string] | undefined;
  /** Another value for a literal, and the code for it where that is more than the value. */
  constantOf(node: SyntaxNode): [value: string, code?: string] | undefined;
  /** Code for the end of a file whose function runs once the file has loaded. */
  onLoad?: string;
  /** Insertions that add no line before the file's end. */
  trace(routines: Routine[], trace: Trace, tree: SyntaxTree): Splice[];
}

export function insertion(at: number, replace: string): Splice {
  return { start: at, end: at, replace };
}

const OPPOSITES = [
  ["<", ">="],
  [">", "<="],
  ["==", "!="],
  ["===", "!=="],
  ["&&", "||"],
  ["and", "or"],
  ["in", "not in"],
  ["is", "is not"],
  ["+", "-"],
  ["+=", "-="],
  ["*", "/"],
  ["*=", "/="],
] as const;
const OTHER_OPERATOR = new Map<string, string>([
  ...OPPOSITES,
  ...OPPOSITES.map(([one, other]) => [other, one] as const),
  ["%", "*"],
  ["//", "*"],
]);

export function swappedOperator(token: SyntaxNode | undefined): [SyntaxNode, string] | undefined {
  const other = token && OTHER_OPERATOR.get(token.type);
  return token && other ? [token, other] : undefined;
}

/** The other truth value, or a decimal number's neighbour that neither overflows its type nor is a zero to divide by. */
export function otherValue(literal: string): [string] | undefined {
  const truth = { true: "false", false: "true", True: "False", False: "True" };
  if (Object.hasOwn(truth, literal)) return [truth[literal as keyof typeof truth]];
  const [, digits, rest] = /^(0|[1-9][\d_]{0,13})((?:\.\d+)?(?:_?[iuf](?:\d+|size)|[nLlFfDd])?)$/.exec(literal) ?? [];
  if (digits === undefined) return undefined;
  const whole = Number(digits.replaceAll("_", ""));
  return [`${whole < 2 ? whole + 1 : whole - 1}${rest}`];
}

export function unparenthesized(node: SyntaxNode): SyntaxNode {
  let inner = node;
  while (inner.type === "parenthesized_expression" && inner.parts[0]) inner = inner.parts[0];
  return inner;
}

/** In a language whose `not` is `!`. */
export function negatedWithBang(condition: SyntaxNode): string {
  return `!(${condition.text})`;
}

/** Whether a node or one inside it passes `test`. What `skip` names is not looked into. */
export function holds(
  node: SyntaxNode,
  test: (node: SyntaxNode) => boolean,
  skip?: (node: SyntaxNode) => boolean,
): boolean {
  const pending = [node];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (skip?.(next)) continue;
    if (test(next)) return true;
    for (const child of next.children) pending.push(child);
  }
  return false;
}

/** Whether a `+` shows that it adds numbers: with types unknown, it may as well join texts or lists. */
export function addsNumbers(sum: SyntaxNode, isNumber: (operand: SyntaxNode) => boolean): boolean {
  if (holds(sum, ({ type }) => /string|^list/.test(type))) return false;
  const isArithmetic = (node: SyntaxNode): boolean => /^[-*/]$/.test(node.get("operator")?.type ?? "");
  const isOperand = (node: SyntaxNode): boolean =>
    /^(?:binary_|parenthesized_|expression_list)/.test(node.parent?.type ?? "") || node.parent === sum;
  return holds(
    sum,
    (node) => isArithmetic(node) || isNumber(node),
    (node) => node !== sum && !isOperand(node),
  );
}

/** The inside of a string literal in plain ASCII, so that it means the same in any encoding. */
export function escaped(text: string, spell: (code: number) => string): string {
  return text.replace(/[^\w/.: -]/gu, (character) => spell(character.codePointAt(0) ?? 0));
}

export function hex(code: number, width: number): string {
  return code.toString(16).padStart(width, "0");
}

/** Text on one short line. */
export function brief(text: string): string {
  const characters = [...text.slice(0, 400).replace(/\s+/g, " ")];
  return characters.length > 50 ? `${characters.slice(0, 49).join("")}…` : characters.join("");
}
