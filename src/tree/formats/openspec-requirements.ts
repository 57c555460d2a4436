// Finds the requirements among the headings of an OpenSpec spec, whatever their level and language.
import { type Heading, type Markdown, sourceText, visibleText, within } from "../../text/markdown.js";
import type { Operation, PassedOver, ReadOutcome } from "../tree-file.js";
import {
  demands,
  hasSteps,
  isAside,
  isScenario,
  labelledName,
  listsRequirements,
  openingId,
  operationOf,
  plainTitle,
} from "./openspec-words.js";

const FIX = "Put it under a heading such as `### Requirement: Its name`.";
const NAMED_ITEM = /^\s*(?:[-*+]|\d+[.)])\s+(?:\[.\]\s+)?(\*\*([^*]{1,120}?)[:：]?\*\*[:：]?|\S{1,40})(.*)$/;

interface Section extends Heading {
  /** The last line before its first subsection. */
  ownEnd: number;
  children: Section[];
}

/** What the headings above say of a section. */
interface Setting {
  listed?: boolean;
  operation?: Operation;
}

export interface Requirements {
  found: ReadOutcome[];
  passedOver: PassedOver[];
  /** The RENAMED sections, which have a form of their own. */
  renaming: Heading[];
}

export function requirementsIn(markdown: Markdown): Requirements {
  const result: Requirements = { found: [], passedOver: [], renaming: [] };
  const hasLabels = markdown.headings.some(({ title }) => labelledName(title));
  const ownText = ({ line, ownEnd }: Section): string => visibleText(markdown, line + 1, ownEnd);

  /** The id of a heading that says by itself that it is a requirement. */
  function markedId(section: Section, { listed }: Setting): string | undefined {
    const { title, line, endLine } = section;
    const id = labelledName(title);
    if (id || isScenario(title)) return id;
    const opening = openingId(title);
    const text = opening && visibleText(markdown, line, endLine);
    return text && (listed || demands(text) || hasSteps(text)) ? opening : undefined;
  }

  /** Whether requirements stand below it, so that it only groups them. */
  function isGroup({ children }: Section, setting: Setting): boolean {
    return children.some(
      (child) =>
        markedId(child, setting) !== undefined ||
        (!isScenario(child.title) && (hasScenarios(child) || isGroup(child, setting))),
    );
  }

  function idOf(section: Section, setting: Setting): string | undefined {
    const { title, level, line, endLine } = section;
    const name = labelledName(title);
    if (name && (level > 1 || !isGroup(section, setting))) return name;
    const holdsLabels = within(markdown.headings, section).some((each) => labelledName(each.title));
    const marked = holdsLabels ? undefined : markedId(section, setting);
    if (marked) return level > 1 ? marked : undefined;
    if (level === 1 || isScenario(title) || isGroup(section, setting)) return undefined;
    // Within a list of requirements, "Password requirements" is one of them.
    if (
      listsRequirements(title) &&
      (!setting.listed || operationOf(title) || (section.children.length > 0 && !hasScenarios(section)))
    )
      return undefined;
    const text = visibleText(markdown, line + 1, endLine);
    const hasWords = /[\p{L}\p{N}]/u.test(sourceText(markdown, line + 1, endLine));
    const isTested =
      hasScenarios(section) || hasSteps((hasLabels ? visibleText : sourceText)(markdown, line + 1, section.ownEnd));
    const isListed = setting.listed && (demands(text) || (!hasLabels && hasWords && !isAside(title)));
    const isRead = isListed || (isTested && (setting.listed || !isAside(title)));
    return isRead && namedItems(section).length === 0 ? plainTitle(title) : undefined;
  }

  /** Requirements written as a list: `- REQ-1: …`, or in a list of requirements `1. **Name**: … SHALL …`. */
  function namedItems(section: Section, byName = false): ReadOutcome[] {
    return within(markdown.items, { line: section.line, endLine: section.ownEnd }).flatMap(
      ({ line, endLine, depth }) => {
        const [, lead = "", bold, first = ""] = NAMED_ITEM.exec(visibleText(markdown, line, line)) ?? [];
        const opening = openingId(lead);
        const name = bold && (labelledName(bold) ?? (byName && demands(visibleText(markdown, line, endLine)) && bold));
        const id = opening && (name || /^(REQ|R|FR|NFR|RF|RNF)[-_\d]/.test(opening)) ? opening : name;
        if (depth > 0 || !id || hasSteps(lead) || /^(WHEN|GIVEN|AND)$/.test(id)) return [];
        const head = `${bold && opening === id ? bold.slice(id.length) : ""} ${first}`.replace(/^[\s:：–—-]+/, "");
        const [text, wording] = [visibleText, sourceText].map((of) => `${head}\n${of(markdown, line + 1, endLine)}`);
        return [{ id, line, endLine, text: text ?? "", wording }];
      },
    );
  }

  function read(sections: Section[], setting: Setting): void {
    let previous: ReadOutcome | undefined;
    let isReported = false;
    for (const section of sections) {
      const { title, line, endLine } = section;
      if (previous && isScenario(title) && !labelledName(title) && !isGroup(section, setting)) {
        // A scenario at its requirement's own level, as long as it is one and no list of them for the whole spec.
        if (section.children.length === 0) {
          previous.wording += `\n${sourceText(markdown, line, endLine)}`;
          previous.endLine = endLine;
          continue;
        }
      }
      const id = idOf(section, setting);
      previous = id === undefined ? undefined : take(section, id, setting);
      if (previous) continue;
      if (!isScenario(title) || isGroup(section, setting)) enter(section, setting);
      else if (!isReported && setting.operation !== "removed") result.passedOver.push({ line, fix: FIX });
      isReported ||= isScenario(title);
    }
  }

  function take(section: Section, id: string, setting: Setting): ReadOutcome {
    const { line, title, ownEnd } = section;
    // A requirement that was typed one level too deep is one of its own.
    const inner = within(markdown.headings, section).find((each) => each.line > line && labelledName(each.title));
    const endLine = inner ? inner.line - 1 : section.endLine;
    // Beside an id, the title is a part of what is demanded.
    const said =
      id === openingId(title)
        ? plainTitle(title)
            .slice(id.length)
            .replace(/^[\]\s:：.)–—-]+/, "")
        : "";
    const text = `${said}${said && ": "}${visibleText(markdown, line + 1, ownEnd).trim()}`.replace(/: $/, "") || id;
    const wording = `${said}\n${sourceText(markdown, line + 1, endLine)}`;
    const found = { id, text, line, endLine, wording, operation: setting.operation };
    result.found.push(found);
    if (inner) read(outline(within(markdown.headings, { line: inner.line, endLine: section.endLine })), setting);
    return found;
  }

  function enter(section: Section, outer: Setting): void {
    const operation = operationOf(section.title) ?? outer.operation;
    if (operation === "renamed") {
      result.renaming.push(section);
      return;
    }
    const listed = (section.level > 1 && listsRequirements(section.title)) || outer.listed;
    const items = isAside(section.title) ? [] : namedItems(section, listed);
    for (const item of items) result.found.push({ ...item, operation });
    const isRead = new Set(
      items.flatMap(({ line, endLine = line }) => Array.from({ length: endLine - line + 1 }, (_, at) => line + at)),
    );
    const lines = ownText(section).split("\n");
    const looksLikeOne = (text: string): boolean =>
      (operation !== "removed" &&
        labelledName(text.replace(/^[-*+]\s+/, "")) !== undefined &&
        /^[-*+\s]*\*\*/.test(text)) ||
      (operation !== "removed" &&
        (!!listed || (!hasLabels && !isAside(section.title))) &&
        (demands(text) || hasSteps(text)));
    const at = lines.findIndex((text, offset) => !isRead.has(section.line + 1 + offset) && looksLikeOne(text));
    const inTitle = section.level > 1 && looksLikeOne(section.title) && !labelledName(section.title);
    if (at >= 0 || inTitle) result.passedOver.push({ line: section.line + 1 + at, fix: FIX });
    if (operation === "removed") {
      for (const [offset, text] of lines.entries()) {
        const id = /^\s*[-*+]\s/.test(text) && labelledName(text.replace(/^[-*+\s`#]+/, "").replace(/`\s*$/, ""));
        const line = section.line + 1 + offset;
        if (id && !isRead.has(line)) result.found.push({ id, text: "", line, endLine: line, operation });
      }
    }
    read(section.children, { listed, operation });
  }

  read(outline(markdown.headings), {});
  return result;
}

function hasScenarios({ children }: Section): boolean {
  return children.some(({ title }) => isScenario(title));
}

function outline(headings: readonly Heading[]): Section[] {
  const top: Section[] = [];
  const open: Section[] = [];
  for (const [at, heading] of headings.entries()) {
    const ownEnd = Math.min(heading.endLine, (headings[at + 1]?.line ?? Number.POSITIVE_INFINITY) - 1);
    const section = { ...heading, ownEnd, children: [] };
    while ((open.at(-1)?.level ?? 0) >= heading.level) open.pop();
    (open.at(-1)?.children ?? top).push(section);
    open.push(section);
  }
  return top;
}
