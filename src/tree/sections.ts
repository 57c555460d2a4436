import { Failure } from "../text/failure.js";
import type { Markdown } from "../text/markdown.js";
import { excerpt } from "../text/phrases.js";
import { distinctNames } from "./distinct-names.js";

export interface Section {
  /** The heading, made distinct where a file repeats one. */
  name: string;
  level: number;
  content: string;
}

export interface OutlineEntry {
  section: string;
  bytes: number;
  /** Given for headings below the second level. */
  level?: number;
  /** How many headings under it the outline has no room for. They can still be read by name. */
  folded?: number;
}

const RESERVED = ["all", "inherited", "frontmatter"];
const OUTLINE_BYTES = 4000;

export function sectionsOf(text: string, markdown: Markdown): Section[] {
  const starts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  const distinct = distinctNames(RESERVED, (name) => name.normalize().toLowerCase());
  return markdown.headings.map(({ title, level, line, endLine }) => ({
    name: distinct(excerpt(title, 200) || "untitled"),
    level,
    content: text.slice(starts[line - 1], starts[endLine]),
  }));
}

/** The headings down to the third level, or to the second where those would crowd the answer. */
export function outlineOf(sections: Section[]): OutlineEntry[] {
  const downTo = (deepest: number): OutlineEntry[] => {
    const outline: OutlineEntry[] = [];
    for (const { name, level, content } of sections) {
      const last = outline.at(-1);
      if (level > deepest && last) last.folded = (last.folded ?? 0) + 1;
      else outline.push({ section: name, bytes: Buffer.byteLength(content), ...(level > 2 && { level }) });
    }
    return outline;
  };
  const full = downTo(3);
  const fits = Buffer.byteLength(JSON.stringify(full)) <= OUTLINE_BYTES;
  return fits || !sections.some((section) => section.level === 2) ? full : downTo(2);
}

/** A section by its name in any letter case, or by a start that only it has: "2" finds "2. Add coupons". */
export function findSection(sections: Section[], wanted: string, path: string): Section {
  const name = wanted.replace(/^#+ /, "").trim().normalize().toLowerCase();
  const nameOf = (section: Section): string => section.name.normalize().toLowerCase();
  const exact = sections.find((section) => nameOf(section) === name);
  if (exact) return exact;
  const starting = sections.filter(
    (section) =>
      nameOf(section).startsWith(name) && !/\d\d/.test(nameOf(section).slice(name.length - 1, name.length + 1)),
  );
  if (starting.length === 1 && starting[0]) return starting[0];
  const choices = [
    ...RESERVED,
    ...(starting.length > 0 ? starting : sections).slice(0, 20).map((section) => section.name),
  ];
  throw new Failure(
    "not_found",
    `${path} has no one section named "${wanted}".`,
    `Choose from: ${choices.join(", ")}.`,
  );
}
