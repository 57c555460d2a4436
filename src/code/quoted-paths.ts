// Code reaches files without importing them. The paths in its strings are the only sign of which.
import type { Links } from "./language.js";
import type { SyntaxTree } from "./syntax/tree.js";

export interface Quotes {
  /** Words in its strings that may name a file or a folder. */
  quoted?: string[];
  /** It asks its toolchain for the package's version. */
  asksVersion?: true;
}

const USES_FILES =
  /[rR]ead_?([fF]ile|[dD]ir|text|bytes|to_string)|\b(fs|[oO]pen|[gG]lob\w*|[wW]alk\w*|listdir|scandir|iterdir|Paths?|Files?|Dir|filepath|__dirname|__file__|__DIR__)\b|\bpath\.(join|resolve)\(/;
const ASKS_VERSION = /\bCARGO_PKG_(VERSION|DESCRIPTION)|\bnpm_package_version\b|\bimportlib\.metadata\b/;
const STRING_NODE = /^(\w+_)?string(_literal)?$/;
const STRING_TEXT = /"[^"\n]{1,300}"|'[^'\n]{1,300}'/g;
/** What stands between two parts of one path, as in `join("a", "b")` or `root / "a" / "b"`. */
const BETWEEN_PARTS = /^\s*([,/]|\)\s*\.join\()\s*$/;
const PATH = /^[\p{L}\d_./@-]{1,200}$/u;
const FILE_NAME = /\.[a-z]\w*$|\/\w[^/]*$/i;

interface Span {
  start: number;
  end: number;
}

export function quotesInTree(tree: SyntaxTree, links: Links): Quotes {
  const strings = tree.nodes.filter((node) => node.named && STRING_NODE.test(node.type));
  // A comment must not change what a result depends on.
  const starts = [0, ...tree.comments.map(({ end }) => end)];
  const code = starts.map((start, at) => tree.text.slice(start, tree.comments[at]?.start)).join(" ");
  return quotesOf(tree.text, strings, code, links);
}

/** For code in a language that is not parsed here. */
export function quotesInText(text: string, links: Links): Quotes {
  const strings = [...text.matchAll(STRING_TEXT)].map((match) => ({
    start: match.index,
    end: match.index + match[0].length,
  }));
  return quotesOf(text, strings, text, links);
}

function quotesOf(text: string, strings: readonly Span[], code: string, { imports, opaque }: Links): Quotes {
  const words = new Set<string>();
  let joined: string[] = [];
  for (const [at, { start, end }] of strings.entries()) {
    const value = text.slice(start, Math.min(end, start + 2000)).replace(/^\w{0,2}#*["'`]+|["'`]+#*$/g, "");
    // A string with spaces is a message, unless the code starts processes: then it may be a command.
    const pieces = opaque || !/\s/.test(value) ? value.split(/\$?\{[^}]*\}|%[sv]|[\s"'=*]+/) : [];
    for (const piece of pieces) if (pieces.length === 1 || /[./]/.test(piece)) words.add(piece);
    const gap = text.slice(strings[at - 1]?.end ?? 0, start);
    joined = gap.length < 200 && BETWEEN_PARTS.test(gap) ? [...joined.slice(-7), value] : [value];
    if (joined.length > 1) words.add(joined.join("/"));
  }
  for (const { specifier } of imports) words.delete(specifier);
  // A bare word is taken for a folder's name only in code that deals with files.
  const anyWord = opaque || USES_FILES.test(code);
  const quoted = [...words].filter(
    (word) => PATH.test(word) && /[^./]/.test(word) && (anyWord || FILE_NAME.test(word)),
  );
  return { ...(quoted.length > 0 && { quoted }), ...(ASKS_VERSION.test(code) && { asksVersion: true }) };
}
