// The comments that Go's tools act on.
import type { Comment, SyntaxNode, SyntaxTree } from "../../syntax/tree.js";
import { buildConstraints } from "./build-constraints.js";

const DIRECTIVE = /^\/\/(?:(?!nolint)[a-z0-9]+:[a-z0-9]|line |export |extern )|^\/\*line /;
/** In a doc comment, gofmt puts a space before these. */
const MARKER = /^\/\/\s*(?:nolint|\+[a-z]|import ")/;
const OUTPUT = /^\/[/*]\s*(?:unordered )?output:/i;

export function spellComments(tree: SyntaxTree): Map<Comment, string> {
  const spelled = new Map<Comment, string>();
  for (const comment of tree.comments) {
    const { text, start } = comment;
    const isMarker = MARKER.test(text);
    if (!isMarker && !DIRECTIVE.test(text)) continue;
    const indent = tree.indentAt(start);
    // At the end of a line it speaks of that line. An indented //line is no directive.
    const trailing = text[1] === "/" && (indent === undefined || (indent !== "" && text.startsWith("//line ")));
    spelled.set(comment, `${trailing ? "<" : ">"}${isMarker ? text.slice(2).trim().replace(/\s+/g, " ") : text}`);
  }
  for (const comment of buildConstraints(tree).comments) spelled.delete(comment);
  for (const node of tree.root.children) {
    if (node.type === "import_declaration") for (const each of preambleOf(node, tree)) spelled.set(each, spellC(each));
    if (node.type === "function_declaration" && node.get("name")?.text.startsWith("Example"))
      for (const [each, text] of expectedOutput(node, tree)) spelled.set(each, text);
  }
  return spelled;
}

/** The run of comments that ends on the line above an offset, or on its line. */
function commentsAbove(offset: number, tree: SyntaxTree): Comment[] {
  const run: Comment[] = [];
  for (let index = tree.commentBefore(offset); index >= 0; index--) {
    const comment = tree.comments[index] as Comment;
    if (!adjoins(tree.text.slice(comment.end, run.at(-1)?.start ?? offset))) break;
    run.push(comment);
  }
  return run.reverse();
}

function adjoins(gap: string): boolean {
  return /^[ \t]*(?:\n[ \t]*)?$/.test(gap);
}

/** The C directly above `import "C"` is compiled. A blank line between them makes it a comment again. */
function preambleOf(declaration: SyntaxNode, tree: SyntaxTree): Comment[] {
  const specs = (declaration.find("import_spec_list") ?? declaration).parts;
  const cgo = specs.filter((spec) => spec.get("path")?.text.slice(1, -1) === "C");
  return cgo.length > 0 ? [declaration, ...cgo].flatMap(({ start }) => commentsAbove(start, tree)) : [];
}

/** gofmt may indent it. That matters to C only on a line that continues another. */
function spellC({ text }: Comment): string {
  const lines = text.split("\n").map((line) => line.trimEnd());
  return `C${lines.map((line, at) => (lines[at - 1]?.endsWith("\\") ? line : line.trimStart())).join("\n")}`;
}

/**
 * An example is checked only if its last group of comments starts with `Output:`. So the comments round that line
 * count too, and so does whether each adjoins the one before.
 */
function expectedOutput(example: SyntaxNode, tree: SyntaxTree): [Comment, string][] {
  const inside = tree.comments.slice(tree.commentBefore(example.start) + 1, tree.commentBefore(example.end) + 1);
  const opens = ({ text }: Comment): boolean => OUTPUT.test(text);
  const first = inside.find(opens);
  if (!first) return [];
  const counted = [...commentsAbove(first.start, tree), ...inside.slice(inside.indexOf(first))];
  return counted.map((comment, at) => {
    const follows = at > 0 && adjoins(tree.text.slice(counted[at - 1]?.end, comment.start));
    const trailing = tree.indentAt(comment.start) === undefined;
    const lines = comment.text.split("\n").map((line) => line.trimEnd());
    return [comment, `${trailing ? "<" : follows ? "+" : ">"}${lines.join("\n").replace(/^\/\/ /, "//")}`];
  });
}
