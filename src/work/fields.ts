// Frontmatter is edited by line. Printing it from a YAML document would refold the author's text, or fail on prose that
// only our reader accepts.
import { isDeepStrictEqual } from "node:util";
import { Failure } from "../text/failure.js";
import { type Frontmatter, parseFrontmatter, splitFrontmatter } from "../tree/frontmatter.js";

const ONE_WORD = /^([^:]*:[ \t]*)(["']?)[\w-]*\2([ \t]+#.*|[ \t]*)$/;

export function soundFrontmatter(text: string, path: string): Frontmatter {
  const frontmatter = parseFrontmatter(splitFrontmatter(text));
  if (!frontmatter.fault) return frontmatter;
  const { line, message } = frontmatter.fault;
  throw new Failure("parse_error", `${path}:${line}: ${message}`, "Correct the frontmatter, then try again.");
}

/** Sets a top-level key to a plain word, keeping its quotes, its comment and every other line. */
export function setWord(text: string, path: string, key: string, word: string): string {
  const edited = replaceField(text, path, key, (lines) => {
    const [, label, quote = "", rest = ""] = (lines.length === 1 && ONE_WORD.exec(lines[0] ?? "")) || [];
    if (label === undefined) return [`${key}: ${word}`];
    return [`${label.endsWith(":") ? `${label} ` : label}${quote}${word}${quote}${rest}`];
  });
  return confirmed(text, edited, path, key, word);
}

/** Replaces the lines of a top-level key. `edit` gets none for a new key, which goes last. */
export function replaceField(text: string, path: string, key: string, edit: (lines: string[]) => string[]): string {
  const keyLines = soundFrontmatter(text, path).lines;
  const { source, fenceLine, bodyLine } = splitFrontmatter(text);
  if (source === undefined) return ["---", ...edit([]), "---", text].join("\n");

  const lines = text.split("\n");
  const closing = bodyLine - 2;
  const indent = /^ */.exec(lines.slice(fenceLine, closing).find(isContent) ?? "")?.[0] ?? "";
  const start = Object.hasOwn(keyLines, key) ? (keyLines[key] ?? 0) - 1 : closing;
  let end = Math.min(start + 1, closing);
  for (let at = end; at < closing; at++) {
    const line = lines[at] ?? "";
    if (line.trim() !== "" && line.startsWith(`${indent} `)) end = at + 1;
    else if (isContent(line)) break;
  }
  // A comment under a one-line field is no part of it.
  if (!lines.slice(start + 1, end).some(isContent)) end = Math.min(start + 1, closing);
  const replacement = edit(lines.slice(start, end).map((line) => line.slice(indent.length)));
  return [...lines.slice(0, start), ...replacement.map((line) => line && indent + line), ...lines.slice(end)].join(
    "\n",
  );
}

function isContent(line: string): boolean {
  return /^\s*[^\s#]/.test(line);
}

/** Hands back `after` only if it reads as `before` does, but for this one value. */
export function confirmed(before: string, after: string, path: string, key: string, value: unknown): string {
  const { fields, fault } = parseFrontmatter(splitFrontmatter(after));
  if (!fault && isDeepStrictEqual(fields, { ...soundFrontmatter(before, path).fields, [key]: value })) return after;
  const message = `${key} cannot be written in ${path} without harm to its frontmatter${fault ? `: ${fault.message}` : "."}`;
  throw new Failure(
    "parse_error",
    message,
    "Put each top-level key on a line of its own, and keep notes short and plain.",
  );
}
