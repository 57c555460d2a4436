// The promise diff, for a pull request or a job's summary.

import { code, fenced, prose } from "../../text/markdown-text.js";
import { count } from "../../text/phrases.js";
import { describeChanges } from "../../tree/drift.js";
import type { PromiseChange } from "./change.js";
import { type Listed, listChanges, summarize } from "./listing.js";
import type { NewSeal } from "./seals.js";

/** Hosts limit a pull request's text to about twice this. */
const MAX_LENGTH = 30_000;
const LISTED_PER_SEAL = 10;

/** Blocks of Markdown. What weakens is spelled out, and the rest is counted. */
export function changeBlocks(changes: readonly PromiseChange[]): string[] {
  const listed = listChanges(changes.filter(({ weakens }) => weakens));
  const blocks: string[] = [];
  let length = 0;
  for (const block of listed.map(blockOf)) {
    length += block.length;
    if (length > MAX_LENGTH) break;
    blocks.push(block);
  }
  const rest = listed.length - blocks.length;
  return [
    summarize(changes),
    ...blocks,
    ...(rest > 0 ? [`${rest} more did not fit. \`intentree diff\` lists them.`] : []),
  ];
}

export function sealLine({ spec, note, changes }: NewSeal): string {
  const said = `${code(spec)} was sealed along with ${count(changes.length, "change")}`;
  return `${said}: ${prose(describeChanges(changes, LISTED_PER_SEAL))}.${note ? ` Its note: ${prose(note)}` : ""}`;
}

function blockOf({ change, message, owners, lines }: Listed): string {
  const names = owners.map(({ name, text }) => `- ${code(name)}${text ? ` ${prose(text)}` : ""}`).join("\n");
  return [
    `**${change}**: ${prose(message)}`,
    names,
    ...(lines.length > 0 ? [fenced(lines.join("\n"), "diff")] : []),
  ].join("\n\n");
}
