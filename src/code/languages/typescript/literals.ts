import { decodeEscapes } from "../../syntax/test-list.js";
import type { SyntaxNode } from "../../syntax/tree.js";

/** The value of a string, or of a template with no holes. */
export function stringValue(node: SyntaxNode | undefined): string | undefined {
  const plain = node?.type === "string" || (node?.type === "template_string" && !node.find("template_substitution"));
  return plain ? decodeEscapes(node.text.slice(1, -1)) : undefined;
}

/** A name that may be written in quotes. */
export function nameOf(node: SyntaxNode): string {
  return stringValue(node) ?? node.text;
}

/** `a.b.c` however it is wrapped; undefined for anything but a short chain of plain names. */
export function dottedName(node: SyntaxNode | undefined): string | undefined {
  let name = "";
  let link = node;
  for (let depth = 0; link?.type === "member_expression" && depth < 4; depth++) {
    name = `.${link.get("property")?.text}${name}`;
    link = link.get("object");
  }
  if (link?.type === "meta_property") return `import.meta${name}`;
  return link?.type === "identifier" || link?.type === "import" ? link.text + name : undefined;
}

export function argumentsOf(call: SyntaxNode): SyntaxNode[] {
  const list = call.get("arguments");
  return list?.type === "arguments" ? list.parts : [];
}

/** The expression inside parentheses and type assertions. */
export function bareValue(node: SyntaxNode | undefined): SyntaxNode | undefined {
  let value = node;
  while (value && /^(?:parenthesized|as|satisfies|non_null)_expression$/.test(value.type)) value = value.parts[0];
  return value;
}

/** The module of `require("x")`. */
export function requiredModule(node: SyntaxNode | undefined): string | undefined {
  const isRequire = node?.type === "call_expression" && dottedName(node.get("function")) === "require";
  return isRequire ? stringValue(argumentsOf(node)[0]) : undefined;
}
