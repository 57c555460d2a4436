// What the wizards share: showing changes, asking, and stopping cleanly.
import * as prompts from "@clack/prompts";
import type { Change } from "../../../src/install/changes.js";
import { type Row, toRows } from "../../../src/install/listing.js";
import { EXIT } from "../invocation.js";
import { paint, printable } from "../terminal.js";
import { rowLines } from "../views/install.js";
import { diffsOf, isNewPage } from "./diff.js";

/** The columns that the prompts draw their own line in. */
const GUTTER = 3;
const NARROWEST = 20;

class Stopped extends Error {}

/** Runs a wizard, which the person may stop at any question. Returns the exit code. */
export async function runWizard(title: string, steps: () => Promise<string>): Promise<number> {
  prompts.intro(paint.bold(title));
  try {
    prompts.outro(await steps());
    return EXIT.success;
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    prompts.cancel("Stopped. What you confirmed is in place; run it again for the rest.");
    return EXIT.failure;
  }
}

export async function answer<T>(question: Promise<T>): Promise<Exclude<T, symbol>> {
  const given = await question;
  if (typeof given === "symbol") throw new Stopped();
  return given as Exclude<T, symbol>;
}

export function showRows(rows: Row<string>[]): void {
  if (rows.length > 0) prompts.log.message(rowLines(printable(rows)).join("\n"));
}

export function showDiffs(changes: Change[]): void {
  const width = Math.max((process.stdout.columns || 80) - GUTTER, NARROWEST);
  for (const lines of diffsOf(changes, width)) prompts.log.message(lines);
}

export function showWarnings(warnings: Iterable<string>): void {
  for (const warning of warnings) prompts.log.warn(printable(warning));
}

/** Shows what would change, and asks whether to go ahead. */
export async function confirmChanges(message: string, changes: Change[], suggested = true): Promise<boolean> {
  let unseen = changes.filter(isNewPage);
  showDiffs(changes.filter((change) => change.after !== undefined && !isNewPage(change)));
  showRows(toRows(unseen, () => "would-create"));
  for (;;) {
    const options = [
      { value: "yes", label: "Yes" },
      { value: "no", label: "No" },
      ...(unseen.length > 0 ? [{ value: "show", label: "Show the new files first" }] : []),
    ];
    const choice = await answer(prompts.select({ message, options, initialValue: suggested ? "yes" : "no" }));
    if (choice !== "show") return choice === "yes";
    showDiffs(unseen);
    unseen = [];
  }
}
