// Requirements in Markdown, however they are laid out: those that open with an id, then the items of their sections.
import { type Markdown, sourceText, visibleText, within } from "../../text/markdown.js";
import type { PassedOver, ReadSpec } from "../tree-file.js";
import { type Block, blocksOf, outcomesOf, reachOf, type Start } from "./blocks.js";
import { type Label, labelOf, namesOf, REQUIREMENT_FAMILY } from "./ids.js";
import { bareTitle, type Outline, outlineOf, type Purpose, type Section, subsections } from "./outline.js";
import { HEADS_REQUIREMENTS, NORMATIVE } from "./vocabulary.js";

export interface Document {
  markdown: Markdown;
  blocks: Block[];
  outline: Outline;
}

interface Manner {
  /** It follows no tool's template, so any id names a requirement, and so does any item among them that has none. */
  freeForm?: boolean;
  /** What the format has read by rules of its own. */
  given?: Start[];
  /** The sections that those rules have dealt with. */
  settled?: { line: number; endLine: number }[];
}

const FIX = "Open it with an id such as REQ-1 that nothing else has, or move it under a heading such as Requirements.";
/** A requirement says SHALL or MUST within this many characters. */
const OPENING = 120;
/** Questions, tasks, priorities, decisions and the like. */
const OTHER_FAMILY = /^(?:O?Q|T|TASK|P|ADR|RISK|ASM|CHK|TODO|ISSUE|BUG)$/;

/** What a template numbers beside its requirements: stories, scenarios, edge cases, assumptions, dependencies. */
const BESIDE_FAMILY = /^(?:[ADER]|U[SC]|HU|A[ST]|ASS|EC|EDGE|T[CS]|DEP?|DEC|RSK|OO?S|NG|CL)$/;

export function documentOf(markdown: Markdown): Document {
  return { markdown, blocks: blocksOf(markdown), outline: outlineOf(markdown) };
}

export function readRequirements(document: Document, manner: Manner = {}): Pick<ReadSpec, "outcomes" | "passedOver"> {
  const { given = [], settled = [] } = manner;
  const isSettled = coverage([...settled, ...given.map(rangeOf)]);
  const candidates = labelledBlocks(document, manner).filter(({ block }) => !isSettled(block.line));
  const named = [...given, ...definitions(document, candidates, new Set(given.map(({ id }) => id)))];
  const starts = [...named, ...unnamedItems(document, manner, named, isSettled)];
  return { outcomes: outcomesOf(document.markdown, starts), passedOver: passedOver(document, starts, candidates) };
}

function rangeOf({ block, endLine }: Start): { line: number; endLine: number } {
  return { line: block.line, endLine };
}

/** Whether a line lies in any of some ranges. */
export function coverage(ranges: { line: number; endLine: number }[]): (line: number) => boolean {
  const covered = new Set<number>();
  let end = 0;
  for (const range of ranges.toSorted((a, b) => a.line - b.line)) {
    for (let line = Math.max(range.line, end + 1); line <= range.endLine; line++) covered.add(line);
    end = Math.max(end, range.endLine);
  }
  return (line) => covered.has(line);
}

interface Candidate extends Label {
  block: Block;
  at: number;
  section?: Section;
}

