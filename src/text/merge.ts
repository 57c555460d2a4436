import { diffArrays } from "diff";
import { diff3Merge } from "node-diff3";

/** Beyond this many changed lines, a side counts as rewritten. */
const MAX_EDITS = 5000;
/** diff3 takes cubic time on lines that repeat, so a longer stretch of changes is handed to it as one line. */
const MAX_STRETCH = 200;

/** Line ends and the final newline are the editor's choice, so they are never a difference. */
export function tidy(text: string): string {
  return `${text.replace(/\r\n?/g, "\n").trimEnd()}\n`;
}

/** Both sides' changes to `base`. Where they touch the same or neighbouring lines: ours if `oursWin`, else undefined. */
export function mergeEdits(base: string, ours: string, theirs: string, oursWin = false): string | undefined {
  const [old = [], mine = [], other = []] = [base, ours, theirs].map((text) => tidy(text).slice(0, -1).split("\n"));
  const [inMine, inOther] = [keptLines(old, mine), keptLines(old, other)];
  const merged: string[][] = [];
  let from = { old: 0, mine: 0, other: 0 };
  for (let at = 0; at <= old.length; at++) {
    const to = { mine: inMine.get(at), other: inOther.get(at) };
    if (to.mine === undefined || to.other === undefined) continue;
    const stretch = [mine.slice(from.mine, to.mine), old.slice(from.old, at), other.slice(from.other, to.other)];
    const isLong = stretch.some((lines) => lines.length > MAX_STRETCH);
    const [a = [], o = [], b = []] = stretch.map((lines) => (isLong && lines.length > 0 ? [lines.join("\n")] : lines));
    for (const { ok, conflict } of diff3Merge(a, o, b, { excludeFalseConflicts: true })) {
      if (conflict && !oursWin) return undefined;
      merged.push(ok ?? conflict?.a ?? []);
    }
    merged.push(old.slice(at, at + 1));
    from = { old: at + 1, mine: to.mine + 1, other: to.other + 1 };
  }
  return tidy(merged.flat().join("\n"));
}

/** For each line of `before` that `after` keeps, and for its end, the place there. */
function keptLines(before: string[], after: string[]): Map<number, number> {
  const kept = new Map([[before.length, after.length]]);
  let [from, to] = [0, 0];
  for (const { added, removed, count } of diffArrays(before, after, { maxEditLength: MAX_EDITS }) ?? []) {
    for (let step = 0; !added && !removed && step < count; step++) kept.set(from + step, to + step);
    if (!added) from += count;
    if (!removed) to += count;
  }
  return kept;
}
