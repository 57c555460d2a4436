// gofmt writes `//go:build` from `// +build` and back, and moves both, so they are compared by what they select.
import { shortHash } from "../../../text/hash.js";
import type { Comment, SyntaxTree } from "../../syntax/tree.js";

/** A truth table has two rows to the power of this. Longer constraints are compared by their tokens. */
const MAX_TAGS = 18;
const MAX_TOKENS = 500;
const TAG = /^[\p{L}\p{N}_.]+$/u;

interface BuildConstraints {
  /** The comments that Go obeys. */
  comments: Comment[];
  /** One for each syntax in use, or one for both where they agree. */
  meanings: string[];
}

export function buildConstraints(tree: SyntaxTree): BuildConstraints {
  const code = tree.root.children[0]?.start ?? tree.text.length;
  const header = tree.comments.filter(({ start }) => start < code && tree.indentAt(start) !== undefined);
  // The old syntax counts only above a blank line, and only while there have been none but line comments.
  const leading = tree.text.slice(0, Math.min(code, tree.comments.find(({ text }) => text[1] === "*")?.start ?? code));
  const lastBlank = [...leading.matchAll(/\n[ \t]*(?=\n)/g)].at(-1)?.index ?? 0;
  const old = header.filter(({ text, end }) => end <= lastBlank && /^\/\/\s*\+build\s/.test(text));
  const current = header.filter(({ text }) => /^\/\/go:build\s/.test(text));

  const expressions = current.map(({ text }) => text.slice("//go:build".length));
  if (old.length > 0) expressions.push(old.map(({ text }) => `(${fromOldSyntax(text)})`).join("&&"));
  const meanings = expressions.map(meaningOf);
  // A second //go:build line is an error, even if it repeats the first.
  return { comments: [...old, ...current], meanings: current.length > 1 ? meanings : [...new Set(meanings)] };
}

function fromOldSyntax(line: string): string {
  const options = line.replace(/^\/\/\s*\+build\s+/, "");
  // Go takes a malformed term for a tag that is never set. The `?` keeps it from being read as the new syntax.
  return /[()&|]/.test(options) ? `?${options}` : options.replace(/\s+/g, "||").replaceAll(",", "&&");
}

function meaningOf(expression: string): string {
  const tokens = expression.match(/&&|\|\||[\p{L}\p{N}_.]+|\S/gu) ?? [];
  const tags = [...new Set(tokens.filter((token) => TAG.test(token)))].sort();
  const table = tags.length <= MAX_TAGS && tokens.length <= MAX_TOKENS ? truthTable(tokens, tags) : undefined;
  return table === undefined ? tokens.join(" ") : `${tags.join()}=${shortHash(table.toString(16))}`;
}

/** A bit for each way to set the tags. Undefined when the expression is malformed. */
function truthTable(tokens: string[], tags: string[]): bigint | undefined {
  const columns = new Map<string, bigint>();
  let rows = 1n;
  for (const tag of tags) {
    for (const [other, column] of columns) columns.set(other, column | (column << rows));
    columns.set(tag, ((1n << rows) - 1n) << rows);
    rows *= 2n;
  }
  let at = 0;
  let malformed = false;
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;
  const atom = (): bigint => {
    const nested = take("(");
    const value = nested ? any() : columns.get(tokens[at++] ?? "");
    if (value === undefined || (nested && !take(")"))) malformed = true;
    return value ?? 0n;
  };
  const term = (): bigint => (take("!") ? ~atom() : atom());
  const all = (): bigint => term() & (take("&&") ? all() : -1n);
  const any = (): bigint => all() | (take("||") ? any() : 0n);
  const table = any();
  return malformed || at < tokens.length ? undefined : table & ((1n << rows) - 1n);
}
