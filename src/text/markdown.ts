import type { Token } from "markdown-it";
import { blockTokens } from "./markdown-parser.js";

// Lines count from 1, in the whole file. An `endLine` is the last line that belongs to the thing.

export interface Heading {
  level: number;
  title: string;
  line: number;
  /** Where its section ends, subsections included. */
  endLine: number;
}

export interface ListItem {
  line: number;
  endLine: number;
  /** 0 for an item of an outermost list. */
  depth: number;
  /** The number as typed, in an ordered list. */
  number?: string;
}

export interface Box {
  line: number;
  /** Where the box's own text and children end. */
  endLine: number;
  /** The offset in its line of what stands between the brackets. */
  column: number;
  done: boolean;
  /** Kiro's `[ ]*`, or a box below one: the work is complete without it. */
  optional?: true;
  depth: number;
  /** The rest of its first line. */
  text: string;
}

export interface Markdown {
  firstLine: number;
  /** The text with its comments blank. */
  uncommented: string;
  /** The lines of `uncommented`. */
  lines: string[];
  /** The lines as a reader sees them: code fences and comments are blank. */
  visible: string[];
  headings: Heading[];
  items: ListItem[];
  boxes: Box[];
  /** Runs of prose: paragraphs, headings and table cells. */
  prose: { line: number; text: string }[];
  /** HTML comments outside code, with their markers. `offset` is in the text that was scanned. */
  comments: { line: number; offset: number; text: string }[];
}

const ODD_SPACE = /[\u00a0\u3000]/;

