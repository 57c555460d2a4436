import { type Format, group, literal, type Piece } from "../../syntax/fingerprint.js";
import type { Mask } from "../../syntax/parser.js";
import {
  insideParentheses,
  isLoneComma,
  isTrailingComma,
  NOTHING,
  spellNumber,
  tokensOf,
  words,
} from "../../syntax/spelling.js";
import type { SyntaxNode } from "../../syntax/tree.js";
import { spellComments } from "./comments.js";
import { spellItems } from "./item-order.js";
import { spellTokenTree } from "./macros.js";

const TUPLES = words("tuple_type tuple_pattern");
const TOKENS = words("token_tree token_repetition token_tree_pattern token_repetition_pattern");
const OPEN_ENDED = words("range_expression assignment_expression compound_assignment_expr closure_expression");
const UNIT_LOOPS = words("while_expression for_expression");
/** The compiler reads these itself, as plain lists. */
const BUILT_IN_ATTRIBUTES = words("allow warn deny forbid expect cfg feature repr deprecated doc");
const JUMPS = words("return_expression break_expression continue_expression");

export const masks: Mask[] = [
  // A macro named as a type is: str![""]
  [/\b(?:str|bool|char)(?=!\s*[([{])/g, "_"],
  // A<-1>. The lists of values match too, so that a trailing comma makes no difference.
  [/-(?=\d+\s*[,>)\]])(?<=[<,]\s{0,200}-)/g, " "],
];

export const format: Format = {
  blocks: words("block declaration_list"),
  isBody: (node) => node.field === "body" && /^(?:function_item|closure_expression)$/.test(node.parent?.type ?? ""),
  isDirective: (comment) => /^\/\/[@~]|^\/\/ ?(?:grcov|LCOV_EXCL)/.test(comment.text),
  spellComments,
  respell(node, tree) {
    const { parent } = node;
    if (node.type === "," && isTrailingComma(node) && isInBuiltInAttribute(node)) return NOTHING;
    // A macro can match on any of its tokens, or turn it into a string.
    if (TOKENS.has(parent?.type ?? "") && !node.type.endsWith("string_literal")) return undefined;
    switch (node.type) {
      case ",":
        return isOptionalComma(node) ? NOTHING : undefined;
      case "|":
        return node.index === 0 && parent?.type === "or_pattern" ? NOTHING : undefined;
      case "or_pattern":
        return node.children;
      case "empty_statement":
        return parent?.type === "block" && !discardsValue(node) ? NOTHING : undefined;
      case ";":
        return parent?.type === "macro_definition" ? NOTHING : undefined;
      case "{":
      case "}":
      case "(":
      case ")":
      case "[":
      case "]":
        // The body of a rule is parsed as a block, whichever brackets it has.
        return parent?.type === "macro_definition" ? NOTHING : [node.type];
      case "expression_statement": {
        const [inner, semicolon] = node.children;
        return inner && (!semicolon || isJump(inner)) ? [inner] : undefined;
      }
      case "parenthesized_expression":
        return needsParentheses(node) ? undefined : insideParentheses(node);
      case "block":
        return withoutBraces(node) ?? spellItems(node);
      case "string_literal":
        // A backslash at the end of a line takes the next line's indentation with it.
        return [literal(node.text.replace(/\\(?:\n[ \t\n]*|([\s\S]))/g, (all, char) => (char ? all : "")))];
      case "raw_string_literal":
      case "char_literal":
        return [literal(node.text)];
      case "float_literal":
      case "integer_literal":
        return spellNumber(node);
      case "source_file":
      case "declaration_list":
        return spellItems(node);
      case "token_tree":
        return spellTokenTree(node, tree);
      case "attribute_item":
        return spellDerives(node);
      case "extern_modifier":
        return node.children.length === 1 ? group(node.type, [...node.children, literal('"C"')]) : undefined;
      case "in":
        return parent?.type === "visibility_modifier" && node.next?.children.length === 0 ? NOTHING : undefined;
      case "where_clause":
        return node.parts.length === 0 ? NOTHING : undefined;
      case "field_initializer": {
        const [name, , value] = node.children.slice(-3);
        const repeats = value?.type === "identifier" && name?.text === value.text;
        return repeats ? group("shorthand_field_initializer", node.children.slice(0, -2)) : undefined;
      }
      default:
        return undefined;
    }
  },
};

/** After an expression that ends in a brace, a semicolon is what throws its value away. */
function discardsValue({ previous }: SyntaxNode): boolean {
  if (previous?.type === "macro_invocation") return true;
  if (previous?.type !== "expression_statement") return false;
  const last = previous.children.at(-1)?.type ?? "";
  return last !== ";" && !UNIT_LOOPS.has(last);
}

/**
 * `(a.f)()` calls a field, and `a.f()` a method. Among a macro's arguments `a = 1` names one, and what a macro
 * expands to may be a pattern, where `(..)` is not `..`.
 */
function needsParentheses(node: SyntaxNode): boolean {
  const [inner] = node.parts;
  if (inner?.type === "parenthesized_expression") return false;
  let outer = node;
  while (outer.parent?.type === "parenthesized_expression") outer = outer.parent;
  const namesArgument = inner?.type === "assignment_expression" && outer.parent?.type === "array_expression";
  return outer.field === "function" || namesArgument || inner?.text === ".." || isMisranked(outer, inner);
}

/** The grammar reads `a..-b` as `(a..) - b`, `m! {} -b` as one expression, and `break &a + b` as `break & (a + b)`. */
function isMisranked({ parent, index }: SyntaxNode, inner: SyntaxNode | undefined): boolean {
  if (!inner || !parent || !/_expr(?:ession)?$/.test(parent.type)) return false;
  if (index > 0) return parent.children[0]?.type === "break_expression";
  return (
    OPEN_ENDED.has(inner.type) ||
    JUMPS.has(inner.type) ||
    (inner.type === "macro_invocation" && inner.text.endsWith("}"))
  );
}

/** The grammar reads `break (a, b)` as a call, and `break -a` as a subtraction, so a jump may start a longer node. */
function isJump(expression: SyntaxNode): boolean {
  let first: SyntaxNode | undefined = expression;
  while (first && !JUMPS.has(first.type)) first = first.children[0];
  return first !== undefined;
}

function isOptionalComma(comma: SyntaxNode): boolean {
  const list = comma.parent;
  if (list?.type === "match_arm" || (list?.type === "where_clause" && !comma.next)) return true;
  if (list?.type === "closure_parameters") return comma.next?.type === "|";
  if (!list || !isTrailingComma(comma)) return false;
  const mayBeTuple = TUPLES.has(list.type) || list.previous?.type === "break_expression";
  return !(mayBeTuple && isLoneComma(comma));
}

function isInBuiltInAttribute({ parent }: SyntaxNode): boolean {
  let owner = parent;
  while (owner?.type === "token_tree") owner = owner.parent;
  return owner?.type === "attribute" && BUILT_IN_ATTRIBUTES.has(owner.children[0]?.text ?? "");
}

function derivesOf(item: SyntaxNode | undefined): SyntaxNode | undefined {
  const attribute = item?.type === "attribute_item" ? item.find("attribute") : undefined;
  return attribute?.children[0]?.text === "derive" ? attribute.get("arguments") : undefined;
}

/** Neighbouring derives are one list, in their order. */
function spellDerives(item: SyntaxNode): Piece[] | undefined {
  if (!derivesOf(item)) return undefined;
  if (derivesOf(item.previous)) return NOTHING;
  const names: string[] = [];
  for (let next: SyntaxNode | undefined = item; derivesOf(next); next = next?.next) {
    const list = tokensOf(derivesOf(next) as SyntaxNode).slice(1, -1);
    names.push(list.join("").replace(/,$/, ""));
  }
  return group("derive", [names.filter(Boolean).join()]);
}

/** The braces round a match arm or a closure of one expression come and go with its length. */
function withoutBraces(block: SyntaxNode): Piece[] | undefined {
  if (block.parent?.type !== "match_arm" && block.parent?.type !== "closure_expression") return undefined;
  let inner = loneExpression(block);
  for (let deeper = inner; deeper; deeper = deeper.type === "block" ? loneExpression(deeper) : undefined)
    inner = deeper;
  return inner && [inner];
}

function loneExpression(block: SyntaxNode): SyntaxNode | undefined {
  const [open, only, close] = block.children.filter(
    (child) => child.type !== "empty_statement" || discardsValue(child),
  );
  if (open?.type !== "{" || close?.type !== "}" || !only) return undefined;
  if (only.type !== "expression_statement")
    return /_(?:item|declaration|statement|definition)$/.test(only.type) ? undefined : only;
  const [inner, semicolon] = only.children;
  return inner && (!semicolon || isJump(inner)) ? inner : undefined;
}
