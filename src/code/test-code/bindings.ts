// One statement can bring in many names. Each is a piece of its own, so that adding one changes nothing for the others.
import { words } from "../syntax/spelling.js";
import type { SyntaxNode } from "../syntax/tree.js";

const IMPORT = /^(?:import_(?:statement|from_statement|declaration|header|or_export)|use_declaration)$/;
const LISTS = words("named_imports import_clause import_spec_list use_list export_clause object_pattern");
const NESTS = words("named_imports scoped_use_list use_list");
const NAME = /identifier(?:_pattern)?$|^self$/;

export interface Binding {
  node: SyntaxNode;
  /** The name that it has here. Nothing for `*`, or for an import made for its effect. */
  local?: string[];
  /** The name that it has where it comes from. */
  original: string[];
}

export function isImport(node: SyntaxNode): boolean {
  return IMPORT.test(node.type);
}

export function leavesOf(node: SyntaxNode, skip?: ReadonlySet<SyntaxNode>): SyntaxNode[] {
  const leaves: SyntaxNode[] = [];
  const pending = [node];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (skip?.has(next)) continue;
    if (next.children.length === 0) leaves.push(next);
    for (const child of next.children.toReversed()) pending.push(child);
  }
  return leaves;
}

/** The entries of an import, of a list of exports or of a destructuring. Nothing for any other statement. */
export function bindingsIn(statement: SyntaxNode): Binding[] | undefined {
  if (isImport(statement)) {
    const entries = importEntries(statement);
    return (entries.length > 0 ? entries : [statement]).map(imported);
  }
  const [first, second] = statement.parts;
  const target = first?.get("left")?.text;
  const exported = first?.type === "export_clause" ? first : target === "module.exports" && first?.get("right");
  if (exported && /^(?:export_clause|object)$/.test(exported.type))
    return exported.parts.map((node) => ({ node, local: namesIn(node), original: [] }));
  const pattern = first?.type === "variable_declarator" && !second ? first.get("name") : undefined;
  if (pattern?.type !== "object_pattern") return undefined;
  return pattern.parts.map((node) => ({ node, local: namesIn(node), original: namesIn(node) }));
}

function importEntries(statement: SyntaxNode): SyntaxNode[] {
  const entries: SyntaxNode[] = [];
  const pending = [statement];
  for (const node of pending) {
    for (const child of node.parts) {
      const isListed = LISTS.has(node.type) && !NESTS.has(child.type);
      const isPython = node === statement && child.field === "name";
      if (isListed || isPython || child.type === "import_spec") entries.push(child);
      else pending.push(child);
    }
  }
  return entries;
}

function imported(node: SyntaxNode): Binding {
  const names = namesIn(node);
  if (node.type === "import_spec") {
    // A Go package is called by the end of its path, give or take a version or a prefix.
    const alias = node.get("name")?.text;
    const guessed = (node.get("path")?.text ?? "").split("/").slice(-2).join(" ").match(/\w+/g) ?? [];
    return { node, local: alias === "_" || alias === "." ? undefined : alias ? [alias] : guessed, original: [] };
  }
  const takesAll = node.type !== "namespace_import" && leavesOf(node).some((leaf) => /^[*_]$/.test(leaf.text));
  if (takesAll || names.length === 0) return { node, original: [] };
  // `self` stands for the module before it, and Python's `import a.b` binds `a`.
  const module = names.at(-1) === "self" && node.parent?.parent?.get("path");
  const local = module ? namesIn(module).slice(-1) : node.type === "dotted_name" ? names.slice(0, 1) : names.slice(-1);
  return { node, local, original: names.slice(node.get("alias") ? -2 : -1) };
}

function namesIn(node: SyntaxNode): string[] {
  return leavesOf(node).flatMap((leaf) => (NAME.test(leaf.type) ? leaf.text : []));
}
