// Vue, Svelte and Astro files hold script between markup. Their imports are those of that script.
import type { ImportFact, Links } from "../language.js";
import { parse } from "../syntax/parser.js";
import { tsx, typescript } from "./typescript.js";

const SCRIPT_START = /<script\b(?:[^>"']|"[^"]{0,500}"|'[^']{0,500}'){0,500}>/gi;
const ATTACHED = /<(?:script|style|template)\b[^>]{0,500}?\bsrc=["']([^"']+)["']|@(?:import|use) ["']([^"']+)["']/g;
const BUILT_IN = /^(transition(group)?|keepalive|teleport|suspense|component|fragment)$/;

export function isComponent(path: string): boolean {
  return /\.(?:vue|svelte|astro)$/i.test(path);
}

export async function componentLinks(path: string, text: string): Promise<Links> {
  const { script, markup } = split(text, /\.astro$/i.test(path));
  const language = /\blang=["']?[jt]sx\b/.test(text) ? tsx : typescript;
  const tree = await parse(language.id, script, language.masks);
  if (!tree) return { imports: [], opaque: true };
  const links = language.links(tree);
  const attached = [...markup.matchAll(ATTACHED)].map(
    (match): ImportFact => ({ specifier: match[1] ?? match[2] ?? "", line: tree.lineOf(match.index) }),
  );
  // A component that the script does not name is found by the framework, anywhere in the package.
  const known = new Set(script.toLowerCase().match(/\w+/g));
  const tags = [...markup.matchAll(/<([A-Z]\w*|[a-z]+-[\w-]+)/g)].map(([, tag = ""]) =>
    tag.replaceAll("-", "").toLowerCase(),
  );
  const unseen = tags.some((tag) => !known.has(tag) && !BUILT_IN.test(tag)) || /\b(import|require)\(/.test(markup);
  return { imports: [...links.imports, ...attached], opaque: links.opaque || unseen };
}

/** Two texts as long as the file, each with the other's part blanked, so that lines keep their numbers. */
function split(text: string, hasFrontMatter: boolean): { script: string; markup: string } {
  const blank = (part: string): string => part.replace(/[^\n]/g, " ");
  const parts = { script: "", markup: "" };
  const take = (start: number, end: number): void => {
    const [before, inside] = [text.slice(parts.script.length, start), text.slice(start, end)];
    parts.script += blank(before) + inside;
    parts.markup += before + blank(inside);
  };
  const fence = hasFrontMatter ? /^\s*---/.exec(text)?.[0].length : undefined;
  if (fence !== undefined) take(fence, Math.max(text.indexOf("\n---", fence), fence));
  for (const match of text.matchAll(SCRIPT_START)) {
    const start = match.index + match[0].length;
    if (match.index < parts.script.length || match[0].endsWith("/>")) continue;
    const end = text.indexOf("</script", start);
    take(start, end < 0 ? text.length : end);
  }
  take(text.length, text.length);
  return parts;
}
