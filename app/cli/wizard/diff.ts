import { structuredPatch } from "diff";
import type { Change } from "../../../src/install/changes.js";
import { paint, printable } from "../terminal.js";

const TIMEOUT_MS = 1000;
const CONTINUED = "   ";

/** Each change as a coloured unified diff, under its path and note. Lines longer than `width` are wrapped. */
export function diffsOf(changes: Change[], width = Number.POSITIVE_INFINITY): string[][] {
  const latest = new Map<string, string>();
  return changes.map((change) => {
    const { target, after } = change;
    const earlier = latest.get(target.path);
    // A second change to one file is shown on top of the first, as it will be made.
    const stacked =
      earlier !== undefined && target.kind === "tracked" && change.result !== "merged"
        ? { ...change, before: earlier, after: target.region.write(earlier, target.content) }
        : change;
    if (typeof after === "string") latest.set(target.path, stacked.after ?? after);
    return diffLines(stacked, width);
  });
}

function diffLines({ target, before, after, note }: Change, width: number): string[] {
  const patch = structuredPatch("", "", before ?? "", after ?? "", "", "", { context: 2, timeout: TIMEOUT_MS });
  const state = (before === undefined && " (new)") || (after === null && " (removed)") || "";
  const heading = [
    paint.bold(printable(target.path)) + paint.dim(state),
    ...(note ? wrapped(printable(note), width) : []),
  ];
  if (!patch) return [...heading, paint.dim("The two are too different to compare quickly.")];
  const hunks = patch.hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    ...(state ? [] : [paint.cyan(`@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`)]),
    ...printable(lines)
      .filter((line) => !line.startsWith("\\"))
      .flatMap((line) => wrapped(line, width).map(colourOf(line))),
  ]);
  return [...heading, ...hunks];
}

/** A new page of the bundle replaces nothing, and there are dozens, so its text is shown only on request. */
export function isNewPage({ target, before }: Change): boolean {
  return before === undefined && target.folder !== undefined;
}

function colourOf(line: string): (text: string) => string {
  if (line.startsWith("+")) return paint.green;
  return line.startsWith("-") ? paint.red : paint.dim;
}

/** Breaks after a space where there is one, and indents what follows. */
function wrapped(line: string, width: number): string[] {
  if (line.length <= width) return [line];
  const most = width - CONTINUED.length;
  const pieces = line.match(new RegExp(`.{1,${most}}$|.{1,${most - 1}} |.{1,${most}}`, "gsu")) ?? [];
  return pieces.map((piece, at) => (at === 0 ? piece : CONTINUED + piece));
}
