// What each part of a document is for, by its headings.
import { type Heading, type Markdown, within } from "../../text/markdown.js";
import { BACKGROUND, DEMANDS_NOTHING, LISTS_FEATURES, LISTS_REQUIREMENTS } from "./vocabulary.js";

export type Purpose = "requirements" | "features" | "background" | "nothing" | "unknown";

export interface Section extends Heading {
  parent?: Section;
  purpose: Purpose;
  /** The section whose title gave the purpose: this one, or one around it. */
  named?: Section;
}

export interface Outline {
  sections: Section[];
  /** The innermost section that holds a line. */
  at(line: number): Section | undefined;
}

const whole = ({ source }: RegExp): RegExp => new RegExp(`^(?:${source})$`, "iu");
const word = ({ source }: RegExp): RegExp => new RegExp(`(?<![a-z])(?:${source})(?![a-z])`, "iu");
const ASIDES = [
  { purpose: "nothing", whole: whole(DEMANDS_NOTHING), word: word(DEMANDS_NOTHING) },
  { purpose: "background", whole: whole(BACKGROUND), word: word(BACKGROUND) },
] as const;

/** A title less its emphasis, and the number or picture before it. */
export function bareTitle(title: string): string {
  return title
    .slice(0, 200)
    .replace(/[*_`]/g, "")
    .replace(/^(?:[^\p{L}]|[IVX]+\.)+|[\s:：]+$/gu, "");
}

export function outlineOf(markdown: Markdown): Outline {
  const { headings, firstLine } = markdown;
  const [first, ...rest] = headings;
  // "Product requirements" at the top names the document. It is a list of them only if no section is.
  const isTitle = first && rest.every(({ level }) => level > first.level) && first.level === 1;
  const isList =
    isTitle && !/document|\bPRD\b|文[件档檔]|文書|문서/i.test(first.title) && !rest.some(listsRequirements);

  const sections: Section[] = [];
  const byLine: (Section | undefined)[] = [];
  for (const [at, heading] of headings.entries()) {
    let parent = sections.at(-1);
    while (parent && parent.level >= heading.level) parent = parent.parent;
    const section: Section = { ...heading, parent, purpose: parent?.purpose ?? "unknown", named: parent?.named };
    const own =
      heading === first && isTitle ? isList && listsRequirements(first) && "requirements" : purposeOf(heading, parent);
    if (own) Object.assign(section, { purpose: own, named: section });
    sections.push(section);
    const until = headings[at + 1]?.line ?? heading.endLine + 1;
    for (let line = heading.line; line < until; line++) byLine[line - firstLine] = section;
  }
  return { sections, at: (line) => byLine[line - firstLine] };
}

export function subsections({ sections }: Outline, section: Section): Section[] {
  return within(sections, section).filter(({ parent }) => parent === section);
}

function listsRequirements({ title }: Heading): boolean {
  return LISTS_REQUIREMENTS.test(bareTitle(title));
}

function purposeOf(heading: Heading, parent: Section | undefined): Purpose | undefined {
  if (parent?.purpose === "nothing") return undefined;
  const title = bareTitle(heading.title);
  const parts = title.split(/ ?[&/,(（)）与與] ?| and | [ey] /).filter(Boolean);
  const aside = ASIDES.find(({ whole }) => parts.some((part) => whole.test(part.replace(/^(?:需求|要件)/, ""))));
  const lists = listsRequirements(heading);
  // "Requirements and assumptions" holds both. "Requirements (out of scope)" holds none.
  if (aside && (aside.purpose === "nothing" || parts.length === 1 || !lists)) return aside.purpose;
  if (lists) return "requirements";
  // Among requirements, "Risk scoring" is a feature.
  if (parent?.purpose === "requirements" || parent?.purpose === "features") return undefined;
  return ASIDES.find(({ word }) => word.test(title))?.purpose ?? (LISTS_FEATURES.test(title) ? "features" : undefined);
}
