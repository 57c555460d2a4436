// Pairs the markers of one text into blocks, and finds the lines that each block replaces or shares.
import { count } from "../../text/phrases.js";
import { splitFrontmatter } from "../frontmatter.js";
import type { Problem } from "../rules/rule.js";
import { type Directive, findMarkers, type Marker, readDirective } from "./markers.js";

const MAX_NESTING = 16;
const FENCE = /^([ \t>]*)(`{3,}|~{3,})(.*)$/s;
const SYNTAX = 'Write it as `<!-- {- import="path", head=1, tail=1 -} -->`. To show one, put it in a code fence.';

/** A run of backticks or tildes. */
export interface FenceMark {
  offset: number;
  length: number;
}

export interface Block extends Directive {
  line: number;
  /** Offsets: the markers enclose `start` to `end`, and `from` to `to` is that less the head and tail. */
  start: number;
  from: number;
  to: number;
  end: number;
  /** What opens each line, in a list or a quotation. */
  indent: string;
  /** A code fence that the head opens and the tail closes. */
  fence?: { open: FenceMark; close: FenceMark };
  /** Blocks within a `source` or an `export`. What an `import` or `include` holds is a copy, and has none. */
  children: Block[];
}

export interface Parsed {
  blocks: Block[];
  problems: Problem[];
}

interface Open {
  marker: Marker;
  /** Nothing for a marker that is malformed, or is part of a copy. */
  directive?: Directive;
  children: Block[];
}

/** Whether a block's text comes from elsewhere. */
export function isCopy({ action }: Directive): boolean {
  return action === "import" || action === "include";
}

export function flatten(blocks: Block[]): Block[] {
  return blocks.flatMap((block) => [block, ...flatten(block.children)]);
}

/** Never fails: what is wrong is part of the result. */
export function parseBlocks(text: string): Parsed {
  const { body, bodyLine } = splitFrontmatter(text);
  const markers = findMarkers(body, bodyLine);
  const parsed: Parsed = { blocks: [], problems: [] };
  if (markers.length === 0) return parsed;

  const lineStarts = [0, 0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) lineStarts.push(at + 1);
  const report = (line: number, message: string, fix: string): void => {
    parsed.problems.push({ line, message, fix });
  };

  const open: Open[] = [];
  for (const found of markers) {
    const marker = { ...found, offset: found.offset + text.length - body.length };
    if (marker.closes) {
      const opening = open.pop();
      if (!opening) report(marker.line, "This marker closes no block.", "Remove it, or restore its opening marker.");
      if (!opening?.directive) continue;
      const block = measure(text, lineStarts, { ...opening, directive: opening.directive }, marker);
      if ("action" in block) (open.at(-1)?.children ?? parsed.blocks).push(block);
      else parsed.problems.push(block);
      continue;
    }
    const parent = open.at(-1);
    const copied = parent && (!parent.directive || isCopy(parent.directive));
    let directive = copied ? undefined : readDirective(marker.text);
    if (directive && open.length >= MAX_NESTING) directive = `Blocks are nested more than ${MAX_NESTING} deep.`;
    if (typeof directive === "string") report(marker.line, directive, SYNTAX);
    open.push({ marker, directive: typeof directive === "string" ? undefined : directive, children: [] });
  }
  for (const { marker, directive } of open) {
    const fix = "End it with `<!-- {--} -->`, and check that every code fence inside it is closed.";
    if (directive) report(marker.line, `This ${directive.action} block is unclosed.`, fix);
  }
  parsed.problems.sort((a, b) => a.line - b.line);
  return parsed;
}

function measure(text: string, lineStarts: number[], opening: Required<Open>, closing: Marker): Block | Problem {
  const { marker, directive, children } = opening;
  const { head, tail } = directive;
  const { line } = marker;
  const firstLine = line + marker.text.split("\n").length - 1;
  const start = marker.offset + marker.text.length;
  const end = closing.offset;
  const from = head === 0 ? start : (lineStarts[firstLine + head] ?? Number.POSITIVE_INFINITY);
  const to = tail === 0 ? end : (lineStarts[closing.line - tail + 1] ?? -1);
  if (from > to) {
    const size = count(closing.line - firstLine + 1, "line");
    const message = `head=${head} and tail=${tail} keep more than the block has: ${size}, its markers included.`;
    return { line, message, fix: "Add the lines to keep, or lower the numbers. Within one line, both are 0." };
  }
  const kept = children.find((child) => child.start <= from || child.end >= to);
  if (kept) {
    const message = `This block stands in the head or tail of the block at line ${line}.`;
    return { line: kept.line, message, fix: "Move it, or lower that block's `head` or `tail`." };
  }

  const block: Block = { ...directive, line, start, from, to, end, indent: "", children };
  if (head === 0 || tail === 0) return block;
  const fenceAt = (at: number): Fence | undefined => readFence(text, lineStarts[at] ?? 0, lineStarts[at + 1] ?? 0);
  let open: Fence | undefined;
  for (let at = firstLine + 1; at < firstLine + head; at++) {
    const fence = fenceAt(at);
    if (!open) open = fence;
    else if (closes(fence, open)) open = undefined;
  }
  for (let at = closing.line - tail + 1; open && at < closing.line; at++) {
    const close = fenceAt(at);
    if (!close || !closes(close, open)) continue;
    return { ...block, indent: open.indent, fence: { open: open.mark, close: close.mark } };
  }
  const lead = text.slice(lineStarts[closing.line], end);
  return /^[ \t>]*$/.test(lead) ? { ...block, indent: lead } : block;
}

interface Fence {
  indent: string;
  run: string;
  info: string;
  mark: FenceMark;
}

function readFence(text: string, lineStart: number, lineEnd: number): Fence | undefined {
  const [, indent = "", run, info = ""] = FENCE.exec(text.slice(lineStart, lineEnd)) ?? [];
  if (!run || (run.startsWith("`") && info.includes("`"))) return undefined;
  return { indent, run, info: info.trim(), mark: { offset: lineStart + indent.length, length: run.length } };
}

function closes(fence: Fence | undefined, open: Fence): boolean {
  return fence?.info === "" && fence.run.startsWith(open.run);
}
