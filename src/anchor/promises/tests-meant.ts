import { factsIfReadable, type TestFact } from "../../code/facts.js";
import { hasSubtestPaths } from "../../code/languages.js";
import type { Project } from "../../disk/project.js";
import { fitsPattern, namesOf, plainName, templatePattern } from "../runs/reports/names.js";
import type { TestRef } from "./bindings.js";

/** The tests in a file's source that a name means: a test of that name, or those in a suite of that name. */
export async function testsMeant(project: Project, { file, name }: TestRef): Promise<TestFact[]> {
  if (name === undefined) return [];
  const tests = await project.once(`declared tests ${file}`, async () =>
    ((await factsIfReadable(project, file))?.tests ?? []).map((fact) => ({ fact })),
  );
  return meantAmong(file, tests, name).tests.map(({ fact }) => fact);
}

const spellings = new WeakMap<TestFact, string[]>();

/** As `testsMeant`, among these tests. `only` is set where the name is that of one case of them. */
export function meantAmong<T extends { fact: TestFact }>(
  file: string,
  all: readonly T[],
  name: string,
): { tests: T[]; only: string } {
  const namesFor = (fact: TestFact): string[] => {
    let names = spellings.get(fact);
    if (!names) {
      const paths = [...fact.suites, fact.name].map((_, at, parts) => parts.slice(0, at + 1));
      const slashed = hasSubtestPaths(file) ? paths.map((parts) => parts.join("/")) : [];
      names = [...paths.flatMap((parts) => namesOf({ parts })), ...slashed];
      spellings.set(fact, names);
    }
    return names;
  };
  const named = (text: string): T[] => all.filter(({ fact }) => namesFor(fact).includes(text));
  const [plain, pattern] = [plainName(name), templatePattern(name)];
  const [stem = "", variant = ""] = plain.split(/(\[.*\])$/);
  const ways: [() => T[], only: string][] = [
    [() => named(plain), ""],
    [() => named(pattern), ""],
    [() => all.filter(({ fact }) => fact.dynamic && namesFor(fact).some((each) => fitsPattern(pattern, each))), plain],
    [() => named(stem), variant],
  ];
  for (const [find, only] of ways) {
    const tests = find();
    if (tests.length > 0) return { tests, only };
  }
  return { tests: [], only: "" };
}
