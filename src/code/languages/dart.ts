import {
  type Declaration,
  type ImportFact,
  type Language,
  type Links,
  outerNames,
  type SymbolKind,
} from "../language.js";
import { type Format, group, literal, type Piece } from "../syntax/fingerprint.js";
import {
  dropSafeParentheses,
  isLoneComma,
  isTrailingComma,
  NOTHING,
  spellNumber,
  unescapeQuotes,
  words,
} from "../syntax/spelling.js";
import { decodeEscapes, TestList, type Title, UNKNOWN_TITLE } from "../syntax/test-list.js";
import { type SyntaxNode, type SyntaxTree, statementsOf } from "../syntax/tree.js";
import { XUNIT } from "../test-code/style.js";

const SLOTS = words(`argument return_statement function_body function_expression_body if_statement while_statement
  initialized_variable_definition initialized_identifier static_final_declaration parenthesized_expression`);
const TYPES = new Map<string, SymbolKind>([
  ["class_definition", "class"],
  ["mixin_declaration", "trait"],
  ["enum_declaration", "enum"],
  ["extension_declaration", "extension"],
  ["extension_type_declaration", "class"],
  ["type_alias", "type-alias"],
]);
const TESTS = words("test testWidgets blocTest testGoldens");

const format: Format = {
  blocks: words("block class_body"),
  isBody: (node) => node.type === "function_body" || node.type === "function_expression_body",
  isDirective: (comment) =>
    /^#!|^\/\/\s*(?:@dart\s*=|ignore(?:_for_file)?:|coverage:|dart format o)/.test(comment.text),
  respell(node) {
    switch (node.type) {
      case ",": {
        const list = node.parent?.type ?? "";
        if (list === "enum_body") return NOTHING;
        const makesRecord = list.startsWith("record_") && isLoneComma(node);
        return isTrailingComma(node) && !makesRecord ? NOTHING : undefined;
      }
      case "parenthesized_expression":
        return dropSafeParentheses(node, SLOTS);
      case "string_literal":
        return group(
          "string",
          stringParts(node).map((part): Piece => (typeof part === "string" ? literal(part) : part)),
        );
      case "decimal_floating_point_literal":
      case "hex_integer_literal":
        return spellNumber(node);
      default:
        return undefined;
    }
  },
};