/** The blocks that open with the id of a requirement, whether they state it or refer to it. */
function labelledBlocks({ blocks, outline }: Document, { freeForm }: Manner): Candidate[] {
  const all: Candidate[] = [];
  for (const [at, block] of blocks.entries()) {
    const label = labelOf(block.text);
    const section = outline.at(block.line);
    if (!label || section?.purpose === "nothing") continue;
    // A wrapped line can start with anything.
    const isWrapped =
      block.kind === "line" && all.at(-1)?.at !== at - 1 && !/[.。:：*)]$/.test(blocks[at - 1]?.text ?? ".");
    if (!isWrapped && (block.kind !== "line" || label.marked || !label.family))
      all.push({ ...label, block, at, section });
  }
  const members = new Map<string, Set<string>>();
  for (const { family, id } of all) members.set(family, (members.get(family) ?? new Set<string>()).add(id));

  // A heading's own title may be about risks or notes.
  const purposeOf = ({ block, section }: Candidate): Purpose => {
    const purpose = (block.kind === "heading" ? section?.parent : section)?.purpose ?? "unknown";
    return purpose === "features" ? (freeForm ? "requirements" : "unknown") : purpose;
  };
  return all.filter((candidate) => {
    const { id, family, marked, rest, block } = candidate;
    const purpose = purposeOf(candidate);
    const isAmongThem = purpose === "requirements" || (purpose === "unknown" && NORMATIVE.test(rest));
    if (!family) return isAmongThem && block.kind !== "heading" && (block.kind === "item" || !block.nested);
    if (REQUIREMENT_FAMILY.test(family))
      return marked || isAmongThem || (purpose === "unknown" && block.kind !== "paragraph");
    // "S3" and "H1" are words, unless they are set off and have siblings.
    const hasSiblings = (members.get(family)?.size ?? 0) > 1;
    const isId = /-.*\d|\D0\d/.test(id) ? marked || block.kind !== "paragraph" : marked && hasSiblings;
    if (!isId || (OTHER_FAMILY.test(family) && !(isAmongThem && /-\d\d/.test(id)))) return false;
    if (isAmongThem || purpose !== "unknown") return isAmongThem;
    if (freeForm) return /-|\D0\d|^(?:R|F|US)\d/.test(id);
    // The heading may be in a language that we do not know.
    return block.kind === "item" && marked && hasSiblings && /-\d\d/.test(id) && !BESIDE_FAMILY.test(family);
  });
}

/** An id is defined once. Where it opens several blocks, the others refer to it, as a table of its tests does. */
function definitions({ markdown, blocks }: Document, candidates: Candidate[], taken: Set<string>): Start[] {
  const rank = ({ section, marked, block }: Candidate): number =>
    (section?.purpose === "background" ? 0 : 8) +
    (section?.purpose === "requirements" ? 4 : 0) +
    (marked || block.kind === "heading" ? 2 : 0) +
    (block.kind === "row" || block.nested ? 0 : 1);
  const stating = candidates.filter(({ id, rest, block, at }) => {
    const goesOn = blocks[at + 1] !== undefined && (block.kind !== "item" || blocks[at + 1]?.nested);
    return !taken.has(id) && (rest !== "" || (block.kind !== "row" && goesOn));
  });
  const best = new Map<string, number>();
  for (const each of stating) best.set(each.id, Math.max(best.get(each.id) ?? 0, rank(each)));
  const seen = new Set<string>();
  const chosen = stating.filter((each) => {
    const isRepeat = seen.has(each.id) && each.block.kind === "row" && each.section?.purpose !== "requirements";
    return rank(each) === best.get(each.id) && !isRepeat && seen.add(each.id);
  });
  const starting = new Set(chosen.map(({ block }) => block));
  return chosen.map(({ block, id, rest, at }) => {
    return { block, id, first: rest, endLine: reachOf(markdown, blocks, at, (next) => starting.has(next)) };
  });
}

