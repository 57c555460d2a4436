import { within } from "../../text/markdown.js";
import { type Block, isCaption, reachOf, type Start } from "../requirements/blocks.js";
import { labelOf, REQUIREMENT_FAMILY } from "../requirements/ids.js";
import { bareTitle } from "../requirements/outline.js";
import { type Document, documentOf, readRequirements } from "../requirements/requirements.js";
import { CRITERIA, NORMATIVE, NUMBERS_OTHER, REQUIREMENT } from "../requirements/vocabulary.js";
import type { SpecFormat } from "../tree-file.js";

/** The words before a number, and the number: "Requirement A01", "要件２", "3.1". */
const NUMBERED = /^(\D{0,40}?)((?<![A-Za-z])[A-Z]{1,4}-?)?(\d+(?:[.-]\d+)*(?:[A-Za-z](?![A-Za-z]))?)/u;
const NAMES_ONE = new RegExp(`(?:${REQUIREMENT}|\\b(?:N?FR|REQ|RN?F))[\\s#:-]*$`, "iu");

export const kiro: SpecFormat = {
  id: "kiro",
  homes: [".kiro/specs"],
  stableIds: true,
  mark: new RegExp(`^#{2,4} (?:${REQUIREMENT}) ?\\d|^# Bugfix Requirements`, "imu"),

  typeOf(path) {
    const name = /(?:^|\/)\.kiro\/specs\/(?:.+\/)?(requirements|bugfix|tasks)\.md$/i.exec(path)?.[1];
    return name === undefined ? undefined : name.toLowerCase() === "tasks" ? "plan" : "intent";
  },

  readSpec({ markdown, path }) {
    const document = documentOf(markdown);
    const headingLines = new Set(markdown.headings.map((heading) => heading.line));
    const introduction = markdown.prose.find((run) => !headingLines.has(run.line));
    const read = /bugfix\.md$/i.test(path) ? clauses(document) : criteria(document);
    return { summary: introduction?.text.split(/(?<=\.)\s|(?<=。)/)[0] ?? "", ...readRequirements(document, read) };
  },
};

interface Range {
  line: number;
  endLine: number;
}

interface Read {
  given: Start[];
  settled: Range[];
}

interface Requirement extends Range {
  block: Block;
  /** The words before its number. */
  words: string;
  number: string;
  /** Its title calls it a requirement, which "Phase 1" does not. */
  isCalledOne: boolean;
}

/** A bugfix numbers its clauses 1.1, 2.1 and so on. The first group describes the defect, in whatever language. */
function clauses({ markdown, blocks, outline }: Document): Read {
  const numbered = blocks.flatMap((block, at) => {
    const label = block.kind !== "heading" && !block.nested ? labelOf(block.text) : undefined;
    return label && !label.family ? [{ block, at, ...label }] : [];
  });
  const starting = new Set(numbered.map(({ block }) => block));
  const hasMoreGroups = numbered.some(({ id }) => !id.startsWith("1."));
  const read: Read = { given: [], settled: [] };
  for (const { block, at, id, rest } of numbered) {
    const endLine = reachOf(markdown, blocks, at, (next) => starting.has(next));
    const purpose = outline.at(block.line)?.purpose;
    const isDefect = purpose !== "requirements" && hasMoreGroups && id.startsWith("1.") && !/\bSHALL\b/.test(rest);
    if (purpose === "nothing" || isDefect) read.settled.push({ line: block.line, endLine });
    else read.given.push({ block, id, first: rest, endLine });
  }
  return read;
}

/** Each acceptance criterion, under the number by which Kiro's tasks cite it. */
function criteria(document: Document): Read {
  const found = requirementsIn(document).map((requirement) => ({
    requirement,
    blocks: criteriaOf(document, requirement),
  }));
  const indexes = new Map(document.blocks.map((block, at) => [block, at]));
  const uses = new Map<string | undefined, number>();
  for (const id of found.flatMap(({ blocks }) => blocks.map(ownId))) uses.set(id, (uses.get(id) ?? 0) + 1);
  const wordsOf = new Map<string, string>();

  const read: Read = { given: [], settled: [] };
  for (const { requirement, blocks } of found.filter(({ blocks }) => blocks.length > 0)) {
    const { words, number, block: heading } = requirement;
    // "Non-functional requirement 1" is not "Requirement 1".
    if (!wordsOf.has(number)) wordsOf.set(number, words);
    const name = wordsOf.get(number) === words && !/^N?FR\b/.test(words) ? number : words + number;
    // Markdown lets every item be typed as "1.", and numbers them itself.
    const isTyped = new Set(blocks.map((block) => block.number)).size === blocks.length;
    const starting = new Set(blocks);
    for (const [place, block] of blocks.entries()) {
      const own = ownId(block);
      const numbered = `${name}.${(isTyped && block.number) || place + 1}`;
      const id = block === heading ? name : own ? (uses.get(own) === 1 ? own : `${name}.${own}`) : numbered;
      const first =
        (own && labelOf(block.text)?.rest) ?? block.text.replace(block.kind === "row" ? /^\d+ \| / : /^$/, "");
      const reach = reachOf(document.markdown, document.blocks, indexes.get(block) ?? 0, (next) => starting.has(next));
      read.given.push({ block, id, first, endLine: Math.min(reach, requirement.endLine) });
    }
    read.settled.push(requirement);
  }
  return read;
}

