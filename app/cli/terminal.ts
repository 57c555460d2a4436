import picocolors from "picocolors";
import { oneLine } from "../../src/text/phrases.js";
import type { EnvelopeError } from "../../tools/envelope.js";
import { withCommands } from "../tool-names.js";

const forced = !["", "0", "false"].includes(process.env.FORCE_COLOR ?? "");
const coloured = !process.env.NO_COLOR && (forced || (process.stdout.isTTY && process.env.TERM !== "dumb"));

export const paint = picocolors.createColors(!!coloured);

/** A copy of `value` for a person: its advice names commands, and no control character can drive the terminal. */
export function printable<T>(value: T): T {
  return cleaned(value, (text) => text);
}

/** As `printable`, for output whose lines are judged, as by CI, which also takes a line that starts with `::` for a command. */
export function printableInLine<T>(value: T): T {
  // A change's two texts are shown line by line, each behind a mark.
  const inLine = (text: string, key?: string): string =>
    key === "before" || key === "after" ? text.split("\n").map(oneLine).join("\n") : oneLine(text);
  return cleaned(value, (text, key) => inLine(text, key).replace(/^([^\S\n]*):(?=:)/gm, "$1\ufffd"));
}

function cleaned<T>(value: T, shape: (text: string, key?: string) => string, name?: string): T {
  if (typeof value === "string") return shape(value, name).replace(/[^\P{Cc}\n\t]/gu, "\ufffd") as T;
  if (Array.isArray(value)) return value.map((item) => cleaned(item, shape)) as T;
  if (typeof value !== "object" || value === null) return value;
  const fields = Object.entries(value).map(([key, field]) => {
    const isAdvice = (key === "fix" || key === "hint") && typeof field === "string";
    return [cleaned(key, shape), cleaned(isAdvice ? withCommands(field) : field, shape, key)];
  });
  return Object.fromEntries(fields) as T;
}

export function print(text: string): void {
  clearProgress();
  process.stdout.write(text.endsWith("\n") ? text : `${text}\n`);
}

export function printError(error: EnvelopeError): void {
  clearProgress();
  const { code, message, hint } = printableInLine(error);
  process.stderr.write(`${paint.red("error")} ${message} ${paint.dim(`[${code}]`)}\n${paint.dim(hint)}\n`);
}

let progressShown = false;

/** One line on a terminal's stderr, which the next replaces. */
export function showProgress(message: string): void {
  if (!process.stderr.isTTY) return;
  progressShown = true;
  process.stderr.write(`\r\x1b[K${printableInLine(message).slice(0, (process.stderr.columns || 80) - 2)}…`);
}

export function clearProgress(): void {
  if (progressShown) process.stderr.write("\r\x1b[K");
  progressShown = false;
}
