// The principles of a Spec Kit constitution. Its other sections say how the team works, and promise nothing.
import { type Markdown, visibleText, within } from "../../text/markdown.js";
import { type Block, isCaption, outcomesOf, reachOf } from "../requirements/blocks.js";
import { labelOf, namesOf } from "../requirements/ids.js";
import { bareTitle, type Section, subsections } from "../requirements/outline.js";
import { coverage, type Document, documentOf } from "../requirements/requirements.js";
import { NORMATIVE, PRINCIPLE } from "../requirements/vocabulary.js";
import type { ReadSpec } from "../tree-file.js";

/** "IV.", "2.1", "Principle 3:" or "Article II —". */
const NUMERAL =
  /^[*_]*(?:(?:princ[ií]p(?:le|io|e)|prinzip|принцип|art[ií]c(?:le|ulo)|artigo|原[则則]|원칙) ?([IVXL]+\b|\d+|[一二三四五六七八九十]+)[.:：、]?|([IVXL]+|\d+(?:\.\d+)*|[一二三四五六七八九十]+)(?:[.、:：)](?!\d)| [—–-])|(\d+\.\d+) )\s*(?:[—–-] )?/iu;
const TEMPLATE = /^\[[A-Z_\d]+\]$/;
const GOVERNANCE = /governan|gobernanza|gouvernance|amendment|ガバナンス|治理$|거버넌스/i;

export function readPrinciples(markdown: Markdown): Omit<ReadSpec, "summary"> {
  const document = documentOf(markdown);
  const { blocks, outline } = document;
  const chosen = new Set(principlesIn(document));
  const starts = blocks.flatMap((block, at) => {
    if (!chosen.has(block) || TEMPLATE.test(block.text)) return [];
    const [lead = "", ...numerals] = NUMERAL.exec(block.text) ?? [];
    const label = lead ? undefined : labelOf(block.text);
    const first = label?.rest ?? block.text.slice(lead.length).replace(/^[*_]/.test(lead) ? /\*\*|__/ : /^$/, "");
    const id =
      numerals.find(Boolean) ?? label?.id ?? block.number ?? (block.kind === "heading" ? block.text : undefined);
    const endLine = reachOf(markdown, blocks, at, (next) => chosen.has(next));
    return [{ block, first, endLine, id: id ?? namesOf([first])[0] ?? "", ...(!id && { unnamed: true as const }) }];
  });
  const outcomes = outcomesOf(markdown, starts);

  const isRead = coverage(starts.map(({ block, endLine }) => ({ line: block.line, endLine })));
  const fix = "Move it under the principles, if tests are to prove it.";
  const passedOver = outline.sections
    .filter((section) => section.purpose === "requirements" && section.named === section && section.level === 2)
    .filter(
      ({ line, endLine }) => !isRead(line) && !isRead(endLine) && NORMATIVE.test(visibleText(markdown, line, endLine)),
    )
    .map(({ line }) => ({ line, fix }));
  return { outcomes, passedOver, mayBeEmpty: blocks.some(({ text }) => TEMPLATE.test(text)) };
}

function principlesIn(document: Document): Block[] {
  const { blocks, outline } = document;
  const sections = outline.sections.filter(
    ({ level, parent }) => level > 1 || parent || outline.sections[0]?.endLine !== outline.sections.at(-1)?.endLine,
  );
  const headingOf = (section: Section): Block[] => within(blocks, section).slice(0, 1);
  const isOne = ({ title }: Section): boolean => Boolean(NUMERAL.exec(title.replace(/^[^\p{L}\d]+/u, ""))?.[1]);
  const isGovernance = (section?: Section): boolean =>
    section !== undefined && (GOVERNANCE.test(bareTitle(section.title)) || isGovernance(section.parent));

  const found: Block[] = [];
  let end = 0;
  for (const section of sections) {
    if (section.line <= end || !(isOne(section) || PRINCIPLE.test(section.title))) continue;
    end = section.endLine;
    const parts = subsections(outline, section);
    // After the list of principles, "Security principles" with no parts is one more.
    if (isOne(section) || (parts.length === 0 && found.length > 0)) found.push(...headingOf(section));
    else found.push(...(parts.length > 0 ? parts.flatMap(headingOf) : listedIn(within(blocks, section).slice(1))));
  }

  const level = outline.at(found[0]?.line ?? 0)?.level;
  const isRead = coverage(found);
  const roman = sections.filter(
    (section) => /^[IVXL]+\. /.test(section.title) && section.level === (level ?? section.level),
  );
  const more = roman.filter((section) => !isRead(section.line) && within(found, section).length === 0);
  if (found.length + more.length > 0)
    return [...found, ...more.filter((each) => !isGovernance(each)).flatMap(headingOf)];
  // In a language that we do not know, they are the parts of the first section that has any.
  const first = sections.find((section) => !isGovernance(section) && subsections(outline, section).length > 0);
  const parts = first
    ? subsections(outline, first)
    : sections.filter(({ level, title }) => level === 3 || NUMERAL.test(title));
  return parts.filter((part) => !isGovernance(part)).flatMap(headingOf);
}

function listedIn(body: Block[]): Block[] {
  const outer = body.filter(({ nested }) => !nested);
  const kinds: ((block: Block) => boolean)[] = [
    (block) => block.kind === "paragraph" && NUMERAL.test(block.text),
    (block) => block.number !== undefined,
    (block) => isCaption(block),
    ({ kind }) => kind === "item",
    ({ kind }) => kind === "row",
  ];
  return kinds.map((isKind) => outer.filter(isKind)).find((some) => some.length > 0) ?? [];
}
