// Just enough of the shell's grammar to find a runner in a command, and to edit its arguments.

export interface Word {
  /** As the program gets it, unless the shell expands it. */
  text: string;
  /** As it was written. */
  raw: string;
}

/** One program with its arguments. */
export interface Step {
  words: Word[];
  /** As they were written. */
  redirections: string[];
  start: number;
  end: number;
}

/** There a backslash is part of a path, but for the one in `\'`, which `quote` writes. */
const ON_WINDOWS = process.platform === "win32";
const QUOTED = ON_WINDOWS ? String.raw`"[^"]*"|'[^']*'|\\'` : String.raw`"(?:[^"\\]|\\[^])*"|'[^']*'|\\[^]`;
const WORD = String.raw`(?:${QUOTED}|\$\([^)]*\)|\`[^\`]*\`|[^\s;&|<>()])+`;
const TOKEN = new RegExp(String.raw`(#.*)|((?:\d|&)?(?:>>|[<>]&?)[ \t]*${WORD})|(${WORD})|[;&|()\n]`, "g");
const QUOTED_PART = new RegExp(QUOTED, "g");

export function stepsOf(command: string): Step[] {
  const steps: Step[] = [];
  let step: Step | undefined;
  for (const { 0: token, 1: comment, 2: redirection, 3: word, index } of command.matchAll(TOKEN)) {
    if (comment || token === "\\\n") continue;
    if (!redirection && !word) {
      step = undefined;
      continue;
    }
    if (!step) {
      step = { words: [], redirections: [], start: index, end: index };
      steps.push(step);
    }
    step.end = index + token.length;
    if (word) step.words.push({ text: unquote(word), raw: word });
    else step.redirections.push(token);
  }
  return steps;
}

export function textsOf({ words }: Step): string[] {
  return words.map((word) => word.text);
}

/** The files to which a step sends its output. */
export function outputsOf({ redirections }: Step): string[] {
  return redirections.flatMap((each) => /^[\d&]?>>?\s*([^&].*)/.exec(each)?.[1] ?? []).map(unquote);
}

/** The command with other words for one of its steps. Those given as strings are quoted. */
export function withWords(command: string, step: Step, words: readonly (Word | string)[]): string {
  const written = words.map((word) => (typeof word === "string" ? quote(word) : word.raw));
  return command.slice(0, step.start) + [...written, ...step.redirections].join(" ") + command.slice(step.end);
}

/** Text as one word that sh leaves as it is. */
export function quote(text: string): string {
  if (/^[\w@+=:,./-]+$/.test(text)) return text;
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** What sets a variable for the step that follows it. */
export function assignment(name: string, value: string): string {
  return `${name}=${quote(value)}`;
}

function unquote(raw: string): string {
  return raw.replace(QUOTED_PART, (part) => {
    if (part.startsWith("\\")) return part.slice(1);
    return part.startsWith("'") || ON_WINDOWS ? part.slice(1, -1) : part.slice(1, -1).replace(/\\(["\\$`])/g, "$1");
  });
}

/** Where a program stands among a step's words, by its file name, or -1. Wrappers such as `uv run` may come first. */
export function indexOfProgram(words: readonly string[], name: RegExp): number {
  if (/^(echo|printf|rm|rimraf|mkdir|cp|mv|cat|cd|eslint|prettier)$/.test(words[0] ?? "")) return -1;
  return words.findLastIndex((word, at) => {
    const isInstalled = words.slice(0, at).some((before) => /^(install|add)$/.test(before));
    const isValue = /^--?(?!m$|y$|yes$|no-|experimental|expose|frozen|locked|offline|[BEIOsu]$)\w[^=]*$/.test(
      words[at - 1] ?? "",
    );
    const file = word.replace(/^.*[\\/]/, "").replace(/\.(exe|cmd|bat|phar)$/, "");
    return name.test(file) && !isInstalled && !isValue && !/^\w+=/.test(word);
  });
}

/** Gives where a program's arguments start among a step's words, or -1. */
export function argumentsOf(program: RegExp): (words: readonly string[]) => number {
  return (words) => {
    const at = indexOfProgram(words, program);
    return at < 0 ? -1 : at + 1;
  };
}

/** The values of a flag, given as `--flag value` or `--flag=value`. */
export function valuesOf(words: readonly string[], flag: RegExp): string[] {
  return words.flatMap((word, at) => {
    const [name = "", ...value] = word.split("=");
    if (!flag.test(name)) return [];
    return value.length > 0 ? value.join("=") : (words[at + 1] ?? []);
  });
}

export function hasFlag(words: readonly string[], flag: RegExp): boolean {
  return words.some((word) => flag.test(word.split("=")[0] ?? ""));
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}
