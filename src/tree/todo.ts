import { type Box, type Markdown, visibleText } from "../text/markdown.js";
import { outcomeIds } from "./plan.js";

export interface TodoItem extends Box {
  /** Its place among all the file's boxes, from 1. */
  number: number;
  /** `elsewhere` marks a trace that speaks of another spec, such as "the root's desired[4]". */
  traces: { id: string; line: number; elsewhere: boolean }[];
}

export function parseTodo(markdown: Markdown): TodoItem[] {
  return markdown.boxes.map((box, at) => {
    const ownEnd = Math.min(box.endLine, (markdown.boxes[at + 1]?.line ?? Number.POSITIVE_INFINITY) - 1);
    const text = visibleText(markdown, box.line, ownEnd);
    // An id that the description quotes before "Traces to" is no trace.
    const from = Math.max(text.search(/traces? to/i), 0);
    const firstLine = box.line + text.slice(0, from).split("\n").length - 1;
    const elsewhere = /\b(root|parent|ancestor)\b|\.aide\b/i.test(text.slice(from));
    const lines = text.slice(from).split("\n");
    const traces = lines.flatMap((line, offset) =>
      outcomeIds(line).map((id) => ({ id, line: firstLine + offset, elsewhere })),
    );
    return { ...box, number: at + 1, traces };
  });
}
