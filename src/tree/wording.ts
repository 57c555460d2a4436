// What counts when two texts are compared: all that they demand, and nothing that only tracks progress or layout.

const MARK = String.raw`(?:[✅✔✓☑❌✗⏳🚧🔄🔲⬜🟢🟡🔴⚠⏸]\uFE0F?)`;
const STATE =
  "(?:(?:not |partially |fully )?(?:done|implemented|completed?|started|verified|tested)|in[ -]progress|wip|todo|pending|planned|partial)";
const BOX = /^([ \t>]*(?:(?:[-*+]|\d{1,9}[.)])[ \t]+)?)\[[ xX~/-]\](?![([:])[ \t]*/u;
const STATUS_LINE = new RegExp(
  String.raw`^[-*+_>\s]*(?:implementation )?(?:status|progress)[*_\s]*[:：][*_\s]*(?:${MARK} ?|${MARK}? ?[*_]*${STATE})[*_.\s]*$`,
  "iu",
);
const TAG = String.raw`[*_]{0,2}(?:[([](?:status: ?)?${MARK}? ?${STATE}[)\]]|${MARK}(?: ?[*_]{0,2}${STATE}\b)?)[*_]{0,2}`;
const LEADING_TAG = new RegExp(String.raw`^\s*${TAG}[ \t:]*`, "iu");
const TRAILING_TAG = new RegExp(`(?: [-–—])? ?${TAG}$`, "iu");
/** After these, a mark is what the sentence is about: "Admin: ✅", "it shows ✅". */
const NAMES_A_MARK = /(?:[:：=→,]|\b(?:shows?|displays?|prints?|reads?|with|an?|the|as|or|and|is|be|icon|marked|to))$/i;
const FENCED = /^([ \t>]*(?:(?:[-*+]|\d{1,9}[.)])[ \t]+)?)(`{3,}(?!.*`)|~{3,})/;

/** A text less what a Markdown formatter changes: wrapping, bullets, emphasis marks, escapes and table rules. */
export function words(text: string): string {
  return text
    .replace(/^[ \t]*(?:[-*+]|\d+[.)])[ \t]+|^[-:| \t*_=]+$/gm, "")
    .replace(/(?<!\s)[*_]|[*_](?!\s)|\\/g, "")
    .replace(/[\s|]+/g, " ")
    .trim();
}

/** Prose less its boxes, "Status: done" lines, and the marks of progress that open it or close one of its lines. */
export function withoutProgress(prose: string): string {
  const lines = prose.split("\n").map((line) => {
    if (STATUS_LINE.test(line.slice(0, 200))) return "";
    const rest = line.replace(BOX, "$1").trimEnd();
    const tag = rest.includes("|") ? undefined : TRAILING_TAG.exec(rest.slice(-60))?.[0];
    const before = tag && rest.slice(0, -tag.length).trimEnd();
    return before && /[\p{L}\p{N}]/u.test(before) && !NAMES_A_MARK.test(before.slice(-20)) ? before : rest;
  });
  return lines.join("\n").replace(LEADING_TAG, "");
}

/** What a piece of Markdown demands. In a code block every character counts, but for the block's own indentation. */
export function demanded(markdown: string): string {
  const parts: { fence?: string; indent: number; lines: string[] }[] = [{ indent: 0, lines: [] }];
  for (const line of markdown.split("\n")) {
    const part = parts.at(-1) as (typeof parts)[number];
    const [, lead = "", fence] = FENCED.exec(line) ?? [];
    if (fence && !part.fence) parts.push({ fence, indent: lead.length, lines: [] });
    else if (part.fence && fence?.startsWith(part.fence)) parts.push({ indent: 0, lines: [] });
    else part.lines.push(line.slice(0, part.indent).replace(/^[ \t>]+/, "") + line.slice(part.indent).trimEnd());
  }
  return parts
    .map(({ fence, lines }) =>
      fence ? lines.filter(Boolean).join("\n") : words(withoutProgress(lines.join("\n").replace(/^#{1,6} /gm, ""))),
    )
    .filter(Boolean)
    .join("\n");
}
