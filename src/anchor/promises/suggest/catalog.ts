// Every test file of a project, read once and then searched for each spec.

import { factsIfReadable } from "../../../code/facts.js";
import { importsOf } from "../../../code/imports.js";
import { reuseUntilChanged } from "../../../disk/cache/whole-answers.js";
import type { Project } from "../../../disk/project.js";
import { Groups } from "../../../text/groups.js";
import { nameOf, parentOf } from "../../../text/paths.js";
import { declarationsOf } from "../../runs/reports/declarations.js";
import { plainName } from "../../runs/reports/names.js";
import { mayHoldTests } from "../../runs/reports/test-files.js";
import { printTestRef, testsOf } from "../bindings.js";
import { allSubjects, lockOf } from "../subject.js";
import { type Candidate, candidatesIn, type DeclaredTest, declaredTests } from "./candidates.js";
import { citationsIn } from "./citations.js";
import { specWords } from "./spec-words.js";
import { add, Rarity, WordSearch, type Words, wordsOf } from "./words.js";

const FOLDER_WORD = 0.5;

export interface TestFile {
  path: string;
  /** Its place in a walk of the project. */
  order: number;
  imports: string[];
  /** The words of its name and folders. */
  name: Words;
  /** The words of its name, its suites and its tests. */
  content: Words;
  /** The words of each suite's own name. */
  suites: WordSearch<Words>;
  /** Its tests that no promise of any spec is bound to. */
  unclaimed: string[];
  search(): WordSearch<Candidate>;
}

export interface Catalog {
  files: Map<string, TestFile>;
  byName: WordSearch<TestFile>;
  byContent: WordSearch<TestFile>;
  importers: Map<string, TestFile[]>;
  unclaimed: string[];
  specsWithId: Map<string, number>;
  rarity: { inContent: Rarity; inNames: Rarity; inSpecs: Rarity; inSpecNames: Rarity };
}

export function catalogOf(project: Project): Promise<Catalog> {
  return project.once("suggest:catalog", () => reuseUntilChanged(project, "suggest", () => readCatalog(project)));
}

/** The words of a path, less its extensions. Those of its two nearest folders count for less. */
export function pathWords(path: string): Words {
  const folders = parentOf(path).split("/").slice(-2);
  return wordsOf(folders, FOLDER_WORD, wordsOf([nameOf(path).replace(/([._](test|spec))?\.\w+$/, "")]));
}

async function readCatalog(project: Project): Promise<Catalog> {
  const subjects = await allSubjects(project);
  const bound = subjects.flatMap((each) => testsOf(each, lockOf(project, each).bind));
  const claims = new Set(bound.map(({ file, name }) => printTestRef({ file, name: name && plainName(name) })));

  const read = [];
  for (const path of (await project.walk()).filter(mayHoldTests)) {
    const facts = (await factsIfReadable(project, path))?.tests ?? [];
    const tests = declaredTests(path, facts, await declarationsOf(project, path));
    await project.tick("Reading tests", read.length);
    if (tests.length === 0) continue;
    const { imports, implicit } = await importsOf(project, path);
    const name = pathWords(path);
    const titles = [...new Set(tests.flatMap((test) => test.parts))];
    const imported = [...new Set([...imports.flatMap((each) => each.files), ...implicit])];
    read.push({ path, tests, imported, name, content: add(wordsOf(titles), name), cited: citationsIn(titles) });
  }

  const specs = [];
  const specsWithId = new Map<string, number>();
  for (const subject of subjects) {
    const { name, content } = specWords(project, subject);
    specs.push({ name, content });
    for (const { id } of subject.promises) specsWithId.set(id, (specsWithId.get(id) ?? 0) + 1);
    await project.tick("Reading specs", specs.length, subjects.length);
  }

  const rarity = {
    inContent: new Rarity(read.map((file) => file.content)),
    inNames: new Rarity(read.map((file) => file.name)),
    inSpecs: new Rarity(specs.map((spec) => spec.content)),
    inSpecNames: new Rarity(specs.map((spec) => spec.name)),
  };
  const files = new Map<string, TestFile>();
  const importers = new Groups<string, TestFile>();
  for (const { path, tests, imported, name, content, cited } of read) {
    const suites = [...new Set(tests.flatMap((test) => test.parts.slice(0, -1)))];
    const file: TestFile = {
      path,
      order: files.size,
      imports: imported,
      name: rarity.inNames.weigh(name),
      content: add(rarity.inContent.weigh(content), cited),
      suites: new WordSearch(
        suites.map((suite) => rarity.inContent.weigh(wordsOf([suite]))),
        (words) => words,
      ),
      unclaimed: tests.filter((test) => !isClaimed(path, test, claims)).map(({ test }) => test),
      search: lazySearch(path, tests, rarity.inContent),
    };
    files.set(path, file);
    for (const target of imported) importers.add(target, file);
    await project.tick("Weighing words", files.size, read.length);
  }
  return {
    files,
    byName: new WordSearch(files.values(), (file) => file.name),
    byContent: new WordSearch(files.values(), (file) => file.content),
    importers,
    specsWithId,
    unclaimed: [...files.values()].flatMap((file) => file.unclaimed),
    rarity,
  };
}

/** Most files are never among the best for any promise, so their tests are weighed on first use. */
function lazySearch(path: string, tests: readonly DeclaredTest[], rarity: Rarity): TestFile["search"] {
  let search: WordSearch<Candidate> | undefined;
  return () => {
    search ??= new WordSearch(candidatesIn(path, tests, rarity), (candidate) => candidate.words);
    return search;
  };
}

/** A binding names the file, the test or one of its suites, with or without the suites around that. */
function isClaimed(file: string, { parts }: DeclaredTest, claims: Set<string>): boolean {
  const isNamed = (names: string[]): boolean =>
    names.some((_, at) => claims.has(`${file}::${plainName(...names.slice(at))}`));
  return claims.has(file) || parts.some((_, last) => isNamed(parts.slice(0, last + 1)));
}
