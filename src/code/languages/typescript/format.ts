import { type Format, group, literal, type Piece } from "../../syntax/fingerprint.js";
import {
  isTrailingComma,
  NOTHING,
  sortRuns,
  spellNumber,
  spellString,
  unescapeQuotes,
  words,
} from "../../syntax/spelling.js";
import type { SyntaxNode } from "../../syntax/tree.js";
import { hasTellingBreak } from "./line-breaks.js";
import { spellOperators } from "./operators.js";

export const FUNCTIONS = words(`function_declaration generator_function_declaration function_expression
  generator_function arrow_function method_definition`);
const STATEMENT_LISTS = words("program statement_block switch_case switch_default");
const MEMBER_LISTS = words("interface_body object_type");
const KEYED = words(`pair pair_pattern method_definition public_field_definition field_definition property_signature
  method_signature abstract_method_signature enum_assignment enum_body`);
const KEY_FIELDS = words("key name property");

const DIRECTIVE = new RegExp(
  [
    String.raw`^///\s*<(?:reference|amd)`,
    String.raw`^[\s/*]*(?:@ts-(?:ignore|expect-error|nocheck|check)|@(?:no)?flow\b|\$Flow[A-Z]|@vite-ignore|@deno-types)`,
    String.raw`^/[/*]\s*(?:eslint-(?:disable|enable|env)|(?:biome|prettier|deno-lint)-ignore|oxlint-|tslint:)`,
    String.raw`^/[/*]\s*(?:(?:istanbul|[cv]8) ignore|node:coverage|webpack[A-Z]\w+:|@refresh |@ngInject)`,
    String.raw`[#@]__(?:PURE|NO_SIDE_EFFECTS|INLINE|NOINLINE)__|@jsx(?:Frag|ImportSource|Runtime)?\s|@(?:jest|vitest)-environment`,
  ].join("|"),
);

export const format: Format = {
  blocks: words("statement_block class_body interface_body"),
  isBody: (node) => node.field === "body" && FUNCTIONS.has(node.parent?.type ?? ""),
  isDirective: (comment) => DIRECTIVE.test(comment.text),
  respell(node) {
    if (node.children.length === 0 && hasTellingBreak(node)) return [node.text, "\n"];
    const parent = node.parent?.type ?? "";
    switch (node.type) {
      case ";":
        return parent === "for_statement" ? undefined : NOTHING;
      case ",":
        return MEMBER_LISTS.has(parent) || isTrailingComma(node) ? NOTHING : undefined;
      case "labeled_statement":
        // After `let` and a line break, the grammar takes `a: B` for a label, and so reads a type as an expression.
        return node.previous?.text === "let" ? [literal(node.text)] : undefined;
      case "empty_statement":
        return STATEMENT_LISTS.has(parent) ? NOTHING : [";"];
      case "identifier":
      case "type_identifier":
        // A masked import type holds a string.
        return node.source[node.end - 1] === ")" ? [node.text.replaceAll("'", '"')] : undefined;
      case "property_identifier":
        return isKey(node) ? [literal(node.text)] : undefined;
      case "number":
        if (!node.named) return undefined;
        return isKey(node) && /^(?:0|[1-9]\d{0,14})$/.test(node.text)
          ? [literal(node.text)]
          : spellNumber(node, { keepPoint: false });
      case "string":
        return node.named ? [literal(stringContent(node))] : undefined;
      case "template_string":
      case "template_literal_type":
        return group("template", spellString(node, node.all("template_substitution", "template_type")));
      case "regex":
        return group("regex", [
          literal(node.get("pattern")?.text ?? ""),
          [...(node.get("flags")?.text ?? "")].sort().join(""),
        ]);
      case "parenthesized_expression":
        // In parentheses it is no directive.
        return parent === "expression_statement" && /^.use /.test(node.find("string")?.text ?? "")
          ? undefined
          : spellOperators(node);
      case "named_imports":
      case "export_clause":
        return node.broken ? undefined : sortRuns(node, node.parts, () => true);
      case "formal_parameters":
        return parent === "arrow_function" ? loneParameter(node) : undefined;
      case "arguments":
        return parent === "new_expression" && node.children.length === 2 ? NOTHING : undefined;
      case "jsx_element":
        return spellElement(node);
      default:
        return spellOperators(node);
    }
  },
};

function isKey(node: SyntaxNode): boolean {
  return KEY_FIELDS.has(node.field ?? "") && KEYED.has(node.parent?.type ?? "");
}

function stringContent(node: SyntaxNode): string {
  const content = node.text.slice(1, -1);
  if (node.parent?.type !== "jsx_attribute") return unescapeQuotes(content);
  return content.replaceAll("&quot;", '"').replaceAll("&apos;", "'");
}

function loneParameter(list: SyntaxNode): Piece[] | undefined {
  const [only, second] = list.parts;
  const name = only?.type === "required_parameter" && only.children.length === 1 ? only.children[0] : only;
  return !second && name?.type === "identifier" ? [name] : undefined;
}

/** An element with its text as JSX renders it, so that wrapping and `{" "}` make no difference. */
function spellElement(element: SyntaxNode): Piece[] {
  const pieces: Piece[] = [];
  let text = "";
  let at = element.start;
  for (const child of element.children) {
    if (child.type === "jsx_text" || child.type === "html_character_reference" || child.type === "hidden") continue;
    text += renderedText(element.source.slice(at, child.start));
    at = child.end;
    const inside = child.type === "jsx_expression" ? child.parts : undefined;
    if (inside?.length === 0) continue;
    if (inside?.[0]?.type === "string" && /^. +.$/.test(inside[0].text)) {
      text += inside[0].text.slice(1, -1);
      continue;
    }
    if (text) pieces.push(literal(text));
    pieces.push(child);
    text = "";
  }
  return group(element.type, pieces);
}

function renderedText(raw: string): string {
  const lines = raw.split("\n");
  const trimmed = lines.map((line, index) => {
    // Not trim(): a no-break space is content.
    let [from, to] = [0, line.length];
    while (index > 0 && (line[from] === " " || line[from] === "\t")) from++;
    while (index < lines.length - 1 && to > from && (line[to - 1] === " " || line[to - 1] === "\t")) to--;
    return line.slice(from, to);
  });
  return trimmed.filter(Boolean).join(" ");
}
