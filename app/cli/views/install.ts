import type { Row } from "../../../src/install/listing.js";
import { Groups } from "../../../src/text/groups.js";
import { count } from "../../../src/text/phrases.js";
import type { InfoData } from "../../../tools/info.js";
import type { InitData } from "../../../tools/init.js";
import type { UpgradeData } from "../../../tools/upgrade.js";
import { paint } from "../terminal.js";

const STATUS_WIDTH = 12;
const CATEGORY_WIDTH = 17;
/** More like files than this in one folder are shown as a count. */
const FEW = 3;
const ROUTINE = ["would-create", "created", "exists", "matches", "missing"];

function colourOf(status: string): (text: string) => string {
  if (/^(conflict|malformed|fail)$/.test(status)) return paint.red;
  if (/^(exists|matches)$/.test(status)) return paint.dim;
  return /^(would-create|created|updated|merged|ok)$/.test(status) ? paint.green : paint.yellow;
}

function badge(status: string, width = STATUS_WIDTH): string {
  return colourOf(status)(status.padEnd(width));
}

/** One line for each file, with its note and backup below. Routine files of one folder share a line. */
export function rowLines(rows: Row<string>[]): string[] {
  const groups = new Groups<unknown, Row<string>>();
  for (const row of byFile(rows)) {
    const folder = /^[^/]+\/[^/]+\//.exec(row.filePath)?.[0];
    const key = folder && ROUTINE.includes(row.status) && !row.note ? `${row.status} ${folder}` : row;
    groups.add(key, row);
  }
  const below = (text: string): string => `${" ".repeat(STATUS_WIDTH)} ${paint.dim(text)}`;
  return [...groups].flatMap(([key, group]) => {
    const total = group.reduce((sum, row) => sum + (row.count ?? 1), 0);
    if (total > FEW && typeof key === "string") {
      const [status = "", folder] = key.split(" ");
      return `${badge(status)} ${folder} ${paint.dim(`(${count(total, "file")})`)}`;
    }
    return group.flatMap(({ status, filePath, note, backup, count: files }) => [
      `${badge(status)} ${filePath}${files ? paint.dim(` (${count(files, "file")})`) : ""}`,
      ...(note ? note.split("\n").map(below) : []),
      ...(backup ? [below(`Backup: ${backup}`)] : []),
    ]);
  });
}

/** Parts of one file that fare alike, such as its three hooks, as one row. */
function byFile(rows: Row<string>[]): Row<string>[] {
  const files = new Map<string, Row<string>>();
  for (const row of rows) {
    const key = JSON.stringify([row.filePath, row.status, row.backup, row.count && row.note]);
    const notes = new Set([files.get(key)?.note, row.note].flatMap((note) => note?.split("\n") ?? []));
    files.set(key, { ...row, note: [...notes].join("\n") });
  }
  return [...files.values()];
}

function section(category: string, rows: Row<string>[]): string[] {
  return rowLines(rows).map((line, at) => paint.bold((at === 0 ? category : "").padEnd(CATEGORY_WIDTH)) + line);
}

export function warningLines(warnings: string[]): string[] {
  return warnings.map((warning) => `${paint.yellow("warning")} ${warning}`);
}

export function needSpecLines(modules: InitData["needSpec"] = []): string[] {
  if (modules.length === 0) return [];
  const width = Math.max(...modules.map(({ path }) => path.length));
  const rows = modules.map(({ path, reason }) => `  ${paint.cyan(path.padEnd(width))}  ${paint.dim(reason)}`);
  return [paint.bold("These modules most need a spec:"), ...rows];
}

function paragraphs(...blocks: string[][]): string {
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}

function prescriptionLines({ prescription, next }: InitData | UpgradeData): string[] {
  if (!prescription || !next?.length) return [];
  return ["Add --apply to write this entry:", JSON.stringify({ [prescription.key]: prescription.entry })];
}

export function init(data: InitData): string {
  const categories = [...new Set(data.steps.map((step) => step.category))];
  const steps = categories.flatMap((category) =>
    section(
      category,
      data.steps.filter((step) => step.category === category),
    ),
  );
  const heading = [`For ${data.frameworks.join(", ")}`];
  return paragraphs(heading, steps, prescriptionLines(data), warningLines(data.warnings), needSpecLines(data.needSpec));
}

export function upgrade(data: UpgradeData): string {
  const files = data.categories?.flatMap((state) => section(state.category, state.files)) ?? rowLines(data.files ?? []);
  const conflict = (data.files ?? data.categories?.flatMap((state) => state.files))?.some(
    (row) => row.status === "conflict",
  );
  const advice = conflict ? ["Settle a conflict in a terminal, or with --file <path> --resolve keep|replace."] : [];
  const heading = [`For ${data.frameworks.join(", ")}`];
  return paragraphs(heading, files, prescriptionLines(data), advice, warningLines(data.warnings));
}

export function info(data: InfoData): string {
  const { outdated, brain } = data;
  const behind = outdated.length > 0 ? `${count(outdated.length, "file")} out of date; run intentree upgrade` : "";
  const facts: [string, string][] = [
    ["version", data.serverVersion],
    ["root", data.root],
    ["command", data.cli],
    ["hosts", data.frameworks.join(", ") || "none set up; run intentree init"],
    ["bundle", [data.bundle, behind && paint.yellow(behind)].filter(Boolean).join("  ")],
    ["brain", brain.status === "none" ? "none" : `${brain.path}${brain.status === "ok" ? "" : " (missing)"}`],
  ];
  const checks = (data.checks ?? []).flatMap(({ status, label, diagnostic, fix_command }) => [
    `${badge(status, 4)}  ${paint.bold(label)}: ${diagnostic}`,
    ...(fix_command ? [`      ${paint.cyan(fix_command)}`] : []),
  ]);
  const lines = facts.map(([name, value]) => `${paint.dim(name.padEnd(8))} ${value}`);
  return paragraphs(lines, checks, warningLines(data.warnings));
}
