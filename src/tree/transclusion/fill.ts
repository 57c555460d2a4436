// Puts text into a block, and takes it out again.
import type { Block, FenceMark } from "./blocks.js";
import { withoutMarkers } from "./markers.js";

/** What stands between a block's markers once it holds `content`. */
export function filled(text: string, block: Block, content: string): string {
  const { start, from, to, end, fence, indent, tail } = block;
  const lines = linesOf(content);
  const indented = lines.map((line) => (line === "" ? indent.trimEnd() : indent + line)).join("\n");
  const middle = tail === 0 || lines.length === 0 ? indented : `${indented}\n`;
  if (!fence) return text.slice(start, from) + middle + text.slice(to, end);

  // A fence in the content would end the block's own, unless the block's is longer.
  const character = text.charAt(fence.open.offset);
  const run = new RegExp(`^[ \\t]*(${character}{3,})`);
  const needed = lines.reduce((most, line) => Math.max(most, (run.exec(line)?.[1]?.length ?? 0) + 1), 0);
  const lengthened = (first: number, mark: FenceMark, last: number): string =>
    text.slice(first, mark.offset) +
    character.repeat(needed > fence.open.length ? Math.max(needed - mark.length, 0) : 0) +
    text.slice(mark.offset, last);
  return lengthened(start, fence.open, from) + middle + lengthened(to, fence.close, end);
}

/** What a `source` or `export` block gives to others, from the text between its head and tail. */
export function shared({ indent, fence }: Block, middle: string): string {
  const bare = indent.trimEnd();
  const content = linesOf(middle)
    .map((line) => `${line.slice([indent, bare].find((lead) => line.startsWith(lead))?.length ?? 0)}\n`)
    .join("");
  return fence ? content : withoutMarkers(content);
}

function linesOf(text: string): string[] {
  const lines = text.split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}
