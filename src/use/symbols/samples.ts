// The code that a Markdown file shows: its fences and its code spans.
import type { Markdown } from "../../tree/markdown.js";
import { blockTokens, inlineTokens } from "../../tree/markdown-parser.js";

export interface Sample {
  /** As written. */
  text: string;
  /** The same with its strings, comments and URLs blank, so that an offset holds for both. */
  code: string;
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

const URL = /\b[a-z]{2,10}:\/\/\S+/g;
/** `cart.js`, `requests.txt` and `socket.io` are files and hosts, unless they are called. */
const FILE_OR_HOST =
  /\.(?:[cm]?[jt]sx?|pyi?|go|rs|dart|json[c5]?|ya?ml|toml|ini|cfg|conf|txt|md|lock|log|env|css|html?|xml|sh|exe|zip|whl|db|com|org|net|io|dev)$/;

export function samplesIn({ uncommented }: Markdown, { fences, inert }: Dialect): Sample[] {
  const samples: Sample[] = [];
  const add = (text: string, first: number): void => {
    const blank = (found: string): string => found.replace(/[^\n]/g, " ");
    const code = text.replace(inert, blank).replace(URL, blank);
    samples.push({ text, code, lineAt: (offset) => first + linesBefore(text, offset) });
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
 * Each `name.member` whose name is one of `modules`. A name that the file also gives to a value of its own, as in
 * `cart = Cart()`, names nothing: `rebinds` gives the pattern of that.
 */
export function reachedThrough(
  samples: Sample[],
  modules: Map<string, Omit<Mention, "line">>,
  rebinds: (name: string) => string,
): Mention[] {
  const all = samples.map(({ code }) => code).join("\n");
  const usable = new Map(
    [...modules].filter(([name]) => !new RegExp(rebinds(name.replaceAll("$", "\\$&")), "m").test(all)),
  );
  return samples.flatMap(({ code, lineAt }) =>
    [...code.matchAll(/(?<![\w$./\\@-])([A-Za-z_$][\w$]*)((?:\.[A-Za-z_$][\w$]*){1,20})(?![\w$/*-])(\(?)/g)].flatMap(
      ({ 1: name = "", 2: path = "", 3: call, index }) => {
        const start = usable.get(name);
        if (!start || (!call && FILE_OR_HOST.test(path))) return [];
        return { line: lineAt(index), module: start.module, members: [...start.members, ...path.split(".").slice(1)] };
      },
    ),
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
