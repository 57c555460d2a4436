import { type Markdown, sectionNamed, visibleText, within } from "../markdown.js";
import type { SpecFormat } from "../tree-file.js";
import { constitutedFolder } from "./constitution.js";

/** An id opens a line, an item, a heading or a table row. One in mid-sentence is a mention. */
const REQUIREMENT = /^\s*(?:[-*+|]|\d+[.)]|#{2,6})?\s{0,8}(\*\*|__)?((?:FR|SC)-\d+[a-z]?)\b(.*)$/;
const SEPARATOR = /^(?:\*\*|__)?(?: ?\([^()]{0,80}\))?(?:\*\*|__)? ?(?:[:：|.]|[—–-] )(?:\*\*|__)?/;
const FILE = /^((?:[^/]+\/)*?)(?:specs|(?<=\.specify\/)features)\/(.+\/)(spec|tasks)\.md$/i;
const NUMERAL = /^([IVXL]+|\d+)\.\s*/;

export const specKit: SpecFormat = {
  id: "spec-kit",
  homes: ["specs", ".specify/specs"],
  stableIds: true,
  mark: /^# Feature Specification ?[:：]/im,

  typeOf(path, project) {
    if (constitutedFolder(project, path)) return "intent";
    const [, member = "", feature = "", name] = FILE.exec(path) ?? [];
    if (!name || /(^|\/)(openspec|\.kiro)\//.test(path)) return undefined;
    // Many folders are called specs. Away from the root it takes Spec Kit's own folder, or its numbering, to tell.
    const isHome =
      /^$|(^|\/)\.specify\/$/.test(member) ||
      /(^|\/)\d{3,}-[^/]+\/$/.test(feature) ||
      project.isFolder(`${member}.specify`);
    if (!isHome) return undefined;
    return name.toLowerCase() === "spec" ? "intent" : "plan";
  },

  readSpec({ markdown, path }) {
    const summary = (markdown.headings[0]?.title ?? "").replace(/^feature specification\s*[:：]\s*/i, "");
    return { summary, outcomes: path.endsWith("constitution.md") ? principles(markdown) : requirements(markdown) };
  },
};

type Outcomes = ReturnType<SpecFormat["readSpec"]>["outcomes"];

function requirements(markdown: Markdown): Outcomes {
  const blocks = new Map([...markdown.items, ...markdown.headings].map((block) => [block.line, block.endLine]));
  const starts = markdown.visible.flatMap((text, at) => {
    const [, bold, id, rest = ""] = REQUIREMENT.exec(text) ?? [];
    const separator = SEPARATOR.exec(rest)?.[0];
    const line = markdown.firstLine + at;
    if (!id || !(separator || bold || blocks.has(line))) return [];
    const first = rest.slice(separator?.length ?? 0).replace(/^(\*\*|__)|\|\s*$/g, "");
    return [{ id, line, first, marked: !!(separator || bold), inTable: text.trimStart().startsWith("|") }];
  });

  // An id is defined once. Where it opens several lines, the others refer to it, as a traceability table does.
  const section = sectionNamed(markdown, /^(functional )?requirements\b/)?.line ?? 0;
  const rank = (start: (typeof starts)[number]): number =>
    (start.line > section ? 4 : 0) + (start.inTable ? 0 : 2) + (start.marked ? 1 : 0);
  const best = new Map<string, number>();
  for (const start of starts) best.set(start.id, Math.max(best.get(start.id) ?? 0, rank(start)));

  return starts.flatMap((start, at) => {
    if (rank(start) !== best.get(start.id)) return [];
    const { id, line, first } = start;
    const endLine = Math.min(blocks.get(line) ?? line, (starts[at + 1]?.line ?? Number.POSITIVE_INFINITY) - 1);
    return [{ id, line, endLine, text: `${first} ${visibleText(markdown, line + 1, endLine)}` }];
  });
}

/** Each principle binds the whole project. One that still has the template's name says nothing yet. */
function principles(markdown: Markdown): Outcomes {
  const section = sectionNamed(markdown, /principles/);
  return (section ? within(markdown.headings, section) : markdown.headings)
    .filter(({ level, title }) => level === 3 && !/^\[[A-Z_\d]+\]$/.test(title))
    .map(({ title, line, endLine }) => ({
      id: NUMERAL.exec(title)?.[1] ?? title,
      text: `${title.replace(NUMERAL, "")}: ${visibleText(markdown, line + 1, endLine)}`,
      line,
      endLine,
    }));
}
