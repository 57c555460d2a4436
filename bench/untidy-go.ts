// Undoes gofmt's work at random, in place, so that formatted Go can be used to measure fingerprints.
//   tsx bench/untidy-go.ts FOLDER
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "../src/code/syntax/parser.js";
import type { SyntaxNode, SyntaxTree } from "../src/code/syntax/tree.js";
import { Project } from "../src/disk/project.js";

type Edit = { at: number; remove?: number; insert: string };

const before = (node: SyntaxNode, insert: string): Edit => ({ at: node.start, insert });
const after = (node: SyntaxNode, insert: string): Edit => ({ at: node.end, insert });
const replace = (node: SyntaxNode, insert: string): Edit => ({ at: node.start, remove: node.end - node.start, insert });

let seed = 1;
function coin(): boolean {
  seed = (seed * 48271) % 2147483647;
  return seed < 2 ** 30;
}

function untidy(node: SyntaxNode): Edit[] {
  const { type, field, parent, next, text } = node;
  const gap = next ? node.source.slice(node.end, next.start) : "";
  if (field === "condition") return [before(node, "(("), after(node, "))")];
  if (field === "result" && type === "type_identifier") return [before(node, "("), after(node, ")")];
  if (field === "operator" || type === ":=") return [after(node, "\n")];
  if (type === "," && next?.named && gap === " ") return [after(node, "\n")];
  if (type === "int_literal") return [replace(node, text.toUpperCase())];
  if (type === "float_literal") return [replace(node, text.replace("e", "E"))];
  if (type === "import_spec" && next?.type === type && !node.previous?.named && gap === "\n\t")
    return [replace(node, next.text), replace(next, text)];
  if (parent?.type === "statement_list" && node.named && /^\s+$/.test(gap) && !/^(?:labeled|empty)/.test(type))
    return [{ at: node.end, remove: gap.length, insert: coin() ? ";" : ";;\n" }];
  if (type === "slice_expression" && !node.get("end") && node.get("operand")?.type === "identifier")
    return [{ at: node.end - 1, insert: `len(${node.get("operand")?.text})` }];
  if (type === "range_clause" && node.get("left")?.parts.length === 1) return [after(node.children[0] ?? node, ", _")];
  if (type === "literal_value" && parent?.parent?.parent?.type === "composite_literal") {
    const element = parent.parent.parent.get("type")?.get("element");
    return element && !element.text.includes("\n") ? [before(node, element.text.replace(/^\*/, "&"))] : [];
  }
  return [];
}

function untidyFile(tree: SyntaxTree): string {
  const edits = tree.nodes.flatMap((node) => (coin() ? untidy(node) : []));
  let text = "";
  let done = 0;
  for (const { at, remove = 0, insert } of edits.sort((a, b) => a.at - b.at || (a.remove ?? 0) - (b.remove ?? 0))) {
    text += tree.text.slice(done, at) + insert;
    done = Math.max(done, at + remove);
  }
  text += tree.text.slice(done);
  const oneTag = /^\/\/go:build (!?\w+)\n(?:\/\/ \+build .*\n)?/m;
  return text.replace(oneTag, "// +build $1\n").replace(/^\/\/ (?=[A-Z])/gm, (mark) => (coin() ? "//" : mark));
}

const [folder] = process.argv.slice(2);
if (!folder) throw new Error("Name a folder of Go files. They are rewritten in place, so give a copy.");
for (const file of (await new Project(folder).walk()).filter((path) => path.endsWith(".go"))) {
  const tree = await parse("go", readFileSync(join(folder, file), "utf8"));
  if (tree && !tree.root.broken) writeFileSync(join(folder, file), untidyFile(tree));
}
