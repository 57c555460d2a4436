// How the first release read other tools' specs. Locks that it wrote hold these ids and wordings, so none of it may change.
import { type Markdown, sectionNamed, visibleText, within } from "../../text/markdown.js";

interface FirstOutcome {
  id: string;
  wording: string;
  line: number;
  endLine: number;
}

const REQUIREMENT = /^\s*(?:[-*+|]|\d+[.)]|#{2,6})?\s{0,8}(\*\*|__)?((?:FR|SC)-\d+[a-z]?)\b(.*)$/;
const SEPARATOR = /^(?:\*\*|__)?(?: ?\([^()]{0,80}\))?(?:\*\*|__)? ?(?:[:：|.]|[—–-] )(?:\*\*|__)?/;
const NUMERAL = /^([IVXL]+|\d+)\.\s*/;

const PLACES =
  /^(\.specify\/memory\/constitution|specs\/[^/]+\/spec)\.md$|(^|\/)(openspec\/specs\/(.+\/)?spec|\.kiro\/specs\/[^/]+\/requirements)\.md$/i;

export function wasFirstFound(path: string): boolean {
  return PLACES.test(path);
}

/** Nothing for a format that it did not know, or that is read as it was. */
export function firstReading(format: string, path: string, markdown: Markdown): FirstOutcome[] | undefined {
  if (format === "openspec") return openspec(markdown);
  if (format === "kiro") return kiro(markdown);
  if (format === "spec-kit") return path.endsWith("/constitution.md") ? principles(markdown) : specKit(markdown);
  return undefined;
}

function openspec(markdown: Markdown): FirstOutcome[] {
  return markdown.headings.flatMap(({ level, title, line, endLine }) => {
    const id = level === 3 && /^requirement\s*[:：]\s*(.+)$/i.exec(title)?.[1];
    return id ? [{ id, line, endLine, wording: visibleText(markdown, line + 1, endLine) }] : [];
  });
}

function kiro(markdown: Markdown): FirstOutcome[] {
  return markdown.headings.flatMap((heading) => {
    const requirement = heading.level === 3 && /^\D{0,30}?(\d+(?:\.\d+)*)/.exec(heading.title.normalize("NFKC"))?.[1];
    if (!requirement) return [];
    const subsections = within(markdown.headings, heading).slice(1);
    const criteria = subsections.find(({ title }) => /accept|criteri|受け?入|验收|驗收/i.test(title)) ?? heading;
    const items = within(markdown.items, criteria).filter((item) => item.number && item.depth === 0);
    const typed = new Set(items.map((item) => item.number)).size === items.length;
    return items.map(({ number, line, endLine }, at) => ({
      id: `${requirement}.${typed ? number : at + 1}`,
      wording: visibleText(markdown, line, endLine).replace(/^\s*\d+[.)]/, ""),
      line,
      endLine,
    }));
  });
}

function specKit(markdown: Markdown): FirstOutcome[] {
  const blocks = new Map([...markdown.items, ...markdown.headings].map((block) => [block.line, block.endLine]));
  const starts = markdown.visible.flatMap((text, at) => {
    const [, bold, id, rest = ""] = REQUIREMENT.exec(text) ?? [];
    const separator = SEPARATOR.exec(rest)?.[0];
    const line = markdown.firstLine + at;
    if (!id || !(separator || bold || blocks.has(line))) return [];
    const first = rest.slice(separator?.length ?? 0).replace(/^(\*\*|__)|\|\s*$/g, "");
    return [{ id, line, first, marked: !!(separator || bold), inTable: text.trimStart().startsWith("|") }];
  });
  const section = sectionNamed(markdown, /^(functional )?requirements\b/)?.line ?? 0;
  const rank = (start: (typeof starts)[number]): number =>
    (start.line > section ? 4 : 0) + (start.inTable ? 0 : 2) + (start.marked ? 1 : 0);
  const best = new Map<string, number>();
  for (const start of starts) best.set(start.id, Math.max(best.get(start.id) ?? 0, rank(start)));

  return starts.flatMap((start, at) => {
    if (rank(start) !== best.get(start.id)) return [];
    const { id, line, first } = start;
    const endLine = Math.min(blocks.get(line) ?? line, (starts[at + 1]?.line ?? Number.POSITIVE_INFINITY) - 1);
    return [{ id, line, endLine, wording: `${first} ${visibleText(markdown, line + 1, endLine)}` }];
  });
}

function principles(markdown: Markdown): FirstOutcome[] {
  const section = sectionNamed(markdown, /principles/);
  return (section ? within(markdown.headings, section) : markdown.headings)
    .filter(({ level, title }) => level === 3 && !/^\[[A-Z_\d]+\]$/.test(title))
    .map(({ title, line, endLine }) => ({
      id: NUMERAL.exec(title)?.[1] ?? title,
      wording: `${title.replace(NUMERAL, "")}: ${visibleText(markdown, line + 1, endLine)}`,
      line,
      endLine,
    }));
}
