// The two texts of a change, for a reader.
import { structuredPatch } from "diff";
import type { PromiseChange } from "./change.js";

type Texts = Pick<PromiseChange, "before" | "after">;

const MAX_LENGTH = 3000;
const CONTEXT = 2;
const GAP = "…";
const TIMEOUT_MS = 1000;

/** The lines of both texts, each behind `-`, `+` or a space. `…` stands for lines that are the same. */
export function markedLines({ before, after }: Texts, context = CONTEXT): string[] {
  const ended = (text: string | undefined): string => (text === undefined ? "" : `${text}\n`);
  const patch = structuredPatch("", "", ended(before), ended(after), "", "", { context, timeout: TIMEOUT_MS });
  const marked = (mark: string, text: string | undefined): string[] =>
    text?.split("\n").map((line) => mark + line) ?? [];
  if (!patch) return [...marked("-", before), ...marked("+", after)];
  return patch.hunks.flatMap(({ lines }, at) => (at > 0 ? [` ${GAP}`, ...lines] : lines));
}

/** Long texts keep only the lines that differ, and a few round them. Each cut is marked. */
export function shortened(texts: Texts): Texts {
  const { before, after } = texts;
  if (Math.max(before?.length ?? 0, after?.length ?? 0) <= MAX_LENGTH) return { before, after };
  const lines = markedLines(texts);
  const side = (other: string, text: string | undefined): string | undefined => {
    const kept = lines.flatMap((line) => (line.startsWith(other) ? [] : line.slice(1))).join("\n");
    return text && `${GAP}\n${kept.slice(0, MAX_LENGTH).replace(/[\ud800-\udbff]$/, "")}\n${GAP}`;
  };
  return { before: side("+", before), after: side("-", after) };
}