/** In a section of requirements: each item, or else each row, or else each statement, or else each subsection. */
function unnamedItems(
  document: Document,
  manner: Manner,
  named: Start[],
  isSettled: (line: number) => boolean,
): Start[] {
  const { markdown, blocks, outline } = document;
  const isNamed = coverage(named.map(rangeOf));
  const places = named.map(({ block }) => block).sort((a, b) => a.line - b.line);
  const ids = new Set(named.map(({ id }) => id));
  const holdsNamed = (range: { line: number; endLine: number }): boolean => within(places, range).length > 0;
  const isFree = (block: Block): boolean =>
    !block.nested &&
    !isNamed(block.line) &&
    !isSettled(block.line) &&
    !holdsNamed(block) &&
    !/^(?:\[.\] )?~~|^\[[^\]]*\]\(#/.test(block.text) &&
    !ids.has(labelOf(block.text)?.id ?? "");

  // In a tool's template, what stands beside the ids is something else, such as the entities in a language that we do not know.
  const usesIds = new Set<Section | undefined>(
    outline.sections.filter((section) => {
      if (manner.freeForm || section.named !== section) return false;
      const parts = subsections(outline, section);
      return holdsNamed(section) && (parts.filter(holdsNamed).length * 3 >= parts.length || !parts.some(holdsNamed));
    }),
  );
  const chosen = outline.sections.flatMap((section, at) => {
    const lists = section.purpose === "requirements" || (section.purpose === "features" && named.length === 0);
    if (!lists || usesIds.has(section.named)) return [];
    const range = { line: section.line, endLine: (outline.sections[at + 1]?.line ?? section.endLine + 1) - 1 };
    const [heading, ...body] = within(blocks, range);
    const own = body.filter((block) => isFree(block) && /[\p{L}\p{N}]/u.test(block.text.replace(/^\[.\]/, "")));
    const items = own.filter(({ kind }) => kind === "item");
    if (holdsNamed(range)) return manner.freeForm ? items : [];
    if (items.length > 0) return items;
    // A table of fields or routes is part of one requirement.
    const rows = own.filter(({ columns }) => columns?.some((column) => HEADS_REQUIREMENTS.test(column)));
    if (rows.length > 0) return rows;
    const isLeaf = section.named !== section && subsections(outline, section).length === 0;
    if (heading && isLeaf && own.length > 0 && isFree(heading)) return [heading];
    return own.filter(
      ({ kind, text }) => kind === "paragraph" && (NORMATIVE.test(text) || /\b(must|should)\b/.test(text)),
    );
  });

  const starting = new Set([...chosen, ...places]);
  const indexes = new Map(blocks.map((block, at) => [block, at]));
  const ends = chosen.map((block) => reachOf(markdown, blocks, indexes.get(block) ?? 0, (next) => starting.has(next)));
  const names = namesOf(
    chosen.map(({ kind, text, line }, at) => {
      const rest = sourceText(markdown, line + 1, ends[at] ?? line);
      return kind === "heading" ? `${bareTitle(text)}\n\n${rest}` : `${text}\n${rest}`;
    }),
  );
  return chosen.map((block, at) => {
    return { block, id: names[at] ?? "", first: block.text, endLine: ends[at] ?? block.line, unnamed: true };
  });
}

/** An item or a row that demands something, or whatever does so under an id, and is part of no promise. */
function passedOver({ markdown, blocks, outline }: Document, starts: Start[], candidates: Candidate[]): PassedOver[] {
  const isRead = coverage(starts.map(rangeOf));
  const labelled = new Set(candidates.map(({ block }) => block));
  const ids = new Set(starts.map(({ id }) => id));
  const places = starts.map(({ block }) => block).sort((a, b) => a.line - b.line);
  return blocks.flatMap((block) => {
    const purpose = outline.at(block.line)?.purpose ?? "unknown";
    if (isRead(block.line) || block.nested || purpose === "nothing" || /^(?:\[.\] )?~~/.test(block.text)) return [];
    if (block.kind !== "heading" && within(places, block).length > 0) return [];
    // An id of a shape that we do not know, such as FR-ONE.
    const odd = /^[*_[]*((?:N?FR|REQ|RN?F|AC|SC)[- ][\w.-]+?)[*_\]]*[:：]/.exec(block.text)?.[1];
    const text = block.kind === "item" ? visibleText(markdown, block.line, block.endLine) : block.text;
    const isListed = block.kind === "item" || block.kind === "row" || labelled.has(block);
    const isStatement =
      purpose === "unknown" && block.kind !== "row" && /\b(SHALL|MUST)\b/.test(text.slice(0, OPENING));
    const demands = isStatement || (purpose === "requirements" && NORMATIVE.test(text));
    const isScenario = /\bgiven\b.*\bthen\b|\?/i.test(text.slice(0, 1000).replace(/\n/g, " "));
    return (odd && !ids.has(odd)) || (isListed && demands && !isScenario) ? [{ line: block.line, fix: FIX }] : [];
  });
}