/** The text and holes of adjacent strings, without their quotes, and escaped as if none were raw. */
function stringParts(node: SyntaxNode): (string | SyntaxNode)[] {
  const parts: (string | SyntaxNode)[] = [];
  let quote: string | undefined;
  let raw = false;
  let at = node.start;
  for (const child of node.children) {
    if (quote === undefined) {
      if (!/^r?["']+$/.test(child.type)) return [node.text];
      raw = child.type.startsWith("r");
      quote = child.type.slice(raw ? 1 : 0);
      // A triple-quoted string drops a first line that is blank.
      if (quote.length > 1 && /^[ \t]*\n/.test(node.source.slice(child.end, child.end + 200))) parts.push(child);
      at = child.end;
    } else if (child.type === quote || (child.type === "template_substitution" && !raw)) {
      const text = node.source.slice(at, child.start);
      parts.push(raw ? text.replace(/[\\$]/g, "\\$&") : unescapeQuotes(text));
      if (child.type === quote) quote = undefined;
      else parts.push(child);
      at = child.end;
    }
  }
  return quote === undefined ? parts : [node.text];
}

export const dart: Language = {
  id: "dart",
  family: "dart",
  extensions: [".dart"],
  format,
  declarations,
  links,
  importStyle: {
    transitive: true,
    passesOn: ({ text }) => /^export\b/.test(text),
    packageNames(specifier) {
      const bare = specifier.replace(/^(?:package|dart):/, "");
      return [bare, ...outerNames(bare)];
    },
  },
  testStyle: { runnerCalls: [...XUNIT.runnerCalls, /^main$/] },
  tests,
};

/** The grammar leaves a declaration's modifiers, signature and body side by side. This puts each back together. */
function declarationsIn(block: SyntaxNode | undefined): SyntaxNode[][] {
  const runs: SyntaxNode[][] = [[]];
  for (const node of statementsOf(block)) {
    if (node.type === "{" || node.type === "}") continue;
    runs.at(-1)?.push(node);
    const isWhole = /^(?:;|,|function_body|enum_constant|library_name|import_or_export|part_\w+|script_tag)$/.test(
      node.type,
    );
    if (isWhole || TYPES.has(node.type)) runs.push([]);
  }
  return runs;
}

function declarations(tree: SyntaxTree): Declaration[] {
  const found: Declaration[] = [];
  const read = (block: SyntaxNode | undefined, parent?: string): void => {
    for (const nodes of declarationsIn(block)) {
      const add = (at: SyntaxNode | undefined, kind: SymbolKind, body?: SyntaxNode): void => {
        const exported = !at?.text.startsWith("_") && !parent?.startsWith("_");
        if (at) found.push({ name: at.text, kind, nodes, at, body, exported, parent });
      };
      for (const node of nodes) {
        const kind = parent ? undefined : TYPES.get(node.type);
        const signature = [...node.children, node].find(({ type }) => /^(?!method_).*_signature$/.test(type));
        if (kind === "type-alias") {
          add((node.find("type_parameters", "=", "formal_parameter_list") ?? node).previous, kind);
        } else if (kind) {
          const at = node.get("name") ?? (node.find("mixin_application_class") ?? node).find("identifier");
          const body = node.get("body") ?? node.find("class_body");
          add(at, kind, body);
          if (at) read(body, at.text);
        } else if (signature) {
          const at = signature.all("identifier").at(-1) ?? signature.find("operator")?.next;
          add(at, parent ? "method" : "function", nodes.at(-1)?.type === "function_body" ? nodes.at(-1) : undefined);
        } else if (!parent && /^(?:static_final_declaration|initialized_identifier)_list$/.test(node.type)) {
          for (const variable of node.parts) add(variable.find("identifier"), "variable");
        }
      }
    }
  };
  read(tree.root);
  return found;
}

function links(tree: SyntaxTree): Links {
  const imports: ImportFact[] = [];
  let opaque = /\b(?:Process\.(?:run|runSync|start)|Isolate\.spawnUri|DynamicLibrary\.open)\(/.test(tree.text);
  for (const node of tree.nodes) {
    if (node.type === "uri") {
      imports.push({ specifier: node.text.replace(/^r?["']+|["']+$/g, ""), line: tree.lineOf(node.start) });
    }
    // `part of a.b;` names its library without saying where that is.
    if (node.type === "part_of_directive" && !node.find("uri")) opaque = true;
  }
  opaque ||= tree.root.broken && (tree.text.match(/^(?:import|export|part)\s/gm)?.length ?? 0) > imports.length;
  return { imports, opaque };
}

function titleOf(argument: SyntaxNode): Title {
  const [string, more] = argument.children;
  if (string?.type !== "string_literal" || more) return UNKNOWN_TITLE;
  const parts = stringParts(string);
  const name = parts.map((part) => (typeof part === "string" ? decodeEscapes(part) : "*")).join("");
  return { name, dynamic: parts.some((part) => typeof part !== "string") };
}

function tests(tree: SyntaxTree): TestList {
  const list = new TestList(tree);
  for (const node of tree.nodes) {
    if (node.type !== "argument_part") continue;
    const before = node.parent?.previous;
    const callee = before?.find("type_arguments") ? before.previous : before;
    const [title, body] = node.find("arguments")?.parts ?? [];
    if (callee?.type !== "identifier" || !title || !body) continue;
    if (callee.text === "group") list.suite(node, titleOf(title));
    else if (TESTS.has(callee.text)) list.test(node, titleOf(title));
  }
  return list;
}
