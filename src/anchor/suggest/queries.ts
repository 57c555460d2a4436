// What a spec and each of its promises ask for, as words.
import { attempt } from "../../project/errors.js";
import type { Project } from "../../project/project.js";
import { classify } from "../../tree/formats/index.js";
import { parseFrontmatter, splitFrontmatter } from "../../tree/frontmatter.js";
import { scanMarkdown, visibleText } from "../../tree/markdown.js";
import type { Promised, Subject } from "../subject.js";
import { citation } from "./candidates.js";
import { type Catalog, subjectWords } from "./catalog.js";
import { add, type Words, wordsOf } from "./words.js";

const TITLE_WORD = 3;
const SCENARIO_WORD = 0.4;
/** A promise's id in a test's name counts for more than all its words. */
const CITED = 1.5;
/** An id such as `FR-012` or `3.1`, which says nothing in words. */
const SERIAL = /^\p{L}{0,4}-?[\d.]+[a-z]?$/u;
const PROHIBITION = /\b((shall|must|should|may) (not|never)|^never|^no)\b/i;

export interface SpecQuery {
  /** To compare with the names of files. */
  name: Words;
  /** The same words, to compare with the names of suites and tests. */
  title: Words;
  content: Words;
  promises: Map<Promised, PromiseQuery>;
}

export interface PromiseQuery {
  words: Words;
  /** Whether it says that something must not happen. */
  forbids: boolean;
}

export function queriesOf(project: Project, subject: Subject, { rarity }: Catalog): SpecQuery {
  const details = detailsOf(project, subject);
  const name = subjectWords(subject);
  const content = add(wordsOf([subject.spec?.summary ?? ""]), name, TITLE_WORD);
  const promises: SpecQuery["promises"] = new Map();
  for (const promise of subject.promises) {
    const { id, text, line } = promise;
    const counts = wordsOf(details.get(line) ?? [], SCENARIO_WORD, wordsOf([text]));
    if (subject.stableIds && !SERIAL.test(id)) wordsOf([id], TITLE_WORD, counts);
    add(content, counts);
    const words = rarity.inContent.weigh(counts);
    if (/\d/.test(id)) words.set(citation(id), CITED);
    promises.set(promise, { words, forbids: id.startsWith("undesired[") || PROHIBITION.test(text) });
  }
  // A word in the names of many specs, such as a prefix that they share, does not say which one a test is about.
  return {
    name: rarity.inNames.weigh(name, rarity.inSpecNames),
    title: rarity.inContent.weigh(name, rarity.inSpecNames),
    content: rarity.inContent.weigh(content),
    promises,
  };
}

/** The heading above each promise and its own lines, scenarios included, by its first line. */
function detailsOf(project: Project, { spec }: Subject): Map<number | undefined, string[]> {
  const details = new Map<number | undefined, string[]>();
  const format = spec && !spec.unread && spec.format !== "aide" && classify(spec.path)?.format;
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
