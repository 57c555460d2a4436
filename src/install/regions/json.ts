import {
  applyEdits,
  type FormattingOptions,
  getNodeValue,
  type JSONPath,
  modify,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { Malformed } from "./region.js";

/** The value at `path` in a settings file, which may hold comments and trailing commas. */
export function getSetting(file: string, path: JSONPath): unknown {
  let node = parseSettings(file);
  for (const [depth, key] of path.entries()) {
    if (!node) return undefined;
    node = child(node, key, path.slice(0, depth));
  }
  return node && getNodeValue(node);
}

/** Like `getSetting`, for a setting that must be a list when it is there. */
export function getList(file: string, path: JSONPath): unknown[] {
  const value = getSetting(file, path) ?? [];
  if (!Array.isArray(value)) throw new Malformed(`"${path.join(".")}" is not a list. Correct or remove it.`);
  return value;
}

/** The file with one value set (an index of -1 appends), keeping its comments, keys and indentation. */
export function setSetting(file: string, path: JSONPath, value: unknown): string {
  getSetting(file, path);
  const text = parseSettings(file) ? file : `${file}${file === "" || file.endsWith("\n") ? "" : "\n"}{}\n`;
  return applyEdits(text, modify(text, path, value, { formattingOptions: indentation(text) }));
}

function parseSettings(file: string): Node | undefined {
  const errors: ParseError[] = [];
  let tree: Node | undefined;
  try {
    tree = parseTree(file, errors, { allowTrailingComma: true, allowEmptyContent: true });
  } catch (cause) {
    throw cause instanceof RangeError ? new Malformed("It is nested too deeply to be settings. Correct it.") : cause;
  }
  const [error] = errors;
  if (!error) return tree;
  const line = file.slice(0, error.offset).split("\n").length;
  throw new Malformed(`It is not valid JSON (${printParseErrorCode(error.error)} on line ${line}). Correct that line.`);
}

function child(node: Node, key: string | number, at: JSONPath): Node | undefined {
  const kind = typeof key === "number" ? "array" : "object";
  if (node.type !== kind) {
    throw new Malformed(`${at.length > 0 ? `"${at.join(".")}"` : "Its top level"} is not an ${kind}. Correct it.`);
  }
  if (typeof key === "number") return node.children?.[key];
  const matches = node.children?.filter((property) => property.children?.[0]?.value === key) ?? [];
  // Hosts read the last of two equal keys, while an edit would go to the first.
  if (matches.length > 1) throw new Malformed(`"${[...at, key].join(".")}" appears twice. Keep one.`);
  return matches[0]?.children?.[1];
}

function indentation(file: string): FormattingOptions {
  const indent = /^[ \t]+(?=")/m.exec(file)?.[0] ?? "  ";
  return { insertSpaces: !indent.startsWith("\t"), tabSize: indent.startsWith("\t") ? 4 : indent.length, eol: "\n" };
}
