import { diff3Merge } from "node-diff3";

/** Line ends and the final newline are the editor's choice, so they are never a difference. */
export function tidy(text: string): string {
  return `${text.replace(/\r\n?/g, "\n").trimEnd()}\n`;
}

/** Both sides' changes to `base`, or undefined when they touch the same or neighbouring lines. */
export function mergeEdits(base: string, ours: string, theirs: string): string | undefined {
  const lines = (text: string): string[] => tidy(text).slice(0, -1).split("\n");
  const regions = diff3Merge(lines(ours), lines(base), lines(theirs), { excludeFalseConflicts: true });
  if (regions.some((region) => region.conflict)) return undefined;
  return tidy(regions.flatMap((region) => region.ok ?? []).join("\n"));
}
