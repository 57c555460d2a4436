import { type Declaration, type Language, MAX_NESTING, memberPath, type SymbolKind } from "../language.js";
import { TestList } from "../syntax/test-list.js";
import { type SyntaxNode, type SyntaxTree, statementsOf } from "../syntax/tree.js";
import { faults } from "./rust/faults.js";
import { format, masks } from "./rust/format.js";
import { attributesOf, links, typeName } from "./rust/links.js";
import { testStyle } from "./rust/test-style.js";

const KINDS = new Map<string, SymbolKind>([
  ["function_item", "function"],
  ["function_signature_item", "function"],
  ["struct_item", "struct"],
  ["union_item", "struct"],
  ["enum_item", "enum"],
  ["trait_item", "trait"],
  ["type_item", "type-alias"],
  ["const_item", "variable"],
  ["static_item", "variable"],
  ["mod_item", "namespace"],
  ["macro_definition", "macro"],
]);
const TEST_ATTRIBUTE = /^#\[\s*(?:\w+::)*(?:test|rstest|test_case|wasm_bindgen_test|quickcheck)\b(?!::)/;

export const rust: Language = {
  id: "rust",
  family: "rust",
  extensions: [".rs"],
  format,
  masks,
  declarations,
  links,
  importStyle: { transitive: true, passesOn: ({ text }) => /^pub\b/.test(text) },
  testStyle,
  tests,
  testsInSource: true,
  faults,
};

/** `members` says whether the block's items are methods, and whether those need a `pub` of their own. */
type Scope = { parent?: string; visible: boolean; members?: "inherent" | "trait"; depth: number };

function declarations(tree: SyntaxTree): Declaration[] {
  const found: Declaration[] = [];
  const read = (block: SyntaxNode | undefined, { parent, visible, members, depth }: Scope): void => {
    for (const node of depth > MAX_NESTING ? [] : statementsOf(block)) {
      const body = node.get("body");
      if (node.type === "impl_item") {
        const owner = memberPath(parent, typeName(node.get("type")) ?? "impl");
        read(body, { parent: owner, visible, members: node.get("trait") ? "trait" : "inherent", depth: depth + 1 });
      }
      if (node.type === "foreign_mod_item") read(body, { parent, visible, depth: depth + 1 });
      const kind = KINDS.get(node.type);
      const at = node.get("name");
      if (!kind || !at || (kind === "namespace" && !body)) continue;
      const attributes = attributesOf(node);
      const isPublic = members === "trait" || node.find("visibility_modifier")?.text === "pub";
      const exported = (visible && isPublic) || attributes.some((attribute) => attribute.text.includes("macro_export"));
      found.push({
        name: at.text,
        kind: members && kind === "function" ? "method" : kind,
        nodes: [...attributes, node],
        at,
        body: kind === "macro" ? at.next : body?.type === "ordered_field_declaration_list" ? undefined : body,
        exported,
        parent,
      });
      if (kind !== "trait" && kind !== "namespace") continue;
      const inner = { parent: memberPath(parent, at.text), visible: exported, depth: depth + 1 };
      read(body, kind === "trait" ? { ...inner, members: "trait" } : inner);
    }
  };
  read(tree.root, { visible: true, depth: 0 });
  return found;
}

function tests(tree: SyntaxTree): TestList {
  const list = new TestList(tree);
  for (const node of tree.nodes) {
    if (node.type !== "mod_item" && node.type !== "function_item") continue;
    const title = { name: node.get("name")?.text ?? "" };
    if (node.type === "mod_item") list.suite(node, title);
    else if (attributesOf(node).some((attribute) => TEST_ATTRIBUTE.test(attribute.text))) list.test(node, title);
  }
  return list;
}
