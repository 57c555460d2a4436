// The doc comments that are more than prose.
import { words } from "../../syntax/spelling.js";
import type { Comment, SyntaxNode, SyntaxTree } from "../../syntax/tree.js";

const DOC = /^\/\/(?:!|\/(?!\/))|^\/\*(?:!|\*(?![*/]))/;
const FENCE = /^[\s>]*(?:(?:[-*+]|\d+[.)])\s+)*(`{3,}(?=[^`]*$)|~{3,})\s*(.*)/;
const NOT_RUST = words("text txt plain toml json yaml sh bash shell console");
/** These derives make doc comments into help texts, messages and schemas. */
const READS_DOCS = /\b(?:Parser|Args|Subcommand|ValueEnum|StructOpt|FromArgs|Bpaf|Display|JsonSchema|ToSchema)\b/;

export function spellComments(tree: SyntaxTree): Map<Comment, string> {
  const spelled = new Map<Comment, string>();
  const docs = tree.comments.filter(({ text }) => DOC.test(text));
  if (docs.length === 0) return spelled;
  const read = spansThatReadDocs(tree).reverse();
  for (const run of runsOf(docs, tree)) {
    const start = run[0]?.start ?? 0;
    while ((read.at(-1)?.end ?? start + 1) <= start) read.pop();
    const isRead = (read.at(-1)?.start ?? start + 1) <= start;
    const lines = run.map(linesOf);
    const margin = marginOf(lines.flat());
    const isCode = codeFinder();
    for (const [at, comment] of run.entries()) {
      const counted = (lines[at] ?? []).map((line) => line.slice(margin)).filter((line) => isRead || isCode(line));
      if (counted.length > 0) spelled.set(comment, counted.join("\n"));
    }
  }
  return spelled;
}

/** Where every doc comment counts, in the order of their starts. A macro is given them as tokens. */
function spansThatReadDocs(tree: SyntaxTree): { start: number; end: number }[] {
  const spans: { start: number; end: number }[] = [];
  for (const node of tree.nodes) {
    if (node.type === "macro_invocation" || node.type === "macro_definition") spans.push(node);
    if (node.type !== "attribute_item" && node.type !== "inner_attribute_item") continue;
    // A code block that an attribute opens may go on in the comments.
    if (/\bdoc\s*=\s*r?#*"\s*(?:```|~~~)/.test(node.text)) return [tree.root];
    if (!/\bderive\b/.test(node.text) || !READS_DOCS.test(node.text)) continue;
    const beyond = (side: "previous" | "next"): SyntaxNode | undefined => {
      let other = node[side];
      while (other?.type === "attribute_item") other = other[side];
      return other;
    };
    spans.push({ start: beyond("previous")?.end ?? 0, end: beyond("next")?.end ?? node.end });
  }
  return spans;
}

/** The comments of each item. Attributes and plain comments may stand among them. */
function runsOf(docs: Comment[], tree: SyntaxTree): Comment[][] {
  const runs: Comment[][] = [];
  for (const comment of docs) {
    const last = runs.at(-1)?.at(-1);
    const sameItem = last && holdsNoItem(tree.text.slice(last.end, comment.start));
    if (sameItem && (last.text[2] === "!") === (comment.text[2] === "!")) runs.at(-1)?.push(comment);
    else runs.push([comment]);
  }
  return runs;
}

function holdsNoItem(gap: string): boolean {
  const lines = gap.split("\n").map((line) => line.trim());
  const code = lines.filter((line) => line && !line.startsWith("//"));
  return code.length === 0 || (/^(?:#|\/\*)/.test(code[0] ?? "") && /(?:\]|\*\/)(?:$|\s*\/\/)/.test(code.at(-1) ?? ""));
}

function linesOf({ text }: Comment): string[] {
  if (text[1] === "/") return [text.slice(3)];
  const written = text
    .slice(3, -2)
    .split("\n")
    .map((line) => line.trimEnd());
  // rustfmt may indent a block comment with tabs, which matters only to a string that runs over several lines.
  const hasLongString = written.some((line) => line.replace(/\\.|'"'/g, "").split('"').length % 2 === 0);
  const untab = (line: string): string => line.replace(/^\t+/, (tabs) => "    ".repeat(tabs.length));
  const [first = "", ...rest] = hasLongString ? written : written.map(untab);
  const starred = rest.every((line) => /^\s*\*|^$/.test(line));
  const lines = starred ? rest.map((line) => line.replace(/^\s*\*/, "")) : rest;
  const margin = marginOf(lines);
  return [first.trimStart(), ...lines.map((line) => line.slice(margin))];
}

function marginOf(lines: string[]): number {
  return lines.reduce((least, line) => (line ? Math.min(least, line.search(/\S/)) : least), Number.MAX_SAFE_INTEGER);
}

/** Given the lines of a Markdown text in turn, says of each whether rustdoc may run it, fenced or indented. */
function codeFinder(): (line: string) => boolean {
  let fence: { marks: string; runs: boolean } | undefined;
  let inParagraph = false;
  return (line) => {
    const [, marks, info = ""] = FENCE.exec(line) ?? [];
    if (fence) {
      const { runs } = fence;
      if (marks?.startsWith(fence.marks) && info === "") fence = undefined;
      return runs;
    }
    const indented = !inParagraph && /^(?:\s*>)*(?: {4}| *\t)/.test(line);
    if (marks) fence = { marks, runs: indented || !NOT_RUST.has(info) };
    inParagraph = !marks && !indented && !/^[\s>]*(?:$|#|[-=*_]{3})/.test(line);
    return indented || (fence?.runs ?? false);
  };
}
