import type { Proof } from "../../schemas/lock.js";
import type { TestResult } from "../../schemas/results.js";
import type { TestFact } from "../code/facts.js";
import { languageOf } from "../code/languages.js";
import { attempt } from "../project/errors.js";
import type { Project } from "../project/project.js";
import { printTestRef, type TestRef } from "./bindings.js";
import { Dependencies } from "./dependencies.js";
import { type Declarations, fitsPattern, namesOf, plainName, templatePattern } from "./junit/names.js";
import { declarationsOf } from "./junit/test-files.js";
import { loadResults } from "./results/store.js";
import type { Subject } from "./subject.js";

export interface Verdict {
  proof: Proof;
  /** Why it is not proven. */
  detail?: string;
  /** For a stale proof: the run and the test file whose inputs have changed. */
  since?: { run: string; test: string };
  /** For a stale proof: the test failed when it last ran. */
  failedLast?: boolean;
}

/** The worst first. A rewording cannot hide a failure. */
const ORDER: Proof[] = ["failing", "reworded", "missing", "stale", "unrun", "proven"];

export function worst(verdicts: readonly Verdict[]): Verdict {
  return verdicts.toSorted((a, b) => ORDER.indexOf(a.proof) - ORDER.indexOf(b.proof))[0] ?? { proof: "unbound" };
}

/** What one bound test says of the code as it is now. A promise's `only` test need not be named to say that it has not run. */
export async function verdictOf(project: Project, subject: Subject, test: TestRef, only: boolean): Promise<Verdict> {
  const { file, name } = test;
  const label = printTestRef(test);
  const unrun: Verdict = { proof: "unrun", detail: only ? undefined : `${label} has no result yet.` };
  if (!project.isFile(file)) return { proof: "missing", detail: `${file} is gone.` };
  const { files, runs } = loadResults(project);
  const all = (Object.hasOwn(files, file) && files[file]) || [];
  if (all.length === 0) return unrun;

  const dependencies = Dependencies.of(project);
  const own = await dependencies.ofTest(file);
  const code = await dependencies.ofCode(subject);
  const isFresh = (result: TestResult): boolean =>
    result.digest === own.digest && setOf(runs[result.run]).has(code.digest);
  const declared = await declarationsOf(project, file);
  const index = indexOf(all);
  const matched = name === undefined ? all : resultsNamed(name, index, all, declared);

  // A file or a suite that fails to load takes its tests with it.
  const around = [[], ...matched.flatMap(({ parts }) => parts.map((_, length) => parts.slice(0, length)))];
  const enclosing = [...new Set(around.map((parts) => plainName(...parts)))].flatMap(
    (suite) => index.whole.get(suite) ?? [],
  );
  const broken = enclosing.filter((result) => declared.named(plainName(...result.parts)).length === 0);
  const failures = [...matched, ...broken].filter((result) => result.status === "failed");
  const failure = failures.find(isFresh);
  if (failure) return { proof: "failing", detail: `${label} failed${failure.message ? `: ${failure.message}` : "."}` };

  if (matched.length === 0) {
    const ranNow = all.some((result) => result.digest === own.digest);
    if (ranNow && !isStillThere(project, file, name ?? "", declared))
      return { proof: "missing", detail: `${file} ran, and has no test "${name}".` };
    return unrun;
  }
  const stale = matched.find((result) => !isFresh(result));
  if (stale) return { proof: "stale", since: { run: stale.run, test: file }, failedLast: failures.length > 0 };
  const unclear = matched.find((result) => result.status === "ambiguous");
  if (unclear) return { proof: "unrun", detail: `${label} is ambiguous: ${unclear.message}` };
  if (matched.some((result) => result.status === "skipped"))
    return { proof: "unrun", detail: `${label} was skipped${name ? "" : " in part"}.` };

  const absent = firstUnrun(name === undefined ? declared.fixed : declared.named(name), name === undefined, index);
  return absent ? { proof: "unrun", detail: `${file}::${absent} has not run in full.` } : { proof: "proven" };
}

/** A whole file, a name that two suites share, or a list of parameters means several cases. Each must have run. */
function firstUnrun(meant: readonly TestFact[], wholeFile: boolean, index: Index): string | undefined {
  if (!wholeFile && meant.length < 2 && !meant[0]?.cases) return undefined;
  const expected = new Map<string, Map<string, number>>();
  for (const { name, suites, cases = 1 } of meant)
    expected.set(name, (expected.get(name) ?? new Map<string, number>()).set(plainName(...suites), cases));
  const hasRun = (name: string, bySuite: Map<string, number>): boolean =>
    (index.byName.get(plainName(name))?.length ?? 0) >= [...bySuite.values()].reduce((sum, cases) => sum + cases);
  return [...expected].find(([name, bySuite]) => !hasRun(name, bySuite))?.[0];
}

/** Whether the source still has a test that a run of its file left out. */
function isStillThere(project: Project, file: string, name: string, declared: Declarations): boolean {
  if (languageOf(file)) return declared.named(name).length > 0;
  const text = attempt(() => project.readText(file));
  return typeof text === "string" && text.split(/[^\p{L}\d_]+/u).includes(name.split("::").at(-1) ?? name);
}

function resultsNamed(name: string, index: Index, all: readonly TestResult[], declared: Declarations): TestResult[] {
  const exact = index.byName.get(plainName(name));
  const pattern = templatePattern(name);
  // A template, as in `it.each(…)("adds %i")`, stands for all its cases.
  const isTemplate = pattern.includes("*") && declared.patterns.some((each) => pattern.endsWith(each));
  if (exact || !isTemplate) return exact ?? [];
  const generated = all.filter(({ parts }) => declared.named(parts.at(-1) ?? "").length === 0);
  return generated.filter((result) => namesOf(result).some((each) => fitsPattern(each, pattern)));
}

interface Index {
  byName: Map<string, TestResult[]>;
  /** By the whole name alone. */
  whole: Map<string, TestResult[]>;
}

// The loaded results stay the same objects until their file changes, so these last across calls.
const indexes = new WeakMap<object, Index>();
const sets = new WeakMap<object, Set<string>>();

function indexOf(results: readonly TestResult[]): Index {
  let index = indexes.get(results);
  if (!index) {
    index = { byName: new Map(), whole: new Map() };
    for (const result of results) {
      for (const name of new Set(namesOf(result)))
        if (!index.byName.get(name)?.push(result)) index.byName.set(name, [result]);
      const whole = plainName(...result.parts);
      if (!index.whole.get(whole)?.push(result)) index.whole.set(whole, [result]);
    }
    indexes.set(results, index);
  }
  return index;
}

function setOf(digests: string[] = []): Set<string> {
  const set = sets.get(digests) ?? new Set(digests);
  sets.set(digests, set);
  return set;
}
