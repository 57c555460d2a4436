// The code that a Markdown file shows: its fences and its code spans.
import type { Markdown } from "../../text/markdown.js";
import { blockTokens, inlineTokens } from "../../text/markdown-parser.js";

export interface Sample {
  /** As written. */
  text: string;
  /** The same with its strings, comments and URLs blank, so that an offset holds for both. */
  code: string;
  /** The names that its own imports bind, once a reader has found them. */
  imported: Set<string>;
  lineAt(offset: number): number;
}

/** How one language's samples are told from others, and what in them is no code. */
export interface Dialect {
  fences: RegExp;
  /** Matches each string and comment. */
  inert: RegExp;
}

/** A name that a sample takes from a module, with the members that it then reaches. */
export interface Mention {
  line: number;
  module: string;
  members: string[];
}

const MEMBERS = /(?<![\w$./\\@-])([A-Za-z_$][\w$]*)((?:\.[A-Za-z_$][\w$]*){1,20})(?![\w$/*-]|\.\w)(\(?)/g;
const URL = /\b[a-z]{2,10}:\/\/\S+/g;
/** `cart.js`, `requests.txt` and `socket.io` are files and hosts, unless they are called. */
const FILE_OR_HOST =
  /\.(?:[cm]?[jt]sx?|pyi?|go|rs|dart|json[c5]?|ya?ml|toml|ini|cfg|conf|txt|md|lock|log|env|css|html?|xml|sh|exe|zip|whl|db|com|org|net|io|dev)$/;

export function samplesIn({ uncommented }: Markdown, { fences, inert }: Dialect): Sample[] {
  const samples: Sample[] = [];
  const add = (text: string, first: number): void => {
    const blank = (found: string): string => found.replace(/[^\n]/g, " ");
    const code = text.replace(inert, blank).replace(URL, blank);
    samples.push({ text, code, imported: new Set(), lineAt: (offset) => first + linesBefore(text, offset) });
  };
  let line = 1;
  for (const { type, map, info, content } of blockTokens(uncommented)) {
    line = map ? map[0] + 1 : line;
    const language = /[\w+#-]*/.exec(info.trim())?.[0].toLowerCase();
    if (type === "fence" && (!language || fences.test(language))) add(content, line + 1);
    if (type !== "inline" || !content.includes("`")) continue;
    let from = 0;
    for (const span of inlineTokens(content).filter((token) => token.type === "code_inline")) {
      from = Math.max(from, content.indexOf(`\`${span.content}`, from));
      add(span.content, line + linesBefore(content, from));
    }
  }
  return samples;
}

/**
 * Each `name.member` whose name is one of `modules`. Where the file also gives that name to a value, as in
 * `cart = Cart()`, it counts only in a sample that imports it and does not. `rebinds` gives the pattern of that.
 */
export function reachedThrough(
  samples: Sample[],
  modules: Map<string, Omit<Mention, "line">>,
  rebinds: (name: string) => string,
): Mention[] {
  const rebinders = new Map<string, Set<Sample>>();
  const isModule = (name: string, sample: Sample): boolean => {
    if (!rebinders.has(name)) {
      const pattern = new RegExp(rebinds(name.replaceAll("$", "\\$&")), "m");
      rebinders.set(name, new Set(samples.filter(({ code }) => pattern.test(code))));
    }
    const found = rebinders.get(name);
    return found?.size === 0 || (sample.imported.has(name) && !found?.has(sample));
  };
  return samples.flatMap((sample) =>
    [...sample.code.matchAll(MEMBERS)].flatMap(({ 1: name = "", 2: path = "", 3: call, index }) => {
      const start = modules.get(name);
      if (!start || (!call && FILE_OR_HOST.test(path)) || !isModule(name, sample)) return [];
      const members = [...start.members, ...path.split(".").slice(1)];
      return { line: sample.lineAt(index), module: start.module, members };
    }),
  );
}

/** Blanks what an import statement covers, so that its own words are not read again as uses. */
export function without(sample: Sample, { index, 0: found }: RegExpExecArray): void {
  sample.code = sample.code.slice(0, index) + found.replace(/[^\n]/g, " ") + sample.code.slice(index + found.length);
}

/** Each entry of a list such as `a, b as c`, with its offset. */
export function listedNames(list: string): { name: string; alias: string; offset: number }[] {
  return [...list.matchAll(/(?:\btype\s+(?!as\b))?([\w$.]+)(?:(?:\s+as\s+|\s*:\s*)([\w$]+))?[^,]*/g)].map(
    ({ 1: name = "", 2: alias = name, index }) => ({ name, alias, offset: index }),
  );
}

function linesBefore(text: string, offset: number): number {
  let lines = 0;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) lines++;
  return lines;
}
