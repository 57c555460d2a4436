import { type Format, group, literal, type Piece } from "../../syntax/fingerprint.js";
import { insideParentheses, isTrailingComma, NOTHING, spellNumber, tokensOf, words } from "../../syntax/spelling.js";
import type { SyntaxNode, SyntaxTree } from "../../syntax/tree.js";
import { buildConstraints } from "./build-constraints.js";
import { spellComments } from "./comments.js";

const FUNCTIONS = words("function_declaration method_declaration func_literal");
const LINE_LISTS = words(`source_file statement_list block field_declaration_list interface_type import_spec_list
  const_declaration type_declaration var_spec_list expression_switch_statement type_switch_statement select_statement`);

export const format: Format = {
  blocks: words("statement_list field_declaration_list"),
  isBody: (node) => node.field === "body" && FUNCTIONS.has(node.parent?.type ?? ""),
  spellComments,
  respell(node, tree) {
    if (followsStrayBreak(node)) return ["\n", literal(node.text)];
    switch (node.type) {
      case "source_file":
        return group(node.type, [...buildConstraints(tree).meanings.map(literal), ...node.children]);
      case ";":
        return node.parent?.type === "for_clause" ? undefined : NOTHING;
      case "\n":
      case "empty_statement":
        return NOTHING;
      case "statement_list":
        return node.children;
      case ",":
        return isTrailingComma(node) ? NOTHING : undefined;
      case "parenthesized_expression":
      case "parenthesized_type":
        return holdsAmbiguousChannel(node) ? undefined : insideParentheses(node);
      case "parameter_list":
        return node.field === "result" ? spellResults(node) : undefined;
      case "interpreted_string_literal":
      case "raw_string_literal":
      case "rune_literal":
        return [literal(node.text)];
      case "int_literal":
      case "float_literal":
        return spellNumber(node);
      case "imaginary_literal":
        // Unlike 012, 012i is decimal.
        return /^[\d_]+i$/.test(node.text) ? [node.text.replace(/^[0_]+(?=\d)/, "")] : spellNumber(node);
      case "import_declaration":
        return spellImports(node);
      case "const_declaration":
      case "type_declaration":
      case "var_declaration":
        return (node.find("var_spec_list") ?? node).parts.length === 0 ? NOTHING : undefined;
      case "for_clause":
        return node.get("initializer") || node.get("update") ? undefined : node.parts;
      case "range_clause":
        return spellRange(node);
      case "slice_expression":
        return endsAtLength(node, tree)
          ? group(
              node.type,
              node.children.filter(({ field }) => field !== "end"),
            )
          : undefined;
      case "literal_element":
        return spellElement(node);
      default:
        return undefined;
    }
  },
};

/**
 * Go puts a semicolon at a line break that follows an operand. Where none may stand, as when a list lacks its last
 * comma, the file does not compile, but the grammar lets it pass.
 */
function followsStrayBreak({ type, previous, parent, source, start }: SyntaxNode): boolean {
  if (!previous || previous.end === start || (type !== "{" && LINE_LISTS.has(parent?.type ?? ""))) return false;
  const endsOperand = previous.named || /^[)\]}]$/.test(previous.type);
  return endsOperand && source.slice(previous.end, start).includes("\n");
}

/** The grammar reads `chan<- chan T` as `chan (<-chan T)`, which is another type. */
function holdsAmbiguousChannel({ parent, parts }: SyntaxNode): boolean {
  return parts[0]?.type === "channel_type" && /^(?:channel_type|type_conversion_expression)$/.test(parent?.type ?? "");
}

function spellResults(list: SyntaxNode): Piece[] | undefined {
  const [only, second] = list.parts;
  if (!only) return NOTHING;
  return only.children.length === 1 && !second ? only.children : undefined;
}

/** gofmt sorts imports, and puts their paths in double quotes. It drops those that repeat, as only blank ones may. */
function spellImports(declaration: SyntaxNode): Piece[] | undefined {
  if (declaration.broken) return undefined;
  const specs = (declaration.find("import_spec_list") ?? declaration).parts;
  const imports = specs.map((spec) => `${spec.get("name")?.text ?? ""} ${spec.get("path")?.text.slice(1, -1)}`);
  const kept = imports.sort().filter((entry, at) => !entry.startsWith("_ ") || entry !== imports[at - 1]);
  return kept.length > 0 ? group(declaration.type, kept.map(literal)) : NOTHING;
}

/** `for k, _ = range m` is `for k = range m`, and `for _ = range m` is `for range m`. */
function spellRange(clause: SyntaxNode): Piece[] | undefined {
  const [left, assign, ...rest] = clause.children;
  if (left?.field !== "left" || !assign) return undefined;
  const names = left.parts;
  while (names.at(-1)?.text === "_") names.pop();
  if (names.length === 0 && assign.type === ":=") return undefined;
  return group(clause.type, names.length > 0 ? [...group(left.type, names), assign, ...rest] : rest);
}

/** `s[a:len(s)]` is `s[a:]`, provided that `s` is a plain name and `len` is Go's own. */
function endsAtLength(slice: SyntaxNode, tree: SyntaxTree): boolean {
  const [operand, end] = [slice.get("operand"), slice.get("end")];
  if (operand?.type !== "identifier" || end?.type !== "call_expression" || slice.get("capacity")) return false;
  if (end.get("function")?.text !== "len" || plainTokens(end).join(" ") !== `len ( ${operand.text} )`) return false;
  return !scopesOfLen(tree).some(({ start, end }) => start <= slice.start && slice.end <= end);
}

const lenScopes = new WeakMap<SyntaxTree, SyntaxNode[]>();

/** Where `len` may be something else: in a function that uses the name for anything but a call, or in all the file. */
function scopesOfLen(tree: SyntaxTree): SyntaxNode[] {
  let scopes = lenScopes.get(tree);
  if (scopes) return scopes;
  const found = new Set<SyntaxNode>();
  for (const node of tree.nodes) {
    const declares = node.type === "identifier" ? node.field !== "function" : node.field === "name";
    if (!declares || node.type === "field_identifier" || node.text !== "len") continue;
    let top = node;
    while (top.parent?.parent) top = top.parent;
    const isLocal = FUNCTIONS.has(top.type) && node.parent !== top;
    found.add(isLocal ? top : tree.root);
  }
  scopes = [...found];
  lenScopes.set(tree, scopes);
  return scopes;
}

/** `[]T{T{1}}` is `[]T{{1}}`, and `[]*T{&T{1}}` is `[]*T{{1}}`. */
function spellElement(element: SyntaxNode): Piece[] | undefined {
  let [value] = element.children;
  const isAddress = value?.type === "unary_expression" && value.children[0]?.type === "&";
  if (isAddress) value = value?.get("operand");
  if (value?.type !== "composite_literal") return undefined;
  const list = element.parent?.type === "keyed_element" ? element.parent.parent : element.parent;
  const outer = list?.parent?.type === "composite_literal" ? list.parent.get("type") : undefined;
  const expected = outer?.type === "map_type" ? outer.get(element.field ?? "") : outer?.get("element");
  const [type, body] = [value.get("type"), value.get("body")];
  if (!expected || !type || !body) return undefined;
  const written = isAddress ? ["*", ...plainTokens(type)] : plainTokens(type);
  return written.join("\0") === plainTokens(expected).join("\0") ? group(element.type, [body]) : undefined;
}

function plainTokens(node: SyntaxNode): string[] {
  return tokensOf(node).filter(
    (token, at, all) => token !== ";" && !(token === "," && /^[)\]]$/.test(all[at + 1] ?? "")),
  );
}
