import type { Project } from "../../../disk/project.js";
import { compareText } from "../../../text/paths.js";
import { bindingsOf } from "../bindings.js";
import { lockOf, type Subject } from "../subject.js";
import type { Candidate } from "./candidates.js";
import { type Catalog, catalogOf } from "./catalog.js";
import { type PromiseQuery, queriesOf } from "./queries.js";
import { type Standing, standingOf } from "./standing.js";
import { usedCode } from "./used-code.js";
import { CITED, SHORTLIST, WEIGHT, WRONG_SENSE } from "./weights.js";
import { MOST_PER_WORD, overlap } from "./words.js";

const PER_PROMISE = 3;
const LEAST_SCORE = 0.05;

type Scored = { test: string; score: number };

export interface Suggestions {
  suggestions: { promise: string; text: string; tests: Scored[] }[];
  /** Tests of the governed code that no promise of any spec is bound to. */
  unclaimed: string[];
}

/** Ranks tests and suites for each unbound promise. It reads names only, so each needs a look. */
export async function suggest(project: Project, subject: Subject): Promise<Suggestions> {
  const catalog = await catalogOf(project);
  const query = queriesOf(project, subject, catalog);
  const standing = await standingOf(project, subject, query, catalog, await usedCode(project, catalog));
  const bound = bindingsOf(subject, lockOf(project, subject)).of;

  const suggestions: Suggestions["suggestions"] = [];
  for (const [promise, asked] of query.promises) {
    if (bound.has(promise)) continue;
    suggestions.push({ promise: promise.id, text: promise.text, tests: rank(asked, standing, catalog) });
    await project.tick("Ranking tests", suggestions.length);
  }
  const unclaimed = subject.folder === undefined ? catalog.unclaimed : standing.own.flatMap((file) => file.unclaimed);
  return { suggestions, unclaimed };
}

function rank(asked: PromiseQuery, standing: Standing, catalog: Catalog): Scored[] {
  const { words, citation, wantsDenial } = asked;
  const sought = citation ? new Map([...words, [citation, 1]]) : words;
  const files = new Set([
    ...standing.likeliest,
    ...standing.related.best(sought, SHORTLIST),
    ...catalog.byContent.best(sought, SHORTLIST),
  ]);
  const scores = new Map<string, number>();
  for (const file of files) {
    const { fit, closeness } = standing.of(file);
    const ofFile = fit + WEIGHT.fileForPromise * overlap(words, file.content);
    // The search goes by words alone, and the test of the right sense may share fewer.
    for (const candidate of file.search().best(sought, wantsDenial === undefined ? SHORTLIST : MOST_PER_WORD)) {
      const score = withCitation((ofFile + WEIGHT.test * fitOf(candidate, asked)) * closeness, candidate, asked);
      if (score >= LEAST_SCORE) scores.set(candidate.test, Math.max(score, scores.get(candidate.test) ?? 0));
    }
  }
  return [...scores]
    .sort(([a, first], [b, second]) => second - first || compareText(a, b))
    .slice(0, PER_PROMISE)
    .map(([test, score]) => ({ test, score: Number(Math.min(score, 1).toFixed(2)) }));
}

function fitOf(candidate: Candidate, { words, wantsDenial = candidate.denies }: PromiseQuery): number {
  return overlap(words, candidate.words) * (wantsDenial === candidate.denies ? 1 : WRONG_SENSE);
}

function withCitation(score: number, candidate: Candidate, { citation, idIsUnique }: PromiseQuery): number {
  if (citation === undefined || !candidate.words.has(citation)) return score;
  return idIsUnique ? score + CITED.unique : score * CITED.shared;
}
