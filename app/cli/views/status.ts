import { stripVTControlCharacters } from "node:util";
import { countRoutine, type Routine, thinned } from "../../../src/status/overview.js";
import { count } from "../../../src/text/phrases.js";
import type { Entry } from "../../../src/tree/status-entry.js";
import type { DataOf } from "../../../tools/define.js";
import type { status as statusTool } from "../../../tools/status.js";
import { withCommands } from "../../tool-names.js";
import { paint } from "../terminal.js";
import { entryLines, proofLine } from "./proofs.js";
import { strengthTally } from "./strengths.js";
import { warningLines } from "./warnings.js";

type Data = DataOf<typeof statusTool>;

/** The classic terminal, less the prompt's line. */
const SCREEN = { rows: 23, columns: 80 };

const ROUTINE: Record<Routine, (amount: number) => string> = {
  unbound: (amount) => `${count(amount, "spec")} with unbound promises`,
  "open-items": (amount) => `${count(amount, "list")} of open tasks`,
  "no-spec": (amount) => `${count(amount, "module")} with no spec`,
  unsealed: (amount) => `${count(amount, "spec")} never sealed`,
};

/** A first look shows as many routine entries as fit one screen, and counts the others. */
export function status(data: Data): string {
  let lines = linesOf(data, data.entries);
  for (let most = SCREEN.rows; "routine" in data && most > 0 && rowsOf(lines) > SCREEN.rows; most--) {
    const entries = thinned(data.entries, most);
    // A seal comes after the bindings, so those entries are the first to go.
    const isEarly = entries.some(({ proof }) => proof === "unbound");
    lines = linesOf(data, isEarly ? entries.filter(({ kind }) => kind !== "unsealed") : entries);
  }
  return lines.join("\n");
}

function linesOf(data: Data, entries: Entry[]): string[] {
  const { total, proofs, strengths, warnings, next_step } = data;
  const shown = countRoutine(entries);
  const kinds = Object.entries(("routine" in data && data.routine) || {}).flatMap(([kind, amount]) => {
    const left = amount - (shown[kind as Routine] ?? 0);
    return left > 0 ? [ROUTINE[kind as Routine](left)] : [];
  });
  const rest = `${total - entries.length} more${kinds.length > 0 ? ` (${kinds.join(", ")})` : ""}`;
  return [
    ...entryLines(entries),
    ...(total > entries.length ? [paint.dim(`${rest}: intentree status --tier <1-4> lists them all.`), ""] : []),
    ...warningLines(warnings),
    ...(total === 0 ? ["Nothing needs attention."] : []),
    ...(strengths ? [strengthTally(strengths)] : []),
    proofLine(proofs),
    ...(next_step ? [`${paint.bold("Next:")} ${withCommands(next_step)}`] : []),
  ];
}

function rowsOf(lines: string[]): number {
  const rows = (line: string): number => Math.ceil(stripVTControlCharacters(line).length / SCREEN.columns) || 1;
  return lines.reduce((sum, line) => sum + rows(line), 0);
}
