// A test command is committed, so init writes it for sh on every system. On Windows it is respelled when it is run.
import { type Step, stepsOf, type Word } from "./command-line.js";

const ASSIGNMENT = /^[A-Za-z_]\w*=/;

/** The command for cmd.exe. One that was written for cmd.exe comes back as it is. */
export function forCmd(command: string): string {
  return stepsOf(command).reduceRight((text, step) => {
    const words = respelled(step);
    if (words.every((word, at) => word === step.words[at]?.raw)) return text;
    return text.slice(0, step.start) + [...words, ...step.redirections].join(" ") + text.slice(step.end);
  }, command);
}

function respelled({ words }: Step): string[] {
  if (words[0]?.raw === "export") return [words.slice(1).map(setting).join(" && ")];
  const at = words.findIndex(({ raw }) => !ASSIGNMENT.test(raw));
  const program = words[at];
  if (!program) return words.length > 0 ? [words.map(setting).join(" && ")] : [];
  const settings = words.slice(0, at).map((word) => `${setting(word)} &&`);
  return [...settings, programFor(requoted(program)), ...words.slice(at + 1).map(requoted)];
}

function setting({ raw, text }: Word): string {
  const expanded = raw.includes("'") ? text : text.replace(/\$(?:(\w+)|\{(\w+)\})/g, "%$1$2%");
  const isList = /^\w*PATH=/.test(text);
  return `set "${isList ? expanded.replace(/(?<![=:][A-Za-z]):|:(?![\\/])/g, ";") : expanded}"`;
}

/** To cmd.exe a single quote is text. */
function requoted({ raw, text }: Word): string {
  return /^(?:[^"']|"[^"]*")*'/.test(raw) && raw !== text ? `"${text.replaceAll('"', '""')}"` : raw;
}

/** cmd.exe takes a slash in a program's path for the start of a flag. */
function programFor(word: string): string {
  if (word === "python3") return "python";
  return word.replace(/\/bin\/python3?(?="?$)/, "/Scripts/python").replaceAll("/", "\\");
}
