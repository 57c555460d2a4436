import { type Markdown, sectionNamed } from "../text/markdown.js";
import { inlineTokens } from "../text/markdown-parser.js";

export interface Link {
  kind: "relative" | "wikilink" | "url";
  /** With no fragment, alias or percent-encoding. */
  target: string;
  line: number;
  /** A path that merely stands in prose, as opposed to a Markdown link. */
  bare?: true;
  /** Under References, whose paths are hints by convention. */
  hint?: true;
}

const MAY_LINK = /\]\(|\[\[|\.\/|:\/\//;
const IN_PROSE = /\[\[([^[\]\n]{1,300})\]\]|(https?:\/\/[^\s<>"）。、]+)|(?<![^\s(])(\.\.?\/[^\s,)\]）。、，]*)/g;
const DEFINITION = /^ {0,3}\[[^\]^][^\]]{0,200}\]:\s*(?:<([^>]+)>|(\S+))\s*(?:["'(].*)?$/;

/** The links of a text, outside code and comments, each once. */
export function findLinks(markdown: Markdown): Link[] {
  const links = new Map<string, Link>();
  const references = sectionNamed(markdown, /^references\b/);
  const add = (link: Link | undefined): void => {
    if (!link?.target) return;
    if (link.bare && references && link.line > references.line && link.line <= references.endLine) link.hint = true;
    const known = links.get(`${link.kind} ${link.target}`);
    if (!known || (known.bare && !link.bare)) links.set(`${link.kind} ${link.target}`, link);
  };

  const proseLines = new Set<number>();
  for (const run of markdown.prose.filter(({ text }) => MAY_LINK.test(text) || text.includes("]:"))) {
    for (const at of run.text.split("\n").keys()) proseLines.add(run.line + at);
    let line = run.line;
    let inLink = false;
    for (const token of inlineTokens(run.text)) {
      if (token.type === "softbreak" || token.type === "hardbreak") line++;
      if (token.type === "link_open" || token.type === "link_close") inLink = token.type === "link_open";
      if (token.type === "link_open" || token.type === "image") {
        add(markdownLink(String(token.attrGet("href") ?? token.attrGet("src") ?? ""), line));
      } else if (token.type === "text" && !inLink) {
        for (const match of token.content.matchAll(IN_PROSE)) add(proseLink(match, line));
      }
    }
  }
  // What looks like a definition and is in no paragraph was taken as one.
  for (const [at, text] of markdown.visible.entries()) {
    const [, bracketed, plain] = (text.includes("]:") && DEFINITION.exec(text)) || [];
    const [href, line] = [bracketed ?? plain, markdown.firstLine + at];
    if (href && /[./]\w/.test(href) && !proseLines.has(line)) add(markdownLink(href, line));
  }
  return [...links.values()].sort((a, b) => a.line - b.line);
}

function markdownLink(href: string, line: number): Link | undefined {
  if (/^([a-z][a-z\d+.-]+:(?!\d+$)|\/\/)/i.test(href)) return { kind: "url", target: href, line };
  const path = href.split(/[#?]/)[0] ?? "";
  try {
    return { kind: "relative", target: decodeURIComponent(path), line };
  } catch {
    return { kind: "relative", target: path, line };
  }
}

function proseLink([, wikilink, url, path = ""]: RegExpMatchArray, line: number): Link | undefined {
  if (wikilink) return { kind: "wikilink", target: noteName(wikilink), line };
  if (url) return { kind: "url", target: trimEnd(url, url.includes("(") ? ".,;:!?'" : ".,;:!?')]"), line };
  const target = trimEnd(path.split("#")[0] ?? "", ".;:!?'\"’”");
  // `./...` and `./src/*.ts` are patterns, and `./<name>` is a blank to fill.
  // `./configure` is a command.
  return /[*{<$]|\.\.\./.test(path) || /^[./]*$|^\.\/(configure|gradlew|mvnw)$/.test(target)
    ? undefined
    : { kind: "relative", target, line, bare: true };
}

/** `note#heading|alias` names `note`. */
export function noteName(wikilink: string): string {
  return (wikilink.split(/\\?\||#/)[0] ?? "").trim();
}

function trimEnd(text: string, punctuation: string): string {
  let end = text.length;
  while (end > 0 && punctuation.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}
