import type { Declaration, ImportFact, Language, Links, SymbolKind } from "../language.js";
import { decodeEscapes, TestList, UNKNOWN_TITLE } from "../syntax/test-list.js";
import { type SyntaxNode, type SyntaxTree, statementsOf } from "../syntax/tree.js";
import { faults } from "./go/faults.js";
import { format } from "./go/format.js";
import { testStyle } from "./go/test-style.js";

export const go: Language = {
  id: "go",
  family: "go",
  extensions: [".go"],
  format,
  declarations,
  links,
  importStyle: { sharesNamesIn: "folder", looseMethods: true },
  testStyle,
  tests,
  subtestPaths: true,
  faults,
};

function isPublic(name: string): boolean {
  return /^\p{Lu}/u.test(name);
}

function receiverOf(method: SyntaxNode): string | undefined {
  return /[\p{L}_][\p{L}\w]*/u.exec(method.get("receiver")?.parts[0]?.get("type")?.text ?? "")?.[0];
}

function declarations(tree: SyntaxTree): Declaration[] {
  const found: Declaration[] = [];
  const add = (node: SyntaxNode, whole: SyntaxNode, kind: SymbolKind, body?: SyntaxNode, parent?: string): void => {
    for (const at of node.children.filter((child) => child.field === "name" && child.named && child.text !== "_")) {
      const exported = isPublic(at.text) && (!parent || isPublic(parent));
      found.push({ name: at.text, kind, nodes: [whole], at, body, exported, parent });
    }
  };
  for (const node of statementsOf(tree.root)) {
    if (node.type === "function_declaration") add(node, node, "function", node.get("body"));
    if (node.type === "method_declaration") add(node, node, "method", node.get("body"), receiverOf(node));
    if (!/^(?:type|const|var)_declaration$/.test(node.type)) continue;
    const list = node.find("var_spec_list") ?? node;
    const grouped = list.find("(") !== undefined;
    for (const spec of list.parts) {
      const type = node.type === "type_declaration" ? spec.get("type") : undefined;
      const kind = type?.type === "struct_type" ? "struct" : type?.type === "interface_type" ? "interface" : undefined;
      add(spec, grouped ? spec : node, kind ?? (type ? "type-alias" : "variable"), kind && type?.children[1]);
      for (const method of type?.all("method_elem") ?? [])
        add(method, method, "method", undefined, spec.get("name")?.text);
    }
  }
  return found;
}

function links(tree: SyntaxTree): Links {
  const imports: ImportFact[] = [];
  let opaque = false;
  for (const node of tree.nodes) {
    const specifier = node.type === "import_spec" ? node.get("path")?.text.slice(1, -1) : undefined;
    if (specifier) imports.push({ specifier, line: tree.lineOf(node.start) });
    if (specifier === "os/exec" || specifier === "plugin" || specifier === "C") opaque = true;
    if (node.type === "field_identifier" && /^(?:StartProcess|ForkExec)$/.test(node.text)) opaque = true;
    if (node.type === "import" && node.parent?.type === "ERROR") opaque = true;
  }
  for (const { text, start } of tree.comments) {
    if (!text.startsWith("//go:embed ")) continue;
    for (const [pattern] of text.slice(11).matchAll(/"[^"]*"|`[^`]*`|\S+/g)) {
      const specifier = pattern.replace(/^["`]|["`]$/g, "").replace(/^all:/, "");
      imports.push({ specifier, line: tree.lineOf(start), kind: "glob" });
    }
  }
  return { imports, opaque };
}

function tests(tree: SyntaxTree): TestList {
  const list = new TestList(tree);
  for (const node of tree.nodes) {
    if (node.type === "function_declaration" || node.type === "method_declaration") {
      const name = node.get("name")?.text ?? "";
      if (!/^(?:Test|Fuzz|Example)(?!\p{Ll})/u.test(name) || name === "TestMain") continue;
      const parameters = node.get("parameters")?.parts ?? [];
      const takesNothing = name.startsWith("Example") || /Suite$/.test(receiverOf(node) ?? "");
      const fits = takesNothing ? parameters.length === 0 : /\*(?:\w+\.)?[TF]$/.test(parameters[0]?.text ?? "");
      if (fits) list.test(node, { name });
    } else if (node.type === "call_expression" && node.get("function")?.get("field")?.text === "Run") {
      const [title, body] = node.get("arguments")?.parts ?? [];
      if (!title || !list.isInside(node) || !body?.get("parameters")?.text.includes("testing.T")) continue;
      const content = title.text.slice(1, -1);
      // Go itself names a subtest with underscores for its spaces, and by a number if it has no name.
      const name =
        (title.type === "raw_string_literal" ? content : decodeEscapes(content)).replace(/\s/g, "_") || "#00";
      list.test(node, title.type.endsWith("string_literal") ? { name } : UNKNOWN_TITLE);
    }
  }
  return list;
}
