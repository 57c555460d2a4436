import { ALIGNMENTS } from "../../schemas/alignment.js";
import type { FileType } from "../../schemas/spec.js";
import { shortHash } from "../text/hash.js";
import { isCounted, type Markdown, scanMarkdown, sourceText, visibleText } from "../text/markdown.js";
import { excerpt } from "../text/phrases.js";
import { distinctNames } from "./distinct-names.js";
import { summaryOf } from "./formats/aide.js";
import { firstReading } from "./formats/first-reading.js";
import { type Frontmatter, fieldText, parseFrontmatter, splitFrontmatter } from "./frontmatter.js";
import { findLinks } from "./links.js";
import { parsePlan } from "./plan.js";
import { parseTodo } from "./todo.js";
import type { FirstReading, Outcome, ReadOutcome, SpecFormat, TreeFile } from "./tree-file.js";
import { demanded, withoutProgress, words } from "./wording.js";

const SUMMARY_LENGTH = 300;
const QUOTE_LENGTH = 80;
const PLACEHOLDER = /^(TODO|TBD|FIXME)(\W*$|\s*[:—–-])|^<[^<>]+>$|^REPLACE\b/;
const TEMPLATE_COMMENT = /^<!--\s*(TODO|REPLACE)\b/;
/** How Spec Kit's template speaks of the mark. */
const SAMPLE_QUESTION = /\[NEEDS CLARIFICATION(?:: specific question\]|\] mark)/gi;
const QUESTION = /\[NEEDS[ _-]CLARIFICATION/i;

/** Reads a file of the tree from its text. Short of a size limit it never fails: a fault is part of the result. */
export function parseTreeFile(path: string, text: string, type: FileType, format: SpecFormat): TreeFile {
  const split = splitFrontmatter(text);
  const frontmatter = parseFrontmatter(split);
  // Another tool's frontmatter, or a rule that opens its file, is that tool's business.
  if (format.id !== "aide") frontmatter.fault = undefined;
  const markdown = scanMarkdown(split.body, split.bodyLine);
  const spec = type === "intent" ? format.readSpec({ path, markdown, frontmatter }) : undefined;
  const headingLines = new Set(markdown.headings.map((heading) => heading.line));
  const { lines } = markdown;
  const stated = fieldText(frontmatter.fields.alignment ?? frontmatter.fields.status ?? "unreviewed").toLowerCase();
  const outcomes = identified(spec?.outcomes ?? [], format);

  const file: TreeFile = {
    path,
    type,
    format: format.id,
    frontmatter,
    summary: excerpt(
      spec?.summary ?? (summaryOf(frontmatter.fields) || (markdown.headings[0]?.title ?? "")),
      SUMMARY_LENGTH,
    ),
    outcomes,
    alignment: spec && ALIGNMENTS.find((known) => known === stated),
    hasBody: lines.some((line, at) => line.trim() !== "" && !headingLines.has(split.bodyLine + at)),
    prose: spec ? proseHash(frontmatter, markdown, spec.outcomes, format.id === "aide" ? String : withoutProgress) : "",
    lineCount: split.bodyLine + markdown.visible.length - 2,
    links: findLinks(markdown),
    placeholders: placeholderLines(frontmatter, outcomes, markdown),
    questions: questionLines(split.source ?? "", split.fenceLine + 1).concat(
      questionLines(markdown.visible.join("\n"), split.bodyLine),
    ),
  };
  if (spec) file.first = asFirstRead(file, markdown);
  if (spec?.mayBeEmpty) file.mayBeEmpty = true;
  if (spec?.passedOver?.length) {
    file.passedOver = spec.passedOver.map(({ line, fix }) => {
      return { line, fix, text: excerpt(words(lines[line - markdown.firstLine] ?? ""), QUOTE_LENGTH) };
    });
  }
  if (text.includes("{-")) file.marked = true;
  if (type === "plan") file.plan = parsePlan(markdown);
  if (type === "todo") file.todo = parseTodo(markdown);
  if (type === "plan" || type === "todo") {
    const marks = [
      ...markdown.boxes.filter(isCounted),
      ...(file.plan?.steps.filter((step) => step.boxes.length === 0 && step.done) ?? []),
    ];
    file.progress = { done: marks.filter((mark) => mark.done).length, total: marks.length };
  }
  // A copy holds no slices of the text, which would keep all of it in memory.
  return JSON.parse(JSON.stringify(file)) as TreeFile;
}

/** All that each outcome of a spec demands, in the order of its outcomes. */
export function wordingsIn(path: string, text: string, format: SpecFormat): string[] {
  const split = splitFrontmatter(text);
  const source = { path, markdown: scanMarkdown(split.body, split.bodyLine), frontmatter: parseFrontmatter(split) };
  return format.readSpec(source).outcomes.map((outcome) => outcome.wording ?? outcome.text);
}

/** An id that a file gives twice is told apart, so that two promises never share a proof. */
function identified(outcomes: ReadOutcome[], format: SpecFormat): Outcome[] {
  const distinct = distinctNames();
  return outcomes.map(({ id, text, line, wording = text, operation, was, unnamed }) => ({
    id: distinct(id),
    operation,
    was,
    text: format.id === "aide" ? text : withoutProgress(text).replace(/\s+/g, " ").trim(),
    line,
    unnamed,
    wording: shortHash(format.id === "aide" ? wording.replace(/\s+/g, " ") : demanded(wording)),
  }));
}

function asFirstRead(
  { path, format, frontmatter, outcomes: today }: TreeFile,
  markdown: Markdown,
): FirstReading | undefined {
  const read = firstReading(format, path, markdown);
  if (!read) return undefined;
  const distinct = distinctNames();
  const taken = new Set(today.map(({ line }) => line));
  const outcomes = read.map(({ id, line, endLine, wording }) => ({
    id: distinct(id),
    line,
    wording: shortHash(words(wording)),
    hasCode: sourceText(markdown, line, endLine) !== visibleText(markdown, line, endLine) || undefined,
    text: taken.has(line) ? undefined : words(wording),
  }));
  return { outcomes, prose: proseHash(frontmatter, markdown, read, String) };
}

function proseHash(
  { fields }: Frontmatter,
  { lines: source, firstLine }: Markdown,
  outcomes: { line: number; endLine?: number }[],
  counted: (body: string) => string,
): string {
  const lines = [...source];
  for (const { line, endLine } of outcomes) if (endLine) lines.fill("", line - firstLine, endLine - firstLine + 1);
  const { description, intent, boundaries, frozen, sources } = fields;
  const said = [description, intent, counted(lines.join("\n"))].map((text) => words(fieldText(text)));
  return shortHash(JSON.stringify([said, boundaries, frozen, sources]));
}

function placeholderLines({ fields, lines }: Frontmatter, outcomes: Outcome[], markdown: Markdown): number[] {
  const inFields = ["scope", "description", "intent"].filter((key) => PLACEHOLDER.test(fieldText(fields[key]).trim()));
  return [
    ...inFields.map((key) => lines[key] ?? 1),
    ...outcomes.filter((outcome) => PLACEHOLDER.test(outcome.text)).map((outcome) => outcome.line),
    ...markdown.comments.filter((comment) => TEMPLATE_COMMENT.test(comment.text)).map((comment) => comment.line),
  ];
}

function questionLines(text: string, firstLine: number): number[] {
  if (!QUESTION.test(text)) return [];
  // A mark in a code span is being talked about, and a ticked box says that none is left.
  const asks = (line: string): boolean =>
    QUESTION.test(line.replace(/`[^`]*`/g, "").replace(SAMPLE_QUESTION, "")) && !/^\s*[-*] \[x\]/i.test(line);
  return text.split("\n").flatMap((line, at) => (asks(line) ? [firstLine + at] : []));
}
