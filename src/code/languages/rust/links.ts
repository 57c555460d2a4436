import { type ImportFact, type Links, MAX_NESTING } from "../../language.js";
import type { SyntaxNode, SyntaxTree } from "../../syntax/tree.js";

const OPAQUE_CRATES = /^(?:assert_cmd|duct|xshell|escargot|trybuild|trycmd|libloading|inventory|linkme|automod)\b/;

export function attributesOf(item: SyntaxNode): SyntaxNode[] {
  const attributes: SyntaxNode[] = [];
  for (let before = item.previous; before?.type === "attribute_item"; before = before.previous) attributes.push(before);
  return attributes.reverse();
}

/** `Cart` for `&'a mut shop::Cart<T>`. */
export function typeName(type: SyntaxNode | undefined): string | undefined {
  let node = type;
  while (node?.get("type")) node = node.get("type");
  return (node?.get("name") ?? node?.get("trait") ?? node)?.text.replace(/\s+/g, "");
}

/** Paths are recorded as seen from the file's own module, whatever inline module they were written in. */
export function links(tree: SyntaxTree): Links {
  const imports: ImportFact[] = [];
  const mentions = new Set<string>();
  const inline: { name: string; end: number }[] = [];
  const declared = new Set<string | undefined>();
  const implemented = new Set<string | undefined>();
  let path: string[] = [];
  let skipUntil = 0;
  let opaque = false;
  let ambient = false;

  const fromFile = (segments: string[]): string => {
    if (segments[0] !== "self" && segments[0] !== "super") return segments.join("::");
    const rest = segments.slice(segments[0] === "self" ? 1 : 0);
    const within = inline.map((module) => module.name);
    while (rest[0] === "super" && within.pop() !== undefined) rest.shift();
    return (rest[0] === "super" ? rest : ["self", ...within, ...rest]).join("::");
  };
  const endPath = (): void => {
    if (path.length > 1 && /^[a-z_]/.test(path[0] ?? "")) mentions.add(fromFile(path));
    path = [];
  };

  let joined = false;
  for (const node of tree.nodes) {
    if (node.start < skipUntil) continue;
    while ((inline.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= node.start) inline.pop();
    if (node.children.length === 0) {
      // Token by token, so that paths inside macro calls are found too.
      const isName = /identifier$|^(?:crate|self|super)$/.test(node.type);
      if (node.type !== "::" && !(isName && joined)) endPath();
      if (isName && path.length < MAX_NESTING) path.push(node.text.replace(/^r#/, ""));
      joined = node.type === "::";
      if (isName && /^include(?:_str|_bytes)?$/.test(node.text) && node.next?.type === "!") {
        const [file, more] = node.next.next?.parts ?? [];
        if (file?.type !== "string_literal" || more) opaque = true;
        else imports.push({ specifier: file.text.slice(1, -1), line: tree.lineOf(node.start), kind: "file" });
      }
      if (node.type === "mod" && node.parent?.type !== "mod_item" && node.next?.next?.text === ";") opaque = true;
      if (node.type === "use" && node.parent?.type === "ERROR") opaque = true;
      continue;
    }
    const line = (): number => tree.lineOf(node.start);
    const name = node.get("name")?.text.replace(/^r#/, "") ?? "";
    if (node.type === "use_declaration") {
      for (const used of usedPaths(node.get("argument"), [], 0))
        imports.push({ specifier: fromFile(used), line: line() });
      skipUntil = node.end;
    } else if (node.type === "extern_crate_declaration") imports.push({ specifier: name, line: line() });
    else if (node.type === "mod_item" && node.get("body")) {
      if (inline.length < MAX_NESTING) inline.push({ name, end: node.end });
    } else if (node.type === "mod_item") {
      const files = attributesOf(node).flatMap((attribute) => /\bpath\s*=\s*"([^"]+)"/.exec(attribute.text)?.[1] ?? []);
      for (const specifier of files) imports.push({ specifier, line: line(), kind: "file" });
      if (files.length === 0) imports.push({ specifier: fromFile(["self", name]), line: line(), kind: "module" });
    } else if (node.type === "impl_item") implemented.add(typeName(node.get("type")));
    else if (/^(?:struct|enum|union)_item$/.test(node.type)) declared.add(name);
    else if (node.type === "macro_definition") ambient = true;
  }
  endPath();

  const named = [...imports.map((entry) => entry.specifier), ...mentions];
  opaque ||= named.some((entry) => /(?:^|::)process::(?:Command|\*)/.test(entry) || OPAQUE_CRATES.test(entry));
  ambient ||= [...implemented].some((type) => !declared.has(type));
  const local = [...mentions].filter((entry) => !/^(?:std|core|alloc)::/.test(entry));
  return { imports, opaque, ...(local.length > 0 && { mentions: local }), ...(ambient && { ambient }) };
}

function usedPaths(node: SyntaxNode | undefined, prefix: string[], depth: number): string[][] {
  if (!node || depth > MAX_NESTING) return [prefix];
  const segments = (path: SyntaxNode | undefined): string[] =>
    (path?.text ?? "")
      .replace(/\s+|r#/g, "")
      .split("::")
      .filter(Boolean);
  if (node.type === "use_list") return node.parts.flatMap((part) => usedPaths(part, prefix, depth + 1));
  if (node.type === "scoped_use_list") {
    return usedPaths(node.get("list"), [...prefix, ...segments(node.get("path"))], depth + 1);
  }
  const own = segments(node.type === "use_as_clause" ? node.get("path") : node);
  return [prefix.length > 0 && own[0] === "self" ? prefix : [...prefix, ...own]];
}
