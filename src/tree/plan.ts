import { type Box, type Heading, type Markdown, sectionNamed, visibleText, within } from "./markdown.js";

export interface Step {
  /** As typed: "2", or "1.1" in another tool's task list. */
  number: string;
  title: string;
  line: number;
  endLine: number;
  /** Each with its label, such as `2a`, where it has one. */
  boxes: (Box & { label?: string })[];
  done: boolean;
  read: string[];
  files: string[];
  proves: string[];
  /** The numbers of the steps that it says must come first. */
  after: string[];
}

export interface Plan {
  steps: Step[];
  /** What the Prerequisites section names that could be a path. */
  prerequisites: { path: string; line: number }[];
}

const STEP_HEADING = /^(~~)?(?:\*\*)?(?:step +)?(\d{1,6})(?:[.):](?!\d)| +[—–-]) *(?:\[.?\] +)?(.*)$/i;
const BOX_LABEL = /^(?:\*\*)?(\d{1,6}(?:[a-z]{1,2}|(?:\.\d{1,4})+)?|T\d{1,6})(?:[.):]|\*\*|\s)/;
const FIELD = /^\s*(?:[-*+] +)?[*_`]{0,2}(read|files|proves|after|depends on|prerequisites?)[*_`]{0,2}:[*_]{0,2}(.*)$/i;

/** The outcome ids in a text, such as `desired[0]` for `outcomes.desired[0]`. */
export function outcomeIds(text: string): string[] {
  return [...text.matchAll(/\b((?:un)?desired)\[(\d{1,6})\]/gi)].map(
    ([, kind, at]) => `${kind?.toLowerCase()}[${Number(at)}]`,
  );
}

export function parsePlan(markdown: Markdown): Plan {
  const headings = stepHeadings(markdown);
  const steps =
    headings.length > 0
      ? headings.map((heading) => headedStep(markdown, heading))
      : markdown.boxes.filter((box) => box.depth === 0).map((box, at) => listedStep(markdown, box, at));
  return { steps, prerequisites: prerequisitesOf(markdown) };
}

/** Numbered headings under Plan; or, with no such section, those that are not under Decisions and the like. */
function stepHeadings(markdown: Markdown): Heading[] {
  const plan = markdown.headings.find(
    (heading) => heading.level === 2 && /^(the )?(plan|steps)\b/i.test(heading.title),
  );
  const asides = [/^decisions\b/, /^prerequisites\b/, /^project structure\b/].flatMap(
    (title) => sectionNamed(markdown, title) ?? [],
  );
  const numbered = (plan ? within(markdown.headings, plan) : markdown.headings).filter(
    ({ title, line }) =>
      STEP_HEADING.test(title) && !asides.some((aside) => line > aside.line && line <= aside.endLine),
  );
  const level = numbered.reduce((least, heading) => Math.min(least, heading.level), 6);
  return numbered.filter((heading) => heading.level === level);
}

function headedStep(markdown: Markdown, heading: Heading): Step {
  const [, struck, number = "", title = ""] = STEP_HEADING.exec(heading.title) ?? [];
  const step = stepIn(markdown, heading, number, title.replace(/~~|\*\*|[✓✔✅]/gu, "").trim());
  // The oldest plans have no boxes, and strike a finished step through.
  return step.boxes.length === 0 && (struck || /[✓✔✅]/u.test(title)) ? { ...step, done: true } : step;
}

function listedStep(markdown: Markdown, box: Box, at: number): Step {
  const [label = "", number] = BOX_LABEL.exec(box.text) ?? [];
  return stepIn(markdown, box, number ?? String(at + 1), box.text.slice(label.length).trim());
}

function stepIn(markdown: Markdown, range: { line: number; endLine: number }, number: string, title: string): Step {
  const { line, endLine } = range;
  const boxes = within(markdown.boxes, range).map((box) => {
    const label = BOX_LABEL.exec(box.text)?.[1];
    return label ? { ...box, label } : box;
  });
  const fields = fieldsOf(visibleText(markdown, line, endLine));
  const proves = fields.get("proves") ?? "";
  const ids = outcomeIds(proves);
  return {
    number,
    title,
    line,
    endLine,
    boxes,
    done: boxes.length > 0 && boxes.every((box) => box.done),
    read: listed(fields.get("read")),
    files: listed(fields.get("files")),
    proves: [...new Set(ids.length > 0 ? ids : listed(proves))],
    after: stepNumbers(fields.get("after")),
  };
}

/** "steps 1 and 2" names steps. "Node 22" does not. */
function stepNumbers(text = ""): string[] {
  const words = text.split(/[\s,&.`]+/).filter((word) => !/^(steps?|and|)$/i.test(word));
  return words.every((word) => /^\d+$/.test(word)) ? words : [];
}

/** A field's text runs on until a blank line, a box or the next field. */
function fieldsOf(text: string): Map<string, string> {
  const fields = new Map<string, string>();
  let current: string | undefined;
  let takesList = false;
  for (const line of text.split("\n")) {
    const [, name, value = ""] = FIELD.exec(line) ?? [];
    if (name) {
      current = /^(read|files|proves)$/i.test(name) ? name.toLowerCase() : "after";
      takesList = value.trim() === "";
      fields.set(current, `${fields.get(current) ?? ""},${value}`);
    } else if (line.trim() === "" || /^\s*(#|(?:[-*+]|\d+[.)]) +\[.?\])/.test(line)) {
      current = undefined;
    } else if (current && /^\s*[-*+] /.test(line) && !takesList) {
      current = undefined;
    } else if (current) {
      fields.set(current, `${fields.get(current)} ${line.replace(/^\s*[-*+] /, ",")}`);
    }
  }
  return fields;
}

/** What stands in backticks or wikilinks; failing that, between commas. Remarks in parentheses are left out. */
function listed(text = ""): string[] {
  const marked = [...text.matchAll(/`([^`]{1,500})`|\[\[([^\]|]{1,500})|\([^()]{0,500}\)/g)].flatMap(
    ([, code, note]) => code ?? note ?? [],
  );
  const entries = marked.length > 0 ? marked : text.replace(/ \([^()]{0,500}\)/g, "").split(",");
  return entries.map((entry) => entry.trim()).filter((entry) => !/^(none|n\/a|[—–-])?\.?$/i.test(entry));
}

function prerequisitesOf(markdown: Markdown): Plan["prerequisites"] {
  const section = sectionNamed(markdown, /^prerequisites?\b/);
  if (!section) return [];
  return visibleText(markdown, section.line, section.endLine)
    .split("\n")
    .flatMap((text, at) => {
      const quoted = [...text.matchAll(/`([^`]{1,300})`/g)].map((match) => match[1] ?? "");
      const bare = text.replace(/`[^`]{1,300}`/g, " ").split(/[\s()[\],;:*]+/);
      const paths = [...quoted, ...bare.filter((word) => word.includes("/")).map((word) => word.replace(/\.$/, ""))];
      return [...new Set(paths)].map((path) => ({ path, line: section.line + at }));
    });
}
