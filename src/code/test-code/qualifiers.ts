// Where code spells a module's name at each use, a test's statements change when the module is renamed.
import type { SyntaxNode, SyntaxTree } from "../syntax/tree.js";
import { bindingsIn, isImport } from "./bindings.js";
import type { TestStyle } from "./style.js";

const DOTTED = /^\w+(?:\s*\.\s*\w+)*$/;

/** What stands before the last dot of a name that starts with an imported one, and the strings that hold a dotted name. */
export function qualifiersIn(style: TestStyle, tree: SyntaxTree): Set<SyntaxNode> {
  const found = new Set<SyntaxNode>();
  if (!style.qualified) return found;
  const imported = new Set(
    tree.nodes.filter(isImport).flatMap((node) => bindingsIn(style, node)?.flatMap(({ local }) => local ?? []) ?? []),
  );
  for (const node of tree.nodes) {
    if (style.qualified.isInString?.(node)) found.add(node);
    const owner = style.qualified.member.test(node.type) && node.parts[0];
    const isOutermost = node.parent?.type !== node.type;
    if (owner && isOutermost && DOTTED.test(owner.text) && imported.has(owner.text.split(/\W/)[0] ?? ""))
      found.add(owner);
  }
  return found;
}
