// Python and Go spell a module's name wherever they use it, so a test's statements change when the module is renamed.
import type { Language } from "../language.js";
import type { SyntaxNode, SyntaxTree } from "../syntax/tree.js";
import { bindingsIn, isImport } from "./bindings.js";

const MEMBER = /^(?:attribute|selector_expression|qualified_type)$/;
const DOTTED = /^\w+(?:\s*\.\s*\w+)*$/;
const DOTTED_STRING = /^["']\w+(?:\.\w+)+["']$/;

/** What stands before the last dot of a name that starts with an imported one, and the targets of Python's patches. */
export function qualifiersIn({ family }: Language, tree: SyntaxTree): Set<SyntaxNode> {
  const found = new Set<SyntaxNode>();
  if (family !== "python" && family !== "go") return found;
  const imported = new Set(
    tree.nodes.filter(isImport).flatMap((node) => bindingsIn(node)?.flatMap(({ local }) => local ?? []) ?? []),
  );
  for (const node of tree.nodes) {
    if (node.type === "string" && node.parent?.type === "argument_list" && DOTTED_STRING.test(node.text))
      found.add(node);
    const owner = MEMBER.test(node.type) && node.parts[0];
    const isOutermost = node.parent?.type !== node.type;
    if (owner && isOutermost && DOTTED.test(owner.text) && imported.has(owner.text.split(/\W/)[0] ?? ""))
      found.add(owner);
  }
  return found;
}
