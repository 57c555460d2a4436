import type { Proof } from "../../../schemas/lock.js";
import type { PromiseDiff } from "../../../src/anchor/diff/diff.js";
import type { Suggestions } from "../../../src/anchor/promises/suggest/suggest.js";
import type { Assessment } from "../../../src/anchor/proof/assess.js";
import type { FileCases } from "../../../src/anchor/runs/sorted-cases.js";
import type { Recorded } from "../../../src/anchor/runs/summary.js";
import type { ProofTotals } from "../../../src/status/status.js";
import { count, excerpt } from "../../../src/text/phrases.js";
import type { Entry } from "../../../src/tree/status-entry.js";
import type { anchor as anchorTool } from "../../../tools/anchor.js";
import type { ShortAnswer } from "../../../tools/anchor-short.js";
import type { DataOf } from "../../../tools/define.js";
import { paint } from "../terminal.js";
import { changeLines } from "./promise-diff.js";
import { strengthLines } from "./strengths.js";
import { label, suggestionLines } from "./suggestions.js";
import { warningLines } from "./warnings.js";

const LISTED_FAILURES = 10;

const TIERS = {
  1: paint.red("Broken"),
  2: paint.magenta("Blocked"),
  3: paint.yellow("Unfinished"),
  4: paint.blue("Uncovered"),
};

const MARKS: Record<Proof, (text: string) => string> = {
  proven: (text) => paint.green(`✓ ${text}`),
  failing: (text) => paint.red(`✗ ${text}`),
  missing: (text) => paint.red(`✗ ${text}`),
  stale: (text) => paint.yellow(`~ ${text}`),
  reworded: (text) => paint.yellow(`~ ${text}`),
  unrun: (text) => paint.yellow(`? ${text}`),
  unbound: (text) => paint.dim(`· ${text}`),
};

export function entryLines(entries: Entry[]): string[] {
  return entries.flatMap(({ tier, path, line, message, fix }, at) => {
    const [before, after] = [entries[at - 1], entries[at + 1]];
    return [
      ...(before?.tier === tier ? [] : [`${paint.bold(TIERS[tier])} ${paint.dim(`tier ${tier}`)}`]),
      `  ${paint.bold(line ? `${path}:${line}` : path)}  ${message}`,
      ...(after?.tier === tier && after.fix === fix ? [] : [paint.cyan(`    → ${fix}`)]),
      ...(after?.tier === tier ? [] : [""]),
    ];
  });
}

export function proofLine({ proven, total, ...others }: ProofTotals): string {
  const rest = Object.entries(others).map(([proof, amount]) => `  ${MARKS[proof as Proof](`${amount} ${proof}`)}`);
  return paint.bold(`${proven} of ${count(total, "promise")} proven`) + rest.join("");
}

export function recordLines({ tests, passed, failed, skipped, recorded, warnings, caveats }: Recorded): string[] {
  return [
    `Recorded ${recorded} of ${count(tests, "test")} (${passed} passed, ${failed} failed, ${skipped} skipped).`,
    ...warningLines(warnings),
    ...caveats.map(paint.dim),
  ];
}

/** Some runners, told to write a report, print nothing else. */
export function failureLines(files: readonly Pick<FileCases, "file" | "cases">[]): string[] {
  const lines = files.flatMap(({ file, cases }) =>
    cases
      .filter(({ status }) => status === "failed")
      .map(({ parts, variant = "", message = "" }) => {
        const test = parts.length > 0 ? `${file}::${parts.join(" > ")}${variant}` : file;
        return `${MARKS.failing(excerpt(test, 200))} ${paint.dim(message)}`.trimEnd();
      }),
  );
  const more = lines.length - LISTED_FAILURES;
  return more > 0 ? [...lines.slice(0, LISTED_FAILURES), paint.dim(`${count(more, "more failure")}.`)] : lines;
}

export function anchor(data: DataOf<typeof anchorTool>): string {
  if ("recorded" in data) return recordLines(data as Recorded).join("\n");
  if ("weakening" in data) return changeLines((data as PromiseDiff).changes, true).join("\n");
  if ("suggestions" in data) return suggestionLines(data as Suggestions).join("\n");
  if ("subjects" in data && data.subjects) {
    const lines = data.subjects.map(
      ({ spec, pack, proven, total }) => `${`${proven}/${total}`.padStart(7)}  ${spec ?? pack}`,
    );
    return [...lines, ...warningLines((data as { warnings?: string[] }).warnings), proofLine(data.proofs)].join("\n");
  }
  if ("changed" in data) return shortLines(data as ShortAnswer & { warnings: string[] }).join("\n");
  const { spec, pack, warnings, ...assessment } = data as Assessment & {
    spec?: string;
    pack?: string;
    warnings: string[];
  };
  return [paint.bold(spec ?? pack), ...assessmentLines(assessment), ...warningLines(warnings)].join("\n");
}

function shortLines({ changed, proofs, drift, next_step, warnings }: ShortAnswer & { warnings: string[] }): string[] {
  return [
    ...changed.map(
      ({ id, proof, tests, faults }) =>
        `${MARKS[proof](proof.padEnd(9))} ${label(id)} ${count(tests, "test")}, ${count(faults, "fault")}`,
    ),
    `${proofLine(proofs)}  Drift: ${drift.state}`,
    ...warningLines(warnings),
    ...(next_step ? [paint.cyan(`→ ${next_step}`)] : []),
  ];
}

function assessmentLines({ promises, drift }: Assessment): string[] {
  const under = (text: string): string => `${" ".repeat(14)}${text}`;
  const lines = promises.flatMap(({ id, text, proof, basis, tests, detail, accepted, failedLast, ...challenged }) => [
    `  ${MARKS[proof](proof.padEnd(9))} ${label(id)} ${excerpt(text, 300)}${basis ? paint.dim(`  (${basis})`) : ""}`,
    ...tests.map((test) => under(paint.dim(test))),
    ...(detail ? [under(detail)] : []),
    ...(failedLast ? [under("It failed when it last ran.")] : []),
    ...strengthLines(challenged).map(under),
    ...(accepted ? [under(`Accepted: ${accepted}`)] : []),
  ]);
  const colour = drift.changes.length > 0 ? paint.yellow : drift.state === "in-sync" ? paint.green : paint.dim;
  const changes = drift.changes.map(({ kind, change, name, path, unreadable }) =>
    `  ${change.padEnd(8)} ${kind} ${name} ${paint.dim(unreadable ?? path ?? "")}`.trimEnd(),
  );
  return [
    ...lines,
    `Drift: ${colour(drift.state)}${drift.note ? paint.dim(`  sealed: ${drift.note}`) : ""}`,
    ...changes,
  ];
}
