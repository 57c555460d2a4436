// How well each test file suits a spec as a whole, whichever of its promises is asked about.
import type { Project } from "../../../disk/project.js";
import { followsTests, governedFiles } from "../../drift/reviewed-state.js";
import { testsOf } from "../bindings.js";
import { lockOf, type Subject } from "../subject.js";
import type { Catalog, TestFile } from "./catalog.js";
import type { SpecQuery } from "./queries.js";
import type { UsedCode } from "./used-code.js";
import { SHORTLIST, UNRELATED, WEIGHT } from "./weights.js";
import { highest, MOST_PER_WORD, overlap, WordSearch } from "./words.js";

export interface Standing {
  /** The test files in its module, and those that import its code. For a spec apart from the code, those bound to it. */
  own: TestFile[];
  likeliest: TestFile[];
  /** Searches the files that touch the governed code, which common words might not find in the whole project. */
  related: WordSearch<TestFile>;
  /** `fit` is a part of the score of each test in the file, and `closeness` a factor of it. */
  of(file: TestFile): { fit: number; closeness: number };
}

export async function standingOf(
  project: Project,
  subject: Subject,
  query: SpecQuery,
  catalog: Catalog,
  used: UsedCode,
): Promise<Standing> {
  const lock = lockOf(project, subject);
  const governed = new Set(await governedFiles(project, subject, lock));
  const own = await ownFiles(project, subject, catalog, governed);
  const users = [...governed].flatMap((path) => used.users.get(path)?.slice(0, MOST_PER_WORD) ?? []);
  const related = new Set([...own, ...users]);
  const floor = related.size === 0 ? 1 : followsTests(subject, lock) ? UNRELATED.inferred : UNRELATED.stated;

  const known = new Map<TestFile, ReturnType<Standing["of"]>>();
  const of: Standing["of"] = (file) => {
    let standing = known.get(file);
    if (!standing) {
      let touch = own.has(file) ? 1 : 0;
      for (const [path, weight] of used.paths.get(file) ?? []) if (governed.has(path)) touch = Math.max(touch, weight);
      standing = { fit: fitOf(file, query, used), closeness: floor + (1 - floor) * touch };
      known.set(file, standing);
    }
    return standing;
  };
  const found = new Set([
    ...related,
    ...catalog.byName.best(query.name, SHORTLIST),
    ...used.byName.best(query.name, SHORTLIST),
    ...catalog.byContent.best(query.content, SHORTLIST),
  ]);
  return {
    own: [...own].sort((a, b) => a.order - b.order),
    likeliest: highest(found, SHORTLIST, (file) => of(file).fit * of(file).closeness),
    related: new WordSearch(related, (file) => file.content),
    of,
  };
}

async function ownFiles(
  project: Project,
  subject: Subject,
  catalog: Catalog,
  governed: Set<string>,
): Promise<Set<TestFile>> {
  const filesAt = (paths: string[]): TestFile[] => paths.flatMap((path) => catalog.files.get(path) ?? []);
  if (subject.folder === undefined) {
    return new Set(filesAt(testsOf(subject, lockOf(project, subject).bind).map((test) => test.file)));
  }
  const importers = [...governed].flatMap((path) => catalog.importers.get(path) ?? []);
  return new Set([...filesAt(await project.walk(subject.folder)), ...importers]);
}

function fitOf(file: TestFile, query: SpecQuery, used: UsedCode): number {
  const [suite] = file.suites.best(query.title, 1);
  return (
    WEIGHT.fileForSpec * overlap(query.content, file.content) +
    WEIGHT.fileName * overlap(query.name, file.name) +
    WEIGHT.suiteName * overlap(query.title, suite ?? new Map()) +
    WEIGHT.usedNames * overlap(query.name, used.names.get(file) ?? new Map())
  );
}