// A digit in brackets is a citation, and a bracket that goes on with `(`, `[` or `:` is a link. `[P]` opens a line of
// the legend in every Spec Kit task list.
const BOX = /^([ \t>]*(?:(?:[-*+]|\d{1,9}[.)])|#{2,6}[ \t]+\d{1,9}[.)])[ \t]+\[)([^\dP\]]?)\](?![([:])/u;

/** Fails with `too_large` beyond the limits of the parser. */
export function scanMarkdown(text: string, firstLine = 1): Markdown {
  const comments = text.includes("<!--") ? findComments(text, firstLine) : [];
  const uncommented = withPlainSpaces(blankOut(text, comments));
  const tokens = blockTokens(uncommented);
  const visible = uncommented.split("\n");
  const lastLine = firstLine + visible.length - 1;
  const markdown: Markdown = {
    firstLine,
    uncommented,
    lines: [...visible],
    visible,
    headings: [],
    items: [],
    boxes: [],
    prose: [],
    comments,
  };

  const open: Heading[] = [];
  let depth = 0;
  let line = firstLine;
  for (const [at, token] of tokens.entries()) {
    line = token.map ? firstLine + token.map[0] : line;
    if (isFenced(token)) {
      visible.fill("", token.map?.[0], token.map?.[1]);
    } else if (token.type === "inline") {
      markdown.prose.push({ line, text: token.content });
    } else if (token.type === "list_item_open") {
      const endLine = firstLine + (token.map?.[1] ?? 0) - 1;
      markdown.items.push({ line, endLine, depth: depth++, ...(token.info && { number: token.info }) });
    } else if (token.type === "list_item_close") {
      depth--;
    } else if (token.type === "heading_open" && (token.level === 0 || token.markup.startsWith("#"))) {
      const title = (tokens[at + 1]?.content ?? "").replace(/\s+/g, " ");
      const heading = { level: Number(token.tag.slice(1)), title, line, endLine: lastLine };
      for (let last = open.at(-1); last && last.level >= heading.level; last = open.at(-1)) {
        last.endLine = line - 1;
        open.pop();
      }
      open.push(heading);
      markdown.headings.push(heading);
    }
  }
  markdown.boxes = findBoxes(markdown);
  return markdown;
}

/** Whether a box counts towards the work: an optional one does once it is ticked. */
export function isCounted({ optional, done }: Box): boolean {
  return done || !optional;
}

/** The visible text of some lines. */
export function visibleText(markdown: Markdown, line: number, endLine: number): string {
  return markdown.visible.slice(line - markdown.firstLine, endLine - markdown.firstLine + 1).join("\n");
}

/** Some lines with their code blocks, and without their comments. */
export function sourceText(markdown: Markdown, line: number, endLine: number): string {
  return markdown.lines.slice(line - markdown.firstLine, endLine - markdown.firstLine + 1).join("\n");
}

/** The first section whose heading, in lower case, matches `title`. */
export function sectionNamed(markdown: Markdown, title: RegExp): Heading | undefined {
  return markdown.headings.find((heading) => title.test(heading.title.replace(/[*_`]/g, "").toLowerCase()));
}

/** The things that start within some lines, from a list sorted by line. */
export function within<T extends { line: number }>(
  sorted: readonly T[],
  range: { line: number; endLine: number },
): T[] {
  const firstFrom = (line: number): number => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((sorted[middle]?.line ?? 0) < line) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return sorted.slice(firstFrom(range.line), firstFrom(range.endLine + 1));
}

/** A fence that is indented too far is a plain code block to Markdown, and still a fence to its author. */
function isFenced(token: Token): boolean {
  return token.type === "fence" || (token.type === "code_block" && /^\s*(```|~~~)/.test(token.content));
}

/** Markdown knows a comment only within one block. Authors open one mid-line and close it three lists later. */
function findComments(text: string, firstLine: number): Markdown["comments"] {
  const fences = blockTokens(text, { html: true }).filter(isFenced);
  const lines = text.split("\n");
  for (const { map } of fences) {
    for (let at = map?.[0] ?? 0; at < (map?.[1] ?? 0); at++) lines[at] = " ".repeat(lines[at]?.length ?? 0);
  }
  const outsideCode = lines.join("\n").replace(/``[^\n]{0,500}?``|`[^`\n]{1,500}`/g, (span) => " ".repeat(span.length));

  const comments: Markdown["comments"] = [];
  let line = firstLine;
  let counted = 0;
  for (let offset = outsideCode.indexOf("<!--"); offset >= 0; ) {
    const close = text.indexOf("-->", offset + 2);
    if (close < 0) break;
    for (; counted < offset; counted++) if (text[counted] === "\n") line++;
    comments.push({ line, offset, text: text.slice(offset, close + 3) });
    offset = outsideCode.indexOf("<!--", close + 3);
  }
  return comments;
}

function blankOut(text: string, comments: Markdown["comments"]): string {
  let result = "";
  let from = 0;
  for (const comment of comments) {
    result += text.slice(from, comment.offset) + comment.text.replace(/[^\n]/g, " ");
    from = comment.offset + comment.text.length;
  }
  return result + text.slice(from);
}

/** A no-break or ideographic space after `###` or `-` looks right, and would hide the heading or item from Markdown. */
function withPlainSpaces(text: string): string {
  if (!ODD_SPACE.test(text)) return text;
  return text.replace(/^[ \t\u00a0\u3000>#*+\-\d.)[\]]+/gm, (markers) => markers.split(ODD_SPACE).join(" "));
}

/** Boxes are found by line, since people indent them in ways that Markdown would not take for a list. */
function findBoxes({ visible, items, firstLine }: Markdown): Box[] {
  const itemAt = new Map(items.map((item) => [item.line, item]));
  let optionalUntil = 0;
  return visible.flatMap((text, at) => {
    const [whole, lead, mark] = (text.includes("]") && BOX.exec(text)) || [];
    if (!whole || !lead) return [];
    const line = firstLine + at;
    const { endLine = line, depth = 0 } = itemAt.get(line) ?? {};
    const done = mark === "x" || mark === "X";
    const rest = text.slice(whole.length);
    if (/^\\?\*\s/.test(rest)) optionalUntil = Math.max(optionalUntil, endLine);
    const box = { line, endLine, column: lead.length, done, depth, text: rest.replace(/^\\?\*\s/, "").trim() };
    return [line <= optionalUntil ? { ...box, optional: true } : box];
  });
}
