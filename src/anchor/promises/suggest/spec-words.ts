// The words of a spec, and of each of its promises.

import type { Project } from "../../../disk/project.js";
import { attempt } from "../../../text/failure.js";
import { scanMarkdown, visibleText } from "../../../text/markdown.js";
import { nameOf, parentOf } from "../../../text/paths.js";
import { classify } from "../../../tree/formats/index.js";
import { parseFrontmatter, splitFrontmatter } from "../../../tree/frontmatter.js";
import type { Promised, Subject } from "../subject.js";
import { add, type Words, wordsOf } from "./words.js";

const TITLE_WORD = 3;
const SCENARIO_WORD = 0.4;
/** An id such as `FR-012` or `3.1`, which says nothing in words. */
const SERIAL = /^\p{L}{0,4}-?[\d.]+[a-z]?$/u;

interface SpecWords {
  name: Words;
  /** Those of its name, its summary and all its promises. */
  content: Words;
  promises: Map<Promised, Words>;
}

export function specWords(project: Project, subject: Subject): SpecWords {
  const details = detailsOf(project, subject);
  const name = wordsOf([titleOf(subject)]);
  const content = add(wordsOf([subject.spec?.summary ?? ""]), name, TITLE_WORD);
  const promises: SpecWords["promises"] = new Map();
  for (const promise of subject.promises) {
    const words = wordsOf(details.get(promise.line) ?? [], SCENARIO_WORD, wordsOf([promise.text]));
    if (subject.stableIds && !SERIAL.test(promise.id)) wordsOf([promise.id], TITLE_WORD, words);
    add(content, words);
    promises.set(promise, words);
  }
  return { name, content, promises };
}

/** What a subject is called: its artifact, its own file name if it has one, or else its folder. */
function titleOf({ name, spec }: Subject): string {
  if (!spec) return name;
  const own = /([^/]+)\.aide$/.exec(name)?.[1];
  return own && own !== "intent" ? own : nameOf(parentOf(name)).replace(/^\.aide$/, "");
}

/** The heading above each promise and its own lines, scenarios included, by its first line. */
function detailsOf(project: Project, { spec }: Subject): Map<number | undefined, string[]> {
  const details = new Map<number | undefined, string[]>();
  const format = spec && !spec.unread && spec.format !== "aide" && classify(project, spec.path)?.format;
  const text = format && attempt(() => project.readText(spec.path));
  if (!format || typeof text !== "string") return details;
  const split = splitFrontmatter(text);
  const markdown = scanMarkdown(split.body, split.bodyLine);
  const { outcomes } = format.readSpec({ path: spec.path, markdown, frontmatter: parseFrontmatter(split) });
  const headings = markdown.headings.filter((heading) => heading.level <= 3);
  let above = -1;
  for (const { line, endLine = line } of outcomes) {
    while ((headings[above + 1]?.line ?? Number.POSITIVE_INFINITY) <= line) above++;
    details.set(line, [headings[above]?.title ?? "", ...visibleText(markdown, line + 1, endLine).split("\n")]);
  }
  return details;
}
