// The comments that open and close a block: where they are, and what an opening one says.

import { scanMarkdown } from "../../text/markdown.js";
import { blockTokens } from "../../text/markdown-parser.js";
import { excerpt } from "../../text/phrases.js";

const ACTIONS = ["import", "export", "source", "include"] as const;

export interface Directive {
  action: (typeof ACTIONS)[number];
  /** A path, or the name of a shared block. */
  target: string;
  head: number;
  tail: number;
}

export interface Marker {
  line: number;
  offset: number;
  text: string;
  closes: boolean;
}

const CLOSING = /^<!--\s*\{-\s*-\}\s*-->$/;
// Template languages also write `{- … -}` in comments, so a marker has to look like one of ours.
const OPENING = /^<!--\s*\{-\s*(?:\w+\s*=|(?:import|export|source|include)\b)/;
const PARAMETER = /[\s,]*(\w+)\s*=\s*(?:"([^"\n]*)"|'([^'\n]*)'|([^\s,"']+))/y;

/** The markers that are not in code. Offsets are in `text`. */
export function findMarkers(text: string, firstLine = 1): Marker[] {
  if (!text.includes("{-")) return [];
  const markers = scanMarkdown(text, firstLine).comments.flatMap((comment) => {
    const closes = CLOSING.test(comment.text);
    return closes || OPENING.test(comment.text) ? [{ ...comment, closes }] : [];
  });
  if (!markers.some(({ offset }) => /[ \t]/.test(text.charAt(offset - 1)))) return markers;

  // An indented code block shows a directive as a fence does.
  const shown = new Set<number>();
  for (const { type, map } of blockTokens(text, { html: true })) {
    if (type === "code_block" && map) for (let at = map[0]; at < map[1]; at++) shown.add(firstLine + at);
  }
  return markers.filter((marker) => !shown.has(marker.line));
}

/** What an opening marker asks for, or a sentence on what is wrong with it. */
export function readDirective(marker: string): Directive | string {
  const comment = marker.slice(marker.indexOf("{-") + 2, -"-->".length).trimEnd();
  if (!comment.endsWith("-}")) return "The directive does not end with `-} -->`.";
  const list = comment.slice(0, -2);

  const given = new Map<string, string>();
  let read = 0;
  for (;;) {
    PARAMETER.lastIndex = read;
    const [whole, name = "", double, single, bare] = PARAMETER.exec(list) ?? [];
    if (!whole) break;
    if (![...ACTIONS, "head", "tail"].includes(name)) return `\`${excerpt(name, 40)}\` is not a directive's parameter.`;
    if (given.has(name)) return `The directive gives \`${name}\` twice.`;
    given.set(name, double ?? single ?? bare ?? "");
    read += whole.length;
  }
  const rest = list.slice(read);
  if (/[^\s,]/.test(rest)) return `The directive cannot be read from \`${excerpt(rest, 40)}\` on.`;

  const [action, second] = ACTIONS.filter((name) => given.has(name));
  if (!action || second) return "A directive takes exactly one of `import`, `export`, `source` and `include`.";
  const target = given.get(action) ?? "";
  if (target.trim() === "") return `\`${action}\` is empty.`;
  const [head = "1", tail = "1"] = [given.get("head"), given.get("tail")];
  if (![head, tail].every((lines) => /^\d{1,9}$/.test(lines))) return "`head` and `tail` are whole numbers of lines.";
  return { action, target, head: Number(head), tail: Number(tail) };
}

/** The text less its markers. A marker that has a line to itself takes the line with it. */
export function withoutMarkers(text: string): string {
  let result = "";
  let from = 0;
  for (const marker of findMarkers(text)) {
    const before = text.slice(from, marker.offset);
    const lineStart = before.lastIndexOf("\n") + 1;
    const end = marker.offset + marker.text.length;
    const opensLine = lineStart > 0 || from === 0 || text[from - 1] === "\n";
    const alone = opensLine && text[end] === "\n" && /^[ \t>]*$/.test(before.slice(lineStart));
    result += alone ? before.slice(0, lineStart) : before;
    from = alone ? end + 1 : end;
  }
  return result + text.slice(from);
}
