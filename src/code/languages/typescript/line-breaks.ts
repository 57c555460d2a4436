// Line breaks that end a statement, or fail to, where the grammar believes otherwise.
import { words } from "../../syntax/spelling.js";
import type { SyntaxNode } from "../../syntax/tree.js";

const NO_BREAK_AFTER = words(`return throw yield break continue async type declare abstract accessor using asserts
  namespace module readonly override`);
const RUNS_ON = words("get set static");

function isOnLaterLine(before: SyntaxNode | undefined, after: SyntaxNode | undefined): boolean {
  return !!before && !!after && after.type !== ";" && before.source.slice(before.end, after.start).includes("\n");
}

/** Whether the line break beside this token has a meaning that the tree does not show. */
export function hasTellingBreak(token: SyntaxNode): boolean {
  const { type, parent } = token;
  if (!parent) return false;
  switch (type) {
    case "++":
    case "--":
    case "!":
      return !token.next && isOnLaterLine(token.previous, token);
    case "[":
      return (parent.type === "array_type" || parent.type === "lookup_type") && isOnLaterLine(token.previous, token);
    case "<":
      return parent.type === "type_arguments" && isOnLaterLine(parent.previous, parent);
    case ">":
      // Before a line break, `a<B>` is an instantiation, not the start of two comparisons.
      return token.previous?.get("operator")?.type === "<" && isOnLaterLine(token, token.next);
    case "private":
    case "protected":
    case "public":
      return parent.parent?.parent?.type === "class_body" && isOnLaterLine(parent, parent.next);
    case "identifier":
      return parent.type === "expression_statement" && !token.next && token.text === "let";
    case "property_identifier":
      // With no semicolon after it, a lone name may be the start of the member on the next line.
      if (token.next || parent.next?.type === ";") return false;
      if (parent.type === "property_signature") return parent.next?.type === "call_signature";
      return parent.type.endsWith("field_definition") && RUNS_ON.has(token.text);
    default:
      return !token.named && NO_BREAK_AFTER.has(type) && isOnLaterLine(token, token.next);
  }
}
