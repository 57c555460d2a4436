import { parse } from "../../code/syntax/parser.js";
import { type SyntaxNode, statementsOf } from "../../code/syntax/tree.js";
import type { Project } from "../../disk/project.js";

/** A function, a method, or the values of a package's variables. */
interface GoDeclaration {
  /** `Name`, or `.Name` for a method. Empty for code that runs before the first test. */
  name: string;
  /** The names in it: `name`, `qualifier.Name`, or `.Name` after any other expression. */
  mentions: string[];
}

export interface GoFile {
  /** Each import's path, with the name that the file gives it, if any. */
  imports: [path: string, name: string][];
  declarations: GoDeclaration[];
  embeds: string[];
  /** It is a script, which no build tag in ordinary use takes into the package. */
  ignored: boolean;
}

/** Nothing, for a file that cannot be parsed. */
export async function goFile(project: Project, path: string): Promise<GoFile | undefined> {
  if (!project.isFile(path)) return undefined;
  const facts = await project.deriveAsync("go-calls", path, (bytes) => readFile(bytes.toString()), Infinity);
  return facts ?? undefined;
}

async function readFile(source: string): Promise<GoFile | null> {
  const text = source.replace(/^\uFEFF/, "").replaceAll("\r\n", "\n");
  const tree = await parse("go", text);
  if (!tree) return null;
  const imports = tree.nodes
    .filter((node) => node.type === "import_spec")
    .map((node): [string, string] => [node.get("path")?.text.slice(1, -1) ?? "", node.get("name")?.text ?? ""]);
  const declarations = statementsOf(tree.root)
    .filter((node) => node.broken || /^(?:function|method|var)_declaration$/.test(node.type))
    .map((node) => ({ name: declaredName(node), mentions: mentionsIn(node) }));
  const embeds = tree.comments
    .filter((comment) => /^\/\/go:embed\s/.test(comment.text))
    .flatMap((comment) => [...comment.text.slice(11).matchAll(/"[^"]*"|`[^`]*`|\S+/g)])
    .map(([pattern]) => pattern.replace(/^["`]|["`]$/g, "").replace(/^all:/, ""));
  const ignored = tree.comments.some((comment) => /^\/\/(?:go:| ?\+)build ignore$/.test(comment.text.trim()));
  // The copy frees the source text, which every slice would keep alive.
  return structuredClone({ imports, declarations, embeds, ignored });
}

function declaredName(node: SyntaxNode): string {
  const name = node.get("name")?.text ?? "";
  if (node.type === "method_declaration") return `.${name}`;
  return node.type === "function_declaration" && name !== "init" && name !== "TestMain" ? name : "";
}

function mentionsIn(declaration: SyntaxNode): string[] {
  const mentions = new Set<string>();
  const pending = [declaration];
  for (const node of pending) {
    if (node.type === "identifier" && node.field !== "name") mentions.add(node.text);
    if (node.type === "selector_expression") {
      const operand = node.get("operand");
      mentions.add(`${operand?.type === "identifier" ? operand.text : ""}.${node.get("field")?.text}`);
    }
    for (const child of node.children) pending.push(child);
  }
  return [...mentions];
}
