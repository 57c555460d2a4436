import type { Project } from "../disk/project.js";
import { decodeText } from "../text/encoding.js";
import { excerpt } from "../text/phrases.js";
import { detach } from "./facts.js";
import { type Declaration, type Export, type Language, memberPath, type SymbolKind } from "./language.js";
import { languageOf } from "./languages.js";
import { parseFile } from "./syntax/parser.js";
import type { SyntaxTree } from "./syntax/tree.js";

export interface CodeSymbol {
  name: string;
  kind: SymbolKind;
  file: string;
  line: number;
  /** Its declaration on one line, without the body. */
  signature: string;
  /** Its doc comment without the comment marks; empty if it has none. */
  doc: string;
  exported: boolean;
  /** The dotted path of the class, type or namespace that it is a member of. */
  parent?: string;
}

/** What a source file declares and offers. */
export interface Outline {
  symbols: CodeSymbol[];
  exports: Export[];
  /** Why some symbols may be absent. */
  problem?: string;
}

const MAX_SIGNATURE = 400;

/** A file that cannot be read as text is a Failure. */
export async function outlineOf(project: Project, path: string): Promise<Outline> {
  const language = languageOf(path);
  if (!language) return { symbols: [], exports: [] };
  return project.deriveAsync("outline", path, async (bytes) => {
    const tree = await parseFile(path, language.id, decodeText(bytes, path), language.masks);
    if (tree) return detach(outline(language, tree, path));
    return {
      symbols: [],
      exports: [],
      problem: `${path} is too large or too deeply nested to parse, so its symbols are not listed.`,
    };
  });
}

function outline(language: Language, tree: SyntaxTree, file: string): Outline {
  const declarations = language.declarations(tree);
  const exports = language.exports?.(tree, declarations, file) ?? [];
  const offered = new Set(exports.filter((entry) => entry.from === undefined).map((entry) => entry.local));
  const visible = new Set<string>();
  const symbols = declarations.map((declaration): CodeSymbol => {
    const { name, kind, parent } = declaration;
    const path = memberPath(parent, name);
    const ownerHides = language.exports !== undefined && parent !== undefined && !visible.has(parent);
    const exported = offered.has(path) || (declaration.exported && !ownerHides);
    if (exported) visible.add(path);
    const line = tree.lineOf(declaration.at.start);
    return {
      name,
      kind,
      file,
      line,
      signature: signatureOf(declaration, tree),
      doc: docOf(declaration, tree),
      exported,
      parent,
    };
  });
  if (!tree.root.broken) return { symbols, exports };
  const fault = tree.nodes.find((node) => node.broken && !node.children.some((child) => child.broken));
  const problem = `${file}:${tree.lineOf(fault?.start ?? 0)} has syntax that could not be read, so some symbols may be absent.`;
  return { symbols, exports, problem };
}

function signatureOf({ nodes, body, at }: Declaration, tree: SyntaxTree): string {
  const isDecoration = /^(?:attribute_item|decorator|(?:marker_)?annotation)$/;
  let first = nodes.find((node) => !isDecoration.test(node.type));
  if (first?.type === "decorated_definition") first = first.children.at(-1);
  let from = first?.start ?? at.start;
  const end = Math.min(body?.start ?? nodes.at(-1)?.end ?? at.end, from + 20 * MAX_SIGNATURE);
  let text = "";
  for (let index = tree.commentBefore(from) + 1; ; index++) {
    const comment = tree.comments[index];
    if (!comment || comment.start >= end) break;
    text += tree.text.slice(from, comment.start);
    from = comment.end;
  }
  const line = (text + tree.text.slice(from, Math.max(from, end))).replace(/\s+/g, " ").trim();
  const unwrapped = line.replace(/([(<]) (?=\w|\{|\.)/g, "$1").replace(/,? \)/g, ")");
  return excerpt(unwrapped.replace(/ ?(?:=>|[:;=,])$/, ""), MAX_SIGNATURE);
}

function docOf({ doc, nodes }: Declaration, tree: SyntaxTree): string {
  return doc ?? nodes.map((node) => commentAbove(node.start, tree)).find(Boolean) ?? "";
}

/** The block comment, or the run of line comments, that stands directly above an offset. */
function commentAbove(offset: number, tree: SyntaxTree): string {
  const lines: string[] = [];
  let limit = offset;
  for (let index = tree.commentBefore(offset); index >= 0; index--) {
    const comment = tree.comments[index];
    if (!comment || limit - comment.end > 200) break;
    const isBlock = comment.text.startsWith("/*");
    if (!/^[ \t]*\n?[ \t]*$/.test(tree.text.slice(comment.end, limit)) || /^(?:#!|\/[/*]!)/.test(comment.text)) break;
    if (!isBlock && tree.indentAt(comment.start) === undefined) break;
    limit = comment.start;
    if (/^\/\/(?: ?(?:@ts-|eslint-|biome-ignore|prettier-)|go:|nolint|\/ <|#)/.test(comment.text)) continue;
    if (isBlock && lines.length > 0) break;
    if (isBlock)
      return comment.text
        .slice(2, -2)
        .replace(/^[ \t]*\*+ ?/gm, "")
        .trim();
    lines.push(comment.text.replace(/^(?:\/{2,3}|#:?) ?/, ""));
  }
  return lines.reverse().join("\n").trim();
}
