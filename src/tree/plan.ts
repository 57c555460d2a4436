import { type Box, type Heading, type Markdown, sectionNamed, visibleText, within } from "../text/markdown.js";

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

const STEP_HEADING =
  /^(~~)?(?:\*\*)?(?:step +)?(\d{1,6}[a-z]?)(?:[.):．：](?!\d)| +[—–-])(?:\*\*)? *(?:\[.?\] +)?(.*)$/i;
// A plain number is a label only with its dot, since a box may well open with "404 page".
const BOX_LABEL =
  /^(?:\* )?(?:\*\*)?(\d{1,6}(?=[.):](?!\d))|\d{1,6}(?:[a-z]{1,2}|(?:\.\d{1,4}){1,5})|T\d{1,6})(?:[.):](?:\*\*)?|\*\*|\s)/;
const FIELD =
  /^\s*(?:[-*+] +)?([*_`]{0,2})(read|files|proves|after|depends on|prerequisites?)(?:\1[:：]|[:：]\1)(.*)$/i;
const ASIDES = [/^decisions\b/, /^prerequisites?\b/, /^project structure\b/];

/** The outcome ids in a text, such as `desired[0]` for `outcomes.desired[0]`. */
export function outcomeIds(text: string): string[] {
  return [...text.matchAll(/\b((?:un)?desired)\[(\d{1,6})\]/gi)].map(
    ([, kind, at]) => `${kind?.toLowerCase()}[${Number(at)}]`,
  );
}

export function parsePlan(markdown: Markdown): Plan {
  const asides = ASIDES.flatMap((title) => sectionNamed(markdown, title) ?? []);
  const isAside = ({ line }: { line: number }): boolean =>
    asides.some((aside) => aside.level > 1 && line > aside.line && line <= aside.endLine);
  const numbered = markdown.headings.filter((heading) => STEP_HEADING.test(heading.title) && !isAside(heading));
  const boxes = markdown.boxes.filter((box) => !isAside(box));

  // Steps stand under Plan. Where that section is absent or holds none, they are looked for in the rest of the file.
  const plan = markdown.headings
    .filter((heading) => heading.level === 2 && /^(the |implementation )?(plan|steps)\b/i.test(heading.title))
    .find((section) => within(numbered, section).length > 0 || within(boxes, section).length > 0);
  const headings = shallowest(plan ? within(numbered, plan) : numbered);
  const headed = headings.map((heading) => headedStep(markdown, heading));
  const tasks = outermost(plan ? within(boxes, plan) : boxes);
  const areSteps = headed.some((step) => step.boxes.length > 0 || step.done) || tasks.length === 0;
  return {
    steps: areSteps || (plan && headed.length > 0) ? headed : tasks.map((box, at) => listedStep(markdown, box, at)),
    prerequisites: prerequisitesOf(markdown),
  };
}

function shallowest(headings: Heading[]): Heading[] {
  const level = headings.reduce((least, heading) => Math.min(least, heading.level), 6);
  return headings.filter((heading) => heading.level === level);
}

function outermost(boxes: Box[]): Box[] {
  let end = 0;
  return boxes.filter((box) => {
    if (box.line <= end) return false;
    end = box.endLine;
    return true;
  });
}

function headedStep(markdown: Markdown, heading: Heading): Step {
  const [, struck, number = "", title = ""] = STEP_HEADING.exec(heading.title) ?? [];
  const step = stepIn(markdown, heading, number, title.replace(/~~|\*\*|[✓✔✅]/gu, "").trim());
  // The oldest plans have no boxes, and strike a finished step through.
  return step.boxes.length === 0 && (struck || /^~~|[✓✔✅]/u.test(title)) ? { ...step, done: true } : step;
}

function listedStep(markdown: Markdown, box: Box, at: number): Step {
  const [label = "", number] = (!/^\d+[a-z]+\s/.test(box.text) && BOX_LABEL.exec(box.text)) || [];
  return stepIn(markdown, box, number ?? String(at + 1), box.text.slice(label.length).trim());
}

function stepIn(markdown: Markdown, range: { line: number; endLine: number }, number: string, title: string): Step {
  const { line, endLine } = range;
  const boxes = within(markdown.boxes, range).map((box) => {
    const label = BOX_LABEL.exec(box.text)?.[1];
    // In step 1, "3d view" and "2.5 seconds" are only text.
    const belongs = label?.startsWith("T") || (label?.startsWith(number) && !/\d/.test(label.charAt(number.length)));
    return label && belongs ? { ...box, label } : box;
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
    done: boxes.some((box) => box.done) && boxes.every((box) => box.done || (box.optional && !boxes[0]?.optional)),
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

/** A field's text runs on until a blank line, a box, a new sentence or the next field. A bare label takes a list. */
function fieldsOf(text: string): Map<string, string> {
  const fields = new Map<string, string[]>();
  let parts: string[] | undefined;
  let takesList = false;
  let previous = "";
  for (const line of text.split("\n")) {
    const [, , name, value = ""] = FIELD.exec(line) ?? [];
    const bullet = /^\s*[-*+] /.exec(line)?.[0];
    if (name) {
      const key = /^(read|files|proves)$/i.test(name) ? name.toLowerCase() : "after";
      parts = fields.get(key) ?? [];
      fields.set(key, parts);
      parts.push(",", value);
      takesList = value.trim() === "";
    } else if (line.trim() === "") {
      if (!takesList || parts?.at(-1)?.trim()) parts = undefined;
    } else if (/^\s*(#|(?:[-*+]|\d+[.)]) +\[.?\])/.test(line)) {
      parts = undefined;
    } else if (bullet ? !takesList : previous === "" || startsSentence(line, previous)) {
      parts = undefined;
    } else {
      parts?.push(bullet ? `,${line.slice(bullet.length)}` : line.trim());
    }
    previous = line.trim();
  }
  return new Map([...fields].map(([key, all]) => [key, all.join(" ")]));
}

function startsSentence(line: string, previous: string): boolean {
  const unfinished = /[,:—–]$|\b(and|or)$/.test(previous) || previous.lastIndexOf("(") > previous.lastIndexOf(")");
  return !unfinished && /^\s*[*_]{0,2}[\p{Lu}\p{Lo}]/u.test(line);
}

/** What stands in backticks or wikilinks; failing that, between commas. Remarks in parentheses are left out. */
function listed(text = ""): string[] {
  const marked = [...text.matchAll(/`([^`]{1,500})`|\[\[([^\]|]{1,500})|\([^()]{0,500}\)/g)].flatMap(
    ([, code, note]) => code ?? note ?? [],
  );
  const bare = (): string[] => text.replace(/ \([^()]{0,500}\)/g, "").split(/,(?![^{}]{0,200}\})/);
  const entries = (marked.length > 0 ? marked : bare()).map((entry) => entry.trim());
  return [...new Set(entries.filter((entry) => !/^(none|n\/a|[—–-])?\.?$/i.test(entry)))];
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
