// The lines of a document as places where a requirement can start, and how far one that starts there reaches.
import type { ListItem, Markdown } from "../../text/markdown.js";
import type { ReadOutcome } from "../tree-file.js";
import { withoutProgress } from "../wording.js";
import { TRACKS_PROGRESS } from "./vocabulary.js";

export interface Block {
  /** A `line` goes on from the one before, in a paragraph or an item. */
  kind: "heading" | "item" | "row" | "paragraph" | "line";
  line: number;
  /** The end of its section or its item. Any other block is one line. */
  endLine: number;
  /** Its first line, less the marks that make it a block. Of a row, the cells that do not track progress. */
  text: string;
  /** The number of an item in an ordered list. */
  number?: string;
  /** Whether it stands inside a list item. */
  nested: boolean;
  /** The heads of a row's columns. */
  columns?: string[];
}

const MARKER = /^[\s>]*(?:(?:#{1,6}|[-*+•・]|\d{1,9}[.)])(?:\s+|$))?/;
const TABLE_RULE = /^[\s>]*\|?\s*:?-+:?\s*(?:\|\s*:?-*:?\s*)+$/;
const RULE = /^\s*([-*_=])(?:\s*\1){2,}\s*$/;
/** A line that is all in bold heads what follows. */
const CAPTION = /^(\*\*|__)(?:(?!\1).)+\1[:：]?$/;

export function blocksOf(markdown: Markdown): Block[] {
  const { visible, firstLine } = markdown;
  const headings = new Map(markdown.headings.map((heading) => [heading.line, heading]));
  const items = new Map<number, ListItem>();
  for (const item of markdown.items) if (!items.has(item.line)) items.set(item.line, item);
  const paragraphs = new Set(markdown.prose.map(({ line }) => line));

  const blocks: Block[] = [];
  let head: string[] | undefined;
  let listEnd = 0;
  for (const [at, source] of visible.entries()) {
    const line = firstLine + at;
    const [heading, item] = [headings.get(line), items.get(line)];
    const block = { line, endLine: (heading ?? item)?.endLine ?? line, nested: line <= listEnd };
    if (item) listEnd = Math.max(listEnd, item.endLine);
    if (!source.includes("|") || heading || item) head = undefined;
    if (source.trim() === "" || isRule(source, RULE) || isRule(source, TABLE_RULE)) continue;

    if (!heading && source.includes("|") && isRule(visible[at + 1] ?? "", TABLE_RULE)) head = cellsOf(source);
    else if (head || source.trimStart().startsWith("|")) {
      const cells = cellsOf(source).filter((cell, column) => cell && !TRACKS_PROGRESS.test(plain(head?.[column])));
      blocks.push({ ...block, kind: "row", columns: head, text: cells.join(" | ") });
    } else {
      const kind = heading ? "heading" : item ? "item" : paragraphs.has(line) ? "paragraph" : "line";
      blocks.push({ ...block, kind, number: item?.number, text: heading?.title ?? source.replace(MARKER, "").trim() });
    }
  }
  return blocks;
}

export function isCaption({ kind, text, nested }: Block): boolean {
  return !nested && (kind === "paragraph" || kind === "line") && CAPTION.test(text.slice(0, 300));
}

/**
 * The last line of what starts at `blocks[at]`. People leave the code block, table or bullets that finish a sentence
 * unindented, so it reaches over those, and stops at the next block that `starts` something of its own.
 */
export function reachOf(markdown: Markdown, blocks: Block[], at: number, starts: (block: Block) => boolean): number {
  const block = blocks[at] as Block;
  if (block.kind === "heading" || block.kind === "row" || (block.kind === "item" && block.nested)) return block.endLine;
  const isItem = block.kind === "item";
  let end = markdown.firstLine + markdown.visible.length - 1;
  let last = block;
  for (let index = at + 1; index < blocks.length; index++) {
    const next = blocks[index] as Block;
    const isOwn = isItem && next.line <= block.endLine;
    const leadsOn = /[:：][*_]*$/.test(last.text) || isCaption(block);
    const continues =
      next.kind === "line" ||
      next.kind === "row" ||
      (next.nested && !block.nested) ||
      (next.kind === "item" && (!isItem || (block.number !== undefined && next.number === undefined))) ||
      (next.kind === "paragraph" && !isItem && (leadsOn || /^(\*\*|__).{1,40}?[:：]/.test(next.text)));
    if (!isOwn && (!continues || starts(next) || (isCaption(next) && !isCaption(block)))) {
      // The head of a table is no block, and belongs with its rows.
      const isHeaded =
        next.kind === "row" && isRule(markdown.visible[next.line - markdown.firstLine - 1] ?? "", TABLE_RULE);
      end = next.line - (isHeaded ? 3 : 1);
      break;
    }
    last = next;
  }
  const isFiller = (text = ""): boolean => text.trim() === "" || isRule(text, RULE);
  while (end > block.line && isFiller(markdown.lines[end - markdown.firstLine])) end--;
  return Math.max(end, block.line);
}

export interface Start {
  block: Block;
  id: string;
  /** What its first line says after the id. */
  first: string;
  endLine: number;
  unnamed?: true;
}

/** The text and the wording of each start. What lies within another start's lines is that one's alone. */
export function outcomesOf(markdown: Markdown, starts: Start[]): ReadOutcome[] {
  const sorted = starts.toSorted((a, b) => a.block.line - b.block.line);
  const byLine = new Map(sorted.map((start) => [start.block.line, start]));
  return sorted.map(({ block: { line, kind }, id, first, endLine, unnamed }) => {
    const own: number[] = [];
    for (let next = line + 1; next <= endLine; next++) {
      const inner = byLine.get(next);
      if (inner) next = Math.max(next, inner.endLine);
      else own.push(next - markdown.firstLine);
    }
    const said = own.map((at) => markdown.visible[at] ?? "").filter((text) => !isRule(text, RULE));
    const title = kind === "heading" && first && said.join("").trim() ? `${withoutProgress(first)}:` : first;
    const wording = [first, ...own.map((at) => markdown.lines[at])].join("\n");
    return { id, line, endLine, text: [title, ...said].join("\n"), wording, unnamed };
  });
}

function isRule(text: string, rule: RegExp): boolean {
  return rule.test(text.replace(/\s+/g, " ").slice(0, 400));
}

function cellsOf(row: string): string[] {
  return row
    .replace(/^[\s>]*\|?/, "")
    .split(/(?<!\\)\|/)
    .map((cell) => cell.trim());
}

function plain(text = ""): string {
  return text.replace(/[*_`]/g, "").trim();
}
