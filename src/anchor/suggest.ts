import { importsOf } from "../code/imports.js";
import { compareText, isWithin } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { bindingsOf, printTestRef, testsOf } from "./bindings.js";
import { plainName } from "./junit/names.js";
import { declarationsOf, mayHoldTests } from "./junit/test-files.js";
import { governedFiles } from "./reviewed-state.js";
import { similarity, termsOf } from "./similarity.js";
import { allSubjects, lockOf, type Subject } from "./subject.js";

const PER_PROMISE = 3;
/** A test that does not touch the governed code needs much more in common to be worth a look. */
const UNRELATED_WEIGHT = 0.4;
const LEAST_SCORE = 0.1;

export interface Suggestions {
  suggestions: { promise: string; text: string; tests: { test: string; score: number }[] }[];
  /** Tests of the governed code that no promise of any spec is bound to. */
  unclaimed: string[];
}

interface Candidate {
  test: string;
  terms: Set<string>;
  related: boolean;
  claimed: boolean;
}

/** Ranks tests by the words that they share with each unbound promise. It reads names only, so each needs a look. */
export async function suggest(project: Project, subject: Subject): Promise<Suggestions> {
  const lock = lockOf(project, subject);
  const candidates = await candidatesFor(project, subject);
  const weight = candidates.some((each) => each.related) ? UNRELATED_WEIGHT : 1;
  const { of } = bindingsOf(subject, lock);

  const suggestions: Suggestions["suggestions"] = [];
  for (const { id, text } of subject.promises.filter((promise) => !of.has(promise))) {
    const terms = termsOf(`${subject.stableIds ? id : ""} ${text}`);
    const scored = candidates.map(({ test, related, terms: own }) => {
      // Teams that use requirement ids often put them in the test's name.
      const cited = /\d/.test(id) && test.split(/[^\w.[\]-]+|[[\]](?!\d)/).includes(id) ? 0.5 : 0;
      return { test, score: Number(Math.min(similarity(terms, own) * (related ? 1 : weight) + cited, 1).toFixed(2)) };
    });
    const ranked = scored
      .filter(({ score }) => score >= LEAST_SCORE)
      .sort((a, b) => b.score - a.score || compareText(a.test, b.test));
    suggestions.push({ promise: id, text, tests: ranked.slice(0, PER_PROMISE) });
    await project.tick("Ranking tests", suggestions.length);
  }
  const serving = candidates.filter((each) => each.related || subject.folder === undefined);
  return { suggestions, unclaimed: serving.filter((each) => !each.claimed).map((each) => each.test) };
}

async function candidatesFor(project: Project, subject: Subject): Promise<Candidate[]> {
  const governed = new Set(await governedFiles(project, subject, lockOf(project, subject)));
  const bound = (await allSubjects(project)).flatMap((each) => testsOf(each, lockOf(project, each).bind));
  const claims = new Set(bound.map(({ file, name }) => printTestRef({ file, name: name && plainName(name) })));

  const candidates: Candidate[] = [];
  for (const file of (await project.walk()).filter(mayHoldTests)) {
    const declared = await declarationsOf(project, file);
    await project.tick("Reading tests", candidates.length);
    if (declared.fixed.length + declared.patterns.length === 0) continue;
    const { imports, implicit } = await importsOf(project, file);
    const inModule = subject.folder !== undefined && isWithin(file, subject.folder);
    const related =
      inModule || [...imports.flatMap((each) => each.files), ...implicit].some((path) => governed.has(path));
    const templates = declared.patterns
      .filter((pattern) => /\p{L}/u.test(pattern))
      .map((name) => ({ name, suites: [] }));
    for (const { name, suites } of [...declared.fixed, ...templates]) {
      const parts = [...suites, name];
      const test = printTestRef({ file, name: declared.named(name).length > 1 ? parts.join(" > ") : name });
      const claimed =
        claims.has(file) || parts.some((_, at) => claims.has(`${file}::${plainName(...parts.slice(at))}`));
      candidates.push({ test, terms: termsOf(`${suites.at(-1) ?? ""} ${name}`), related, claimed });
    }
  }
  return candidates;
}
