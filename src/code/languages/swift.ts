import { type Declaration, type Language, type Links, MAX_NESTING, memberPath, type SymbolKind } from "../language.js";
import { type Format, group, literal } from "../syntax/fingerprint.js";
import { dropSafeParentheses, isTrailingComma, NOTHING, spellNumber, spellString, words } from "../syntax/spelling.js";
import { TestList } from "../syntax/test-list.js";
import { type SyntaxNode, type SyntaxTree, statementsOf } from "../syntax/tree.js";
import { XUNIT } from "../test-code/style.js";

const SLOTS = words("value_argument control_transfer_statement if_statement guard_statement while_statement");
const TYPES = new Map<string, SymbolKind>([
  ["class", "class"],
  ["actor", "class"],
  ["struct", "struct"],
  ["enum", "enum"],
  ["protocol", "interface"],
  ["extension", "extension"],
]);
const FUNCTIONS = words("function_declaration protocol_function_declaration init_declaration");

const format: Format = {
  blocks: words("statements class_body enum_class_body protocol_body"),
  isBody: (node) => /^(?:function_body|lambda_literal|computed_property)$/.test(node.type),
  isDirective: (comment) =>
    /^#!|^\/[/*]\s*(?:swift-tools-version|swift(?:lint|format):|swift-format-ignore|sourcery:)/.test(comment.text),
  respell(node) {
    switch (node.type) {
      case ";":
        return NOTHING;
      case ",":
        return isTrailingComma(node) ? NOTHING : undefined;
      case "tuple_expression":
        if (node.children.length !== 3) return undefined;
        return node.previous?.type === "=" && !node.next?.named ? node.parts : dropSafeParentheses(node, SLOTS);
      case "line_string_literal":
      case "multi_line_string_literal":
        return group("string", spellString(node, node.all("interpolated_expression")));
      case "raw_string_literal":
      case "regex_literal":
        return [literal(node.text)];
      case "real_literal":
      case "hex_literal":
        return spellNumber(node);
      default:
        return undefined;
    }
  },
};

export const swift: Language = {
  id: "swift",
  family: "swift",
  extensions: [".swift"],
  format,
  masks: [
    [/~(?=Copyable|Escapable)|(?<=\bnonisolated)\(\w+\)|\b(?:consume|sending|borrowing|consuming)(?= [\w@])/g, " "],
    [/(?<=\bthrows)\([\w.]+\)|@(?:unchecked|retroactive)\b/g, " "],
    [/(?<=\bfunc )`[^`\n]+`|#(?=(?:expect|require)\b)/g, "_"],
  ],
  declarations,
  links,
  testStyle: XUNIT,
  tests,
};

function kindOf(node: SyntaxNode, isMember: boolean): SymbolKind | undefined {
  if (FUNCTIONS.has(node.type)) return isMember ? "method" : "function";
  if (node.type === "typealias_declaration") return "type-alias";
  if (node.type === "property_declaration") return isMember && !node.get("computed_value") ? undefined : "variable";
  return TYPES.get(node.get("declaration_kind")?.text ?? "");
}

/** `inherits` is true where members are as public as what holds them: in a protocol or a public extension. */
type Scope = { parent?: string; visible: boolean; inherits: boolean; depth: number };

function declarations(tree: SyntaxTree): Declaration[] {
  const found: Declaration[] = [];
  const read = (block: SyntaxNode | undefined, { parent, visible, inherits, depth }: Scope): void => {
    for (const node of depth > MAX_NESTING ? [] : statementsOf(block)) {
      const kind = kindOf(node, parent !== undefined);
      const at = kind && node.get("name");
      if (!kind || !at) continue;
      const access = node
        .find("modifiers")
        ?.all("visibility_modifier")
        .find((modifier) => !modifier.text.includes("("))?.text;
      const isPublic = access ? access === "public" || access === "open" : inherits;
      const body = node.get("body") ?? node.get("computed_value");
      const isExtension = kind === "extension";
      const exported = visible && isPublic && !isExtension;
      found.push({ name: at.text, kind, nodes: [node], at, body, exported, parent });
      if (!node.get("declaration_kind")) continue;
      read(body, {
        parent: memberPath(parent, at.text),
        visible: isExtension || exported,
        inherits: isPublic && (isExtension || kind === "interface"),
        depth: depth + 1,
      });
    }
  };
  read(tree.root, { visible: true, inherits: false, depth: 0 });
  return found;
}

function links(tree: SyntaxTree): Links {
  const imports = tree.nodes
    .filter((node) => node.type === "import_declaration")
    .map((node) => ({ specifier: node.find("identifier")?.parts[0]?.text ?? "", line: tree.lineOf(node.start) }));
  const missed = tree.root.broken && (tree.text.match(/^(?:@\w+ )?import\s/gm)?.length ?? 0) > imports.length;
  const runs = /\b(?:Process(?:\.run|\.launchedProcess)?|NSTask|posix_spawnp?|dlopen|NSClassFromString)\(/.test(
    tree.text,
  );
  return { imports, opaque: missed || runs || imports.some(({ specifier }) => specifier === "Subprocess") };
}

function tests(tree: SyntaxTree): TestList {
  const list = new TestList(tree);
  const usesXCTest = tree.text.includes("XCT") || tree.text.includes("TestCase");
  for (const node of tree.nodes) {
    const at = node.type === "class_declaration" || node.type === "function_declaration" ? node.get("name") : undefined;
    if (!at) continue;
    const name = at.text.replaceAll("`", "");
    const isMarked = (node.find("modifiers") ?? node).all("attribute").some(({ text }) => /^@Test\b/.test(text));
    const isXCTest =
      usesXCTest && name.startsWith("test") && node.parent?.type === "class_body" && !node.find("parameter");
    if (node.type === "class_declaration") list.suite(node, { name });
    else if (isMarked || isXCTest) list.test(node, { name }, at);
  }
  return list;
}