function ownId({ text, kind, number }: Block): string | undefined {
  const label = kind === "heading" ? undefined : labelOf(text);
  if (!label) return undefined;
  if (!label.family) return number === undefined || label.marked ? label.id : undefined;
  return REQUIREMENT_FAMILY.test(label.family) || (label.marked && (number === undefined || label.id.includes("-")))
    ? label.id
    : undefined;
}

function opensCriteria(block: Block): boolean {
  const isLabel =
    block.kind === "heading" || (block.kind !== "row" && block.text.length < 60 && /[*_:：]$/.test(block.text));
  return isLabel && CRITERIA.test(bareTitle(block.text).split(/[:：]/)[0] ?? "") && !block.number;
}

/** The numbered headings, each as far as the next. Criteria may stand under a heading of the same level. */
function requirementsIn({ blocks, outline }: Document): Requirement[] {
  const found: Requirement[] = [];
  let hasCriteria = false;
  for (const block of blocks) {
    const [last, section] = [found.at(-1), outline.at(block.line)];
    const isOpen = last !== undefined && block.line <= last.endLine;
    if (opensCriteria(block)) {
      const isSibling = last && section?.level === outline.at(last.line)?.level && block.line === last.endLine + 1;
      hasCriteria = true;
      if (isSibling) last.endLine = block.endLine;
      continue;
    }
    if (!section || section.purpose === "nothing" || (block.kind !== "heading" && !isCaption(block))) continue;
    const title = block.text
      .slice(0, 200)
      .normalize("NFKC")
      .replace(/[*_`[\]]/g, "")
      .replace(/^[^\p{L}\d]+/u, "");
    const label = labelOf(title);
    const [, before = "", letters = "", digits] = NUMBERED.exec(title) ?? [];
    const [words, number] = label?.family ? ["", label.id] : [before, digits && letters + digits];
    const isCalledOne = label?.family
      ? REQUIREMENT_FAMILY.test(label.family) || /^R\d/.test(label.id)
      : NAMES_ONE.test(words);
    // Within a requirement, any other numbered title is one of its parts.
    if (!number || (!isCalledOne && (block.kind !== "heading" || section.level === 1 || (isOpen && last.isCalledOne))))
      continue;
    if (isOpen && last.isCalledOne && hasCriteria && block.kind !== "heading" && last.block.kind === "heading")
      continue;
    hasCriteria = false;
    if (isOpen) last.endLine = block.line - 1;
    found.push({ block, line: block.line, endLine: section.endLine, words, number, isCalledOne });
  }
  return found;
}

function criteriaOf({ blocks, outline }: Document, requirement: Requirement): Block[] {
  const body = within(blocks, requirement).slice(1);
  const marked: Block[] = [];
  let until = 0;
  for (const block of body) {
    if (opensCriteria(block))
      until =
        block.kind === "paragraph" || block.kind === "line" ? (outline.at(block.line)?.endLine ?? 0) : block.endLine;
    else if (block.line <= until && outline.at(block.line)?.purpose !== "background") marked.push(block);
  }
  const isLive = ({ text }: Block): boolean => !/^(?:\[.\] )?~~.*~~/.test(text);
  if (marked.length > 0) return listed(marked).filter(isLive);

  // With no heading that we know, criteria are numbered or say SHALL.
  const own = listed(body.filter(({ line }) => outline.at(line)?.purpose !== "background")).filter(isLive);
  const isAmongThem = requirement.isCalledOne || outline.at(requirement.line)?.purpose === "requirements";
  const demands = own.some(
    ({ text }) => /\bSHALL\b|^[*_]*(?:WHEN|IF)\b/.test(text) || (requirement.isCalledOne && NORMATIVE.test(text)),
  );
  const hasBullets = body.some(({ kind, nested, number }) => kind === "item" && !nested && number === undefined);
  const isNumbered =
    own.some((block) => block.number ?? ownId(block)) &&
    (requirement.isCalledOne || requirement.words !== "" || !hasBullets);
  // A word before the number that we do not know may well be "Requirement".
  const isWorded = /\p{L}/u.test(requirement.words) && !NUMBERS_OTHER.test(requirement.words);
  if (demands || ((isAmongThem || isWorded) && isNumbered)) return own;
  return requirement.isCalledOne && body.length > 0 ? [requirement.block] : [];
}

/** The blocks of the first kind that there is: numbered, bullets, rows, sentences. */
function listed(blocks: Block[]): Block[] {
  // Under an item "Acceptance criteria", they are all nested.
  let end = 0;
  const outer = blocks.filter((block) => {
    if (block.kind === "heading" || block.line <= end) return false;
    end = block.endLine;
    return true;
  });
  const kinds: ((block: Block) => boolean)[] = [
    (block) => block.number !== undefined || ownId(block) !== undefined,
    ({ kind }) => kind === "item",
    ({ kind }) => kind === "row",
    ({ kind, text }) =>
      /^[*_]*(?:WHEN|IF|WHILE|WHERE|THE|GIVEN)\b/.test(text) || (kind === "paragraph" && NORMATIVE.test(text)),
  ];
  return kinds.map((isKind) => outer.filter(isKind)).find((some) => some.length > 0) ?? [];
}
