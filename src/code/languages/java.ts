import { type Declaration, type Language, MAX_NESTING, memberPath, type SymbolKind } from "../language.js";
import { type Format, literal } from "../syntax/fingerprint.js";
import { insideParentheses, isTrailingComma, NOTHING, sortRuns, spellNumber, words } from "../syntax/spelling.js";
import { TestList } from "../syntax/test-list.js";
import { type SyntaxNode, type SyntaxTree, statementsOf } from "../syntax/tree.js";
import { XUNIT } from "../test-code/style.js";
import { faults } from "./java/faults.js";
import { caseNameOf, JVM_DIRECTIVE, jvmLinks, TEST_ANNOTATION } from "./jvm.js";

const TYPES = new Map<string, SymbolKind>([
  ["class_declaration", "class"],
  ["record_declaration", "class"],
  ["interface_declaration", "interface"],
  ["annotation_type_declaration", "interface"],
  ["enum_declaration", "enum"],
]);
const METHODS = words("method_declaration constructor_declaration compact_constructor_declaration");
const BLOCKS = words("program block class_body interface_body constructor_body enum_body_declarations");

const format: Format = {
  blocks: BLOCKS,
  isBody: (node) =>
    node.field === "body" && (METHODS.has(node.parent?.type ?? "") || node.parent?.type === "lambda_expression"),
  isDirective: (comment) => JVM_DIRECTIVE.test(comment.text),
  respell(node) {
    switch (node.type) {
      case ";":
        return BLOCKS.has(node.parent?.type ?? "") ? NOTHING : undefined;
      case ",":
        return isTrailingComma(node) || node.parent?.type === "enum_body" ? NOTHING : undefined;
      case "enum_body_declarations":
        return node.children;
      case "parenthesized_expression":
        // The grammar would accept `a + b = c`, with the same tree as `a + (b = c)`.
        return node.find("assignment_expression") && /^(?:binary|unary|cast|ternary)_/.test(node.parent?.type ?? "")
          ? undefined
          : insideParentheses(node);
      case "inferred_parameters":
        return node.parts.length === 1 ? node.parts : undefined;
      case "string_literal":
        return [literal(node.text.startsWith('"""') ? textBlock(node.text) : node.text)];
      case "character_literal":
        return [literal(node.text)];
      case "program":
        return sortRuns(node, node.children, (child) => child.type === "import_declaration");
      default:
        return /_(?:integer|floating_point)_literal$/.test(node.type) ? spellNumber(node) : undefined;
    }
  },
};

/** The compiler strips a text block's common indentation, so moving all of it changes nothing. */
function textBlock(text: string): string {
  const lines = text.split("\n").slice(1);
  const margin = lines.reduce(
    (least, line) => (line.trim() ? Math.min(least, line.search(/[^ \t]/)) : least),
    text.length,
  );
  return ['"""', ...lines.map((line) => line.slice(margin))].join("\n");
}

export const java: Language = {
  id: "java",
  family: "jvm",
  extensions: [".java"],
  format,
  declarations,
  importStyle: { sharesNamesIn: "package" },
  testStyle: XUNIT,
  links: (tree) => {
    const statements = statementsOf(tree.root);
    const imports = statements.filter((node) => node.type === "import_declaration");
    return jvmLinks(
      tree,
      statements.find((node) => node.type === "package_declaration"),
      imports,
    );
  },
  tests,
  faults,
};

function declarations(tree: SyntaxTree): Declaration[] {
  const found: Declaration[] = [];
  const read = (block: SyntaxNode | undefined, owner: Declaration | undefined, depth: number): void => {
    const parent = owner && memberPath(owner.parent, owner.name);
    for (const node of statementsOf(block)) {
      if (node.type === "enum_body_declarations") read(node, owner, depth);
      const kind = TYPES.get(node.type) ?? (METHODS.has(node.type) ? "method" : undefined);
      const at = node.get("name");
      if (!kind || !at) continue;
      const modifiers = node.find("modifiers");
      const isPublic =
        owner?.kind === "interface" ? !modifiers?.find("private") : !!modifiers?.find("public", "protected");
      const exported = isPublic && (owner?.exported ?? true);
      const declaration = { name: at.text, kind, nodes: [node], at, body: node.get("body"), exported, parent };
      found.push(declaration);
      if (kind !== "method" && depth < MAX_NESTING) read(declaration.body, declaration, depth + 1);
    }
  };
  read(tree.root, undefined, 0);
  return found;
}

function tests(tree: SyntaxTree): TestList {
  const list = new TestList(tree);
  for (const node of tree.nodes) {
    const at = TYPES.has(node.type) || node.type === "method_declaration" ? node.get("name") : undefined;
    if (!at) continue;
    const name = at.text;
    const isAnnotated = node.find("modifiers")?.parts.some((modifier) => TEST_ANNOTATION.test(modifier.text));
    const isJUnit3 = name.startsWith("test") && node.parent?.parent?.get("superclass")?.text.endsWith("TestCase");
    if (TYPES.has(node.type)) list.suite(node, { name });
    else if (isAnnotated || isJUnit3) list.test(node, { name, caseName: caseNameOf(node) }, at);
  }
  return list;
}
