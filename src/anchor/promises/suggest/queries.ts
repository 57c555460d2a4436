// What a spec and each of its promises ask for, as words that are weighed for a search.
import type { Project } from "../../../disk/project.js";
import type { Promised, Subject } from "../subject.js";
import type { Catalog } from "./catalog.js";
import { citationOf } from "./citations.js";
import { wantsDenial } from "./denial.js";
import { specWords } from "./spec-words.js";
import type { Words } from "./words.js";

export interface SpecQuery {
  /** To compare with the names of files. */
  name: Words;
  /** The same words, to compare with the names of suites. */
  title: Words;
  content: Words;
  promises: Map<Promised, PromiseQuery>;
}

export interface PromiseQuery {
  words: Words;
  citation?: string;
  /** Whether no other spec has a promise of that id. Spec Kit and Kiro number each spec afresh. */
  idIsUnique: boolean;
  wantsDenial?: boolean;
}

/** A word that many specs share, such as a prefix or a turn of phrase, does not say which one a test is about. */
export function queriesOf(project: Project, subject: Subject, { rarity, specsWithId }: Catalog): SpecQuery {
  const { name, content, promises } = specWords(project, subject);
  const queryOf = (promise: Promised, words: Words): PromiseQuery => ({
    words: rarity.inContent.weigh(words, rarity.inSpecs),
    citation: citationOf(promise.id),
    idIsUnique: (specsWithId.get(promise.id) ?? 1) === 1,
    wantsDenial: wantsDenial(promise),
  });
  return {
    name: rarity.inNames.weigh(name, rarity.inSpecNames),
    title: rarity.inContent.weigh(name, rarity.inSpecNames),
    content: rarity.inContent.weigh(content, rarity.inSpecs),
    promises: new Map([...promises].map(([promise, words]) => [promise, queryOf(promise, words)])),
  };
}
