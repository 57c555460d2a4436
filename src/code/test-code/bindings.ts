// One statement can bring in many names. Each is a piece of its own, so that adding one changes nothing for the others.

import { words } from "../syntax/spelling.js";
import type { SyntaxNode } from "../syntax/tree.js";
import type { TestStyle } from "./style.js";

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

/** The entries of an import, or of another statement that lists names. Nothing for any other. */
export function bindingsIn(style: TestStyle, statement: SyntaxNode): Binding[] | undefined {
  if (!isImport(statement)) return style.listedIn?.(statement);
  const entries = importEntries(statement);
  return (entries.length > 0 ? entries : [statement]).map(imported).map((usual) => style.importedAs?.(usual) ?? usual);
}

function importEntries(statement: SyntaxNode): SyntaxNode[] {
  const entries: SyntaxNode[] = [];
  const pending = [statement];
  for (const node of pending) {
    for (const child of node.parts) {
      const isListed = LISTS.has(node.type) && !NESTS.has(child.type);
      const isOwnName = node === statement && child.field === "name";
      if (isListed || isOwnName || child.type === "import_spec") entries.push(child);
      else pending.push(child);
    }
  }
  return entries;
}

function imported(node: SyntaxNode): Binding {
  const names = namesIn(node);
  const takesAll = node.type !== "namespace_import" && leavesOf(node).some((leaf) => /^[*_]$/.test(leaf.text));
  if (takesAll || names.length === 0) return { node, original: [] };
  return { node, local: names.slice(-1), original: names.slice(node.get("alias") ? -2 : -1) };
}

export function namesIn(node: SyntaxNode): string[] {
  return leavesOf(node).flatMap((leaf) => (NAME.test(leaf.type) ? leaf.text : []));
}
