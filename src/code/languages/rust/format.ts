import { type Format, literal, type Piece } from "../../syntax/fingerprint.js";
import {
  insideParentheses,
  isLoneComma,
  isTrailingComma,
  NOTHING,
  sortRuns,
  spellNumber,
  words,
} from "../../syntax/spelling.js";
import type { SyntaxNode } from "../../syntax/tree.js";

const TUPLES = words("tuple_type tuple_pattern token_tree");
const JUMPS = words("return_expression break_expression continue_expression");
const BLOCK_LIKE = words(`if_expression match_expression for_expression while_expression loop_expression block
  unsafe_block macro_invocation`);

export const format: Format = {
  blocks: words("block declaration_list"),
  isBody: (node) => node.field === "body" && /^(?:function_item|closure_expression)$/.test(node.parent?.type ?? ""),
  isDirective: (comment) => /^\/\/[@~]|^\/\/ ?(?:grcov|LCOV_EXCL)/.test(comment.text),
  respell(node) {
    const { parent } = node;
    switch (node.type) {
      case ",":
        return isOptionalComma(node) ? NOTHING : undefined;
      case "|":
        return node.index === 0 && parent?.type === "or_pattern" ? NOTHING : undefined;
      case "or_pattern":
        return node.children;
      case "empty_statement":
        // After a statement that ends in a brace, it is what throws that statement's value away.
        return node.previous?.children.at(-1)?.type === ";" ? NOTHING : undefined;
      case "expression_statement": {
        const [inner, semicolon] = node.children;
        return inner && (!semicolon || JUMPS.has(inner.type)) ? [inner] : undefined;
      }
      case "parenthesized_expression":
        // (a.f)() calls a field, a.f() a method.
        return node.field === "function" ? undefined : insideParentheses(node);
      case "block":
        return parent?.type === "match_arm" || parent?.type === "closure_expression" ? loneExpression(node) : undefined;
      case "string_literal":
        // A backslash at the end of a line takes the next line's indentation with it.
        return [literal(node.text.replace(/\\(?:\n\s*|([\s\S]))/g, (all, char) => (char ? all : "")))];
      case "raw_string_literal":
      case "char_literal":
        return [literal(node.text)];
      case "float_literal":
        // Among a macro's tokens, the 0.10 of `a.0.10` is not a number.
        return parent?.type === "token_tree" ? undefined : spellNumber(node);
      case "integer_literal":
        return spellNumber(node);
      case "use_list":
        return sortRuns(node, node.parts, () => true);
      case "source_file":
      case "declaration_list":
        return sortRuns(node, node.children, isOrderFree, "attribute_item");
      default:
        return undefined;
    }
  },
};

function isOrderFree(item: SyntaxNode): boolean {
  // The order of modules matters to the macros that they define.
  const isModule = item.type === "mod_item" && !item.get("body") && item.previous?.type !== "attribute_item";
  return isModule || item.type === "use_declaration";
}

function isOptionalComma(comma: SyntaxNode): boolean {
  const list = comma.parent;
  if (list?.type === "match_arm" || (list?.type === "where_clause" && !comma.next)) return true;
  if (list?.type === "closure_parameters") return comma.next?.type === "|";
  if (!list || !isTrailingComma(comma)) return false;
  const isCall = list.type === "token_tree" && (list.previous?.named || list.previous?.type === "!");
  const mayBeTuple = TUPLES.has(list.type) && list.children[0]?.type === "(" && !isCall;
  return !(mayBeTuple && isLoneComma(comma));
}

/** The braces round a match arm or a closure of one expression come and go with its length. */
function loneExpression(block: SyntaxNode): Piece[] | undefined {
  const [open, only, close] = block.children;
  if (open?.type !== "{" || close?.type !== "}" || !only) return undefined;
  if (only.type !== "expression_statement")
    return /_(?:item|declaration|statement)$/.test(only.type) ? undefined : [only];
  const [inner, semicolon] = only.children;
  return inner && (JUMPS.has(inner.type) || (!semicolon && BLOCK_LIKE.has(inner.type))) ? [inner] : undefined;
}
