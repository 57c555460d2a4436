import type { FileType } from "../../../schemas/spec.js";
import { fieldText } from "../frontmatter.js";
import type { SpecFormat } from "../tree-file.js";

const NAMED: Record<string, FileType> = {
  "research.aide": "research",
  "plan.aide": "plan",
  "todo.aide": "todo",
  "brief.aide": "brief",
  "session.aide": "session",
  "handoff.aide": "session",
  "brain.aide": "brain",
};

export const aide: SpecFormat = {
  id: "aide",
  homes: [],
  stableIds: false,

  typeOf(path) {
    if (path.slice(-5).toLowerCase() !== ".aide") return undefined;
    return NAMED[path.slice(path.lastIndexOf("/") + 1).toLowerCase()] ?? "intent";
  },

  readSpec({ frontmatter: { fields, lines } }) {
    const outcomes = ["desired", "undesired"].flatMap((kind) => {
      const texts = (fields.outcomes as Record<string, unknown> | null | undefined)?.[kind];
      return (Array.isArray(texts) ? texts.map(fieldText) : []).map((text, at) => {
        const id = `${kind}[${at}]`;
        return { id, text, line: lines[id] ?? lines.outcomes ?? 1, wording: `${kind} ${text}` };
      });
    });
    return { summary: summaryOf(fields), outcomes: outcomes.filter((outcome) => outcome.text !== "") };
  },
};

/** The description, or else the first sentence of the intent. */
export function summaryOf({ description, intent }: Record<string, unknown>): string {
  if (typeof description === "string" && description.trim()) return description.trim();
  return typeof intent === "string" ? (intent.trim().split(/\.(?:\s|$)|\n|。/)[0] ?? "") : "";
}
