// The code of the tests that a binding means. The promise diff compares it, and a seal records it.
import { examplesOf, storedSnapshots } from "../../code/test-code/expected.js";
import type { Piece, Used, WrittenTest } from "../../code/test-code/model.js";
import { usedBy } from "../../code/test-code/reach.js";
import { testCodeOf } from "../../code/test-code/read.js";
import { holdsOwnTests, isHelper } from "../../code/test-files.js";
import type { Project } from "../../disk/project.js";
import { fitsPattern, plainName } from "../runs/reports/names.js";
import type { TestRef } from "./bindings.js";
import type { Subject } from "./subject.js";
import { meantAmong } from "./tests-meant.js";

export interface BoundCode {
  file: string;
  /** Its suites and its name. Empty for what a file does as a whole. */
  title: string;
  /** The one case that the binding names, where the source does not show cases. Empty for all of them. */
  only: string;
  head?: Piece;
  statements: Piece[];
  /** Snapshots and examples. More of them weaken nothing. */
  expected: Used[];
  /** What its head and its first statements use. */
  uses(statements: number): Promise<Used[]>;
}

/** One entry for each test. A name that the source does not show may be that of any test in the file. */
export function boundCode(project: Project, subject: Subject, test: TestRef): Promise<BoundCode[]> {
  return project.once(`bound code ${subject.folder} ${JSON.stringify(test)}`, async () => {
    const { file, name } = test;
    const code = await testCodeOf(project, file);
    if (!code) return [];
    const snapshots = storedSnapshots(project, file);
    const entry = (title: string, only: string, at: number, head?: Piece, statements: Piece[] = []): BoundCode => ({
      file,
      title,
      only,
      head,
      statements,
      expected: [],
      uses: (count) =>
        usedBy(project, { file, at, top: subject.folder }, [...(head ? [head] : []), ...statements.slice(0, count)]),
    });
    const written = ({ fact, at, head, statements }: WrittenTest, only: string): BoundCode => {
      const parts = [...fact.suites, fact.name];
      // What else takes a test's name runs in its place.
      const named = /^test/i.test(fact.name) ? { ...head, names: [...head.names, fact.name] } : head;
      const isOwn = ({ piece }: Used): boolean =>
        fitsPattern(plainName(piece.names[0] ?? ""), plainName(...parts)) ||
        plainName(piece.names[0] ?? "").startsWith(`${plainName(...parts)}:`);
      return { ...entry(parts.join(" > "), only, at, named, statements), expected: snapshots.filter(isOwn) };
    };

    const meant = name === undefined ? undefined : meantAmong(file, code.tests, name);
    if (meant?.tests.length) return meant.tests.map((each) => written(each, meant.only));
    const only = name ?? "";
    // A class may have all its tests from another.
    const heirs = code.support.filter(({ declares, test }) => test === undefined && /^Test/.test(declares?.[0] ?? ""));
    const all = [
      ...code.tests.map((each) => written(each, only)),
      ...heirs.map((piece) => entry(piece.declares?.[0] ?? "", only, piece.scope[0], piece)),
    ];
    const examples = examplesOf(project, file);
    if (examples.length > 0 || holdsOwnTests(file))
      all.push({ ...entry("", only, 0), expected: examples, uses: async () => [] });
    const whole = code.support.filter(({ declares }) => declares && isHelper(file)).map((piece) => ({ file, piece }));
    return all.length > 0 ? all : [{ ...entry("", only, 0), expected: whole }];
  });
}
