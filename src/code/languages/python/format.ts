import { type Format, group, literal, type Piece } from "../../syntax/fingerprint.js";
import {
  insideParentheses,
  isLoneComma,
  NOTHING,
  spellNumber,
  spellString,
  unescapeQuotes,
  words,
} from "../../syntax/spelling.js";
import type { SyntaxNode, SyntaxTree } from "../../syntax/tree.js";

/** Lists in which a lone comma is all that makes a tuple: `a[1,]`, `print(x),`. */
const BARE_TUPLES = words("subscript expression_statement type_parameter match_statement case_clause");
const DIRECTIVE =
  /^#!|^#\s*(?:type:|noqa\b|pragma\b|(?:pylint|pyright|mypy|ruff|flake8|isort|fmt|cython|distutils):|nosec\b|pyre-|-\*-|(?:en)?coding[:=]|\/\/\/)/i;

export const format: Format = {
  // None: where a line is misread, so is the indentation of the lines round it.
  blocks: new Set(),
  isBody: (node) => node.field === "body" && node.parent?.type === "function_definition",
  isDirective: (comment) => DIRECTIVE.test(comment.text),
  respell(node, tree) {
    switch (node.type) {
      case ";":
      case "line_continuation":
        return NOTHING;
      case "hidden":
        return /^[\\\s]+$/.test(node.text) ? NOTHING : undefined;
      case ",": {
        const isLast = !node.next || /^[)\]}:]$/.test(node.next.type);
        return isLast && !(BARE_TUPLES.has(node.parent?.type ?? "") && isLoneComma(node)) ? NOTHING : undefined;
      }
      case "(":
      case ")":
        return node.parent?.type === "import_from_statement" || node.parent?.type === "with_clause"
          ? NOTHING
          : undefined;
      case "parenthesized_expression":
        return isMisranked(node) ? undefined : insideParentheses(node);
      case "tuple":
      case "tuple_pattern":
      case "expression_list":
      case "pattern_list": {
        const items = itemsOf(node);
        return items.length === 1 && !node.find(",") ? items : group("tuple", items);
      }
      case "argument_list":
        return node.field === "superclasses" && node.children.length === 2 ? NOTHING : undefined;
      case "integer":
      case "float":
        return spellNumber(node);
      case "string":
        return isDocstring(node) ? [prefixOf(node), literal(docstringWords(node, tree))] : spellStrings([node]);
      case "concatenated_string":
        return spellStrings(itemsOf(node));
      case "interpolation":
        // f"{a = }" prints its own source, spaces and all.
        return node.find("=") ? [literal(node.text)] : undefined;
      case "format_specifier":
        return [literal(node.source.slice(node.start, node.next?.start ?? node.end))];
      case "module":
      case "block":
        return spellBlock(node, tree);
      default:
        return undefined;
    }
  },
};

/** The grammar ranks `^` above `&`, and `**` above `await`. Python does the reverse, so these parentheses stay. */
function isMisranked(parentheses: SyntaxNode): boolean {
  const operatorOf = (node: SyntaxNode | undefined): string => node?.get("operator")?.type ?? "";
  const pair = operatorOf(parentheses.parent) + operatorOf(itemsOf(parentheses)[0]);
  return /^[&^]{2}$/.test(pair) || (pair === "**" && parentheses.parent?.type === "await");
}

function itemsOf(list: SyntaxNode): SyntaxNode[] {
  return list.parts.filter((part) => part.type !== "line_continuation");
}

/** The grammar forgives a statement out of line with its block. Python does not. */
function spellBlock(block: SyntaxNode, tree: SyntaxTree): Piece[] {
  const expected = block.type === "module" ? "" : tree.indentAt(block.parts[0]?.start ?? 0);
  const pieces = block.children.flatMap((child): Piece[] => {
    const indent = child.named && child.type !== "line_continuation" ? tree.indentAt(child.start) : undefined;
    return indent === undefined || indent === expected ? [child] : [literal(indent), child];
  });
  return group(block.type, pieces);
}

export function stringBody(node: SyntaxNode): string {
  return node.source.slice(node.children[0]?.end, node.children.at(-1)?.start);
}

function prefixOf(node: SyntaxNode): string {
  return [...(node.children[0]?.text.toLowerCase().replace(/["'u]/g, "") ?? "")].sort().join("");
}

export function isDocstring(node: SyntaxNode): boolean {
  const statement = node.parent;
  if (statement?.type !== "expression_statement" || statement.index > 0 || statement.children.length > 1) return false;
  const owner = statement.parent?.type === "module" ? "module" : statement.parent?.parent?.type;
  return /^(?:module|function_definition|class_definition)$/.test(owner ?? "") && !node.find("interpolation");
}

/** A docstring without the indentation it has from its place in the file. */
export function dedent(text: string): string {
  const [first = "", ...rest] = text.split("\n").map((line) => line.trimEnd());
  const margin = rest.reduce((least, line) => (line ? Math.min(least, line.search(/\S/)) : least), text.length);
  return [first, ...rest.map((line) => line.slice(margin))].join("\n").trim();
}

const readers = new WeakMap<SyntaxTree, boolean>();

/** Whether a file's code reads docstrings, as a docopt program does. Their layout is then data. */
function readsDocstrings(tree: SyntaxTree): boolean {
  const isReader = ({ type, text }: SyntaxNode): boolean => type === "identifier" && /^(__doc__|getdoc)$/.test(text);
  if (!readers.has(tree)) readers.set(tree, /__doc__|getdoc/.test(tree.text) && tree.nodes.some(isReader));
  return readers.get(tree) === true;
}

function docstringWords(node: SyntaxNode, tree: SyntaxTree): string {
  const text = prefixOf(node).includes("r") ? stringBody(node) : unescapeQuotes(stringBody(node));
  if (!text.includes(">>>")) return readsDocstrings(tree) ? dedent(text) : text.trim().split(/\s+/).join(" ");
  // A doctest is code, and its lines matter. So do the blanks that end a line of its output.
  const examples = text.trimEnd().replace(/>>>.*(?:\n[ \t]*\S.*)*/g, (example) => example.replace(/$/gm, "$"));
  return dedent(examples);
}

function lowerHexEscapes(text: string): string {
  return text.replace(/\\(?:\\|x[\da-fA-F]{2})/g, (sequence) => sequence.toLowerCase());
}

/** Adjacent plain strings are one string, which formatters join when it fits on a line. */
function spellStrings(strings: SyntaxNode[]): Piece[] {
  const pieces = strings.map((string) => {
    const prefix = prefixOf(string);
    const clean = (text: string): string => (prefix.includes("r") ? text : lowerHexEscapes(unescapeQuotes(text)));
    return { string, prefix, clean, holes: string.all("interpolation"), body: stringBody(string) };
  });
  const prefix = pieces[0]?.prefix ?? "";
  // An octal escape at the end of one part would swallow the digits that start the next.
  const joins = pieces.every(
    (part, index) =>
      part.prefix === prefix && part.holes.length === 0 && (index === pieces.length - 1 || !/\\\d\d?$/.test(part.body)),
  );
  if (joins) return [prefix, literal(pieces.map((part) => part.clean(part.body)).join(""))];
  return group(
    "strings",
    pieces.flatMap(({ string, prefix, clean, holes }) => [
      prefix,
      ...spellString(string, holes, { from: string.children[0]?.end, to: string.children.at(-1)?.start, clean }),
    ]),
  );
}
