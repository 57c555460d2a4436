import { type Declaration, type Language, MAX_NESTING, memberPath, type SymbolKind } from "../language.js";
import { type Format, group, literal, type Piece } from "../syntax/fingerprint.js";
import {
  dropSafeParentheses,
  isTrailingComma,
  NOTHING,
  sortRuns,
  spellNumber,
  spellString,
  words,
} from "../syntax/spelling.js";
import { TestList } from "../syntax/test-list.js";
import { type SyntaxNode, type SyntaxTree, statementsOf } from "../syntax/tree.js";
import { XUNIT } from "../test-code/style.js";
import { caseNameOf, JVM_DIRECTIVE, jvmLinks, TEST_ANNOTATION } from "./jvm.js";

const SLOTS = words("value_argument jump_expression function_body when_subject parenthesized_expression");
const OWNERS = words("class_declaration object_declaration companion_object");

const format: Format = {
  blocks: words("statements class_body enum_class_body"),
  isBody: (node) => node.type === "function_body" || node.type === "lambda_literal",
  isDirective: (comment) => JVM_DIRECTIVE.test(comment.text),
  respell(node, tree) {
    if (startsStatement(node) && tree.indentAt(node.start) !== undefined) {
      return ["\n", ...group<Piece>(node.type, node.children.length > 0 ? node.children : [node.text])];
    }
    switch (node.type) {
      case ";":
        // `while (x);` and `if (x);` have it as their body.
        return node.previous?.type === ")" ? undefined : NOTHING;
      case ",":
        return isTrailingComma(node) || node.parent?.type === "enum_class_body" ? NOTHING : undefined;
      case "parenthesized_expression":
        return node.previous?.type === "=" && !node.next?.named ? node.parts : dropSafeParentheses(node, SLOTS);
      case "string_literal":
        return group("string", spellString(node, node.all("interpolated_expression")));
      case "character_literal":
        return [literal(node.text)];
      case "real_literal":
      case "hex_literal":
        return spellNumber(node);
      default:
        return node.type === "import_list" ? sortRuns(node, node.parts, () => true) : undefined;
    }
  },
};

/** What Kotlin takes for a new statement when it starts a line, while the grammar may join it to the line before. */
function startsStatement(node: SyntaxNode): boolean {
  const parent = node.parent?.type ?? "";
  if (node.type === "call_suffix") return node.children[0]?.type === "value_arguments";
  if (node.type === "indexing_suffix") return true;
  if (node.type === "navigation_suffix") return node.children[0]?.type === "::";
  return node.index === 1 && /^(?:additive|postfix|infix|jump)_expression$/.test(parent);
}

export const kotlin: Language = {
  id: "kotlin",
  family: "jvm",
  extensions: [".kt", ".kts"],
  format,
  masks: [
    [/\bfun(?= interface\b)|\bdata(?= object\b)/g, " "],
    [/(?<=\.\.)</g, " "],
    // The grammar wants a separator after the last member, even before a brace on the same line.
    [/ (?=\}\s*$)(?<=^.{0,200}\b(?:class|object|interface) .{0,200}\{.{0,200}[^\s{;] )/gm, ";"],
  ],
  declarations,
  importStyle: { sharesNamesIn: "package" },
  testStyle: XUNIT,
  links: (tree) =>
    jvmLinks(
      tree,
      tree.nodes.find((node) => node.type === "package_header"),
      tree.nodes.filter((node) => node.type === "import_header"),
    ),
  tests,
};

function kindOf(node: SyntaxNode, isMember: boolean): SymbolKind | undefined {
  switch (node.type) {
    case "class_declaration":
      return node.find("interface") ? "interface" : node.find("enum") ? "enum" : "class";
    case "object_declaration":
      return "class";
    case "function_declaration":
      return isMember ? "method" : "function";
    case "type_alias":
      return "type-alias";
    case "property_declaration":
      return isMember ? undefined : "variable";
    default:
      return undefined;
  }
}

function nameNode(node: SyntaxNode): SyntaxNode | undefined {
  return (node.find("variable_declaration") ?? node).find("type_identifier", "simple_identifier");
}

function unquoted(name: SyntaxNode): string {
  return name.text.replaceAll("`", "");
}

function declarations(tree: SyntaxTree): Declaration[] {
  const found: Declaration[] = [];
  const read = (block: SyntaxNode | undefined, owner: Declaration | undefined, depth: number): void => {
    const parent = owner && memberPath(owner.parent, owner.name);
    for (const node of depth > MAX_NESTING ? [] : statementsOf(block)) {
      const body = node.find("class_body", "enum_class_body", "function_body", "getter");
      if (node.type === "companion_object") read(body, owner, depth + 1);
      const kind = kindOf(node, owner !== undefined);
      const at = kind && nameNode(node);
      if (!kind || !at) continue;
      const hidden = /^(?:private|internal)$/.test(node.find("modifiers")?.find("visibility_modifier")?.text ?? "");
      const exported = !hidden && (owner?.exported ?? true);
      const nodes = [node];
      // An accessor on a line of its own is parsed as the property's sibling.
      for (let next = node.next; next?.type === "getter" || next?.type === "setter"; next = next.next) nodes.push(next);
      const declaration = { name: unquoted(at), kind, nodes, at, body: body ?? nodes[1], exported, parent };
      found.push(declaration);
      if (OWNERS.has(node.type)) read(body, declaration, depth + 1);
    }
  };
  read(tree.root, undefined, 0);
  return found;
}

function tests(tree: SyntaxTree): TestList {
  const list = new TestList(tree);
  for (const node of tree.nodes) {
    const at = OWNERS.has(node.type) || node.type === "function_declaration" ? nameNode(node) : undefined;
    if (!at) continue;
    const isAnnotated = node.find("modifiers")?.parts.some((modifier) => TEST_ANNOTATION.test(modifier.text));
    if (OWNERS.has(node.type)) list.suite(node, { name: unquoted(at) }, at);
    else if (isAnnotated) list.test(node, { name: unquoted(at), caseName: caseNameOf(node) }, at);
  }
  return list;
}
