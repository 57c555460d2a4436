import { diff3Merge } from "node-diff3";

/** Line ends and the final newline are the editor's choice, so they are never a difference. */
export function tidy(text: string): string {
  return `${text.replace(/\r\n?/g, "\n").trimEnd()}\n`;
}

/** Both sides' changes to `base`. Where they touch the same or neighbouring lines: ours if `oursWin`, else undefined. */
export function mergeEdits(base: string, ours: string, theirs: string, oursWin = false): string | undefined {
  const lines = (text: string): string[] => tidy(text).slice(0, -1).split("\n");
  const regions = diff3Merge(lines(ours), lines(base), lines(theirs), { excludeFalseConflicts: true });
  if (!oursWin && regions.some((region) => region.conflict)) return undefined;
  return tidy(regions.flatMap((region) => region.ok ?? region.conflict?.a ?? []).join("\n"));
}
