import type { PromiseChange } from "../../../src/anchor/diff/change.js";
import { listChanges, summarize } from "../../../src/anchor/diff/listing.js";
import { paint } from "../terminal.js";

const PAINTS: Record<string, (text: string) => string> = { "-": paint.red, "+": paint.green };

/** With `all`, the changes that weaken nothing are listed too, and not only counted. */
export function changeLines(changes: readonly PromiseChange[], all: boolean): string[] {
  const lines = listChanges(changes.filter(({ weakens }) => weakens || all)).flatMap(
    ({ change, weakens, message, owners, lines }) => [
      `${weakens ? paint.yellow(`! ${change}`) : paint.green(`+ ${change}`)}  ${message}`,
      ...owners.map(({ name, text }) => `  ${paint.bold(name)}${text ? ` ${text}` : ""}`),
      ...lines.map((line) => `    ${(PAINTS[line.charAt(0)] ?? paint.dim)(`${line.charAt(0)} ${line.slice(1)}`)}`),
    ],
  );
  return [...lines, (changes.some(({ weakens }) => weakens) ? paint.yellow : paint.dim)(summarize(changes))];
}
