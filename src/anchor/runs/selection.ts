// Which test files a partial run needs, and which commands run them.
import { posix } from "node:path";
import type { TestCommand } from "../../../schemas/config.js";
import { languageOf } from "../../code/languages.js";
import type { Project } from "../../disk/project.js";
import { isWithin } from "../../text/paths.js";
import { bindingsOf, testsOf } from "../promises/bindings.js";
import { lockOf, type Subject } from "../promises/subject.js";
import { Freshness } from "../proof/freshness.js";
import { verdictOf } from "../proof/verdict.js";
import { commandId, folderOf } from "./commands.js";
import { type Waiting, waitingForBuild } from "./renewal.js";
import { loadResults, resultsOf } from "./store.js";

export interface Selected {
  file: string;
  /** What to give the runner: the file, or its build. */
  runAs: string;
  /** It failed on the code as it is now. */
  failing: boolean;
}

type BoundFile = Pick<Selected, "file" | "failing">;

/** The test files that the subjects' promises are bound to. With `unsettled`, only those whose tests are not proven. */
export async function boundFiles(
  project: Project,
  subjects: readonly Subject[],
  unsettled: boolean,
): Promise<BoundFile[]> {
  const failing = new Map<string, boolean>();
  for (const subject of subjects) {
    for (const [promise, lines] of bindingsOf(subject, lockOf(project, subject)).of) {
      for (const test of testsOf(subject, lines)) {
        if (failing.get(test.file) || !project.isFile(test.file)) continue;
        const { proof } = await verdictOf(project, subject, promise, test, true);
        if (!unsettled || proof !== "proven") failing.set(test.file, proof === "failing");
      }
    }
  }
  return [...failing.keys()].sort().map((file) => ({ file, failing: failing.get(file) === true }));
}

/**
 * The files that the build may settle without their running. Each command needs some file to run, and so to build for,
 * and where it has no other it gets the one that uses least.
 */
export async function leftToBuild(project: Project, files: readonly BoundFile[]): Promise<Set<string>> {
  const { results, dependencies } = Freshness.of(project);
  const waiting: (Waiting & { file: string })[] = [];
  const running = new Set<string>();
  for (const { file } of files) {
    const found = await waitingForBuild(results, dependencies, file);
    if (found) waiting.push({ ...found, file });
    else for (const id of results.uses[resultsOf(results, file).at(-1)?.use ?? ""]?.by ?? []) running.add(id);
  }
  const left = new Set<string>();
  for (const { file, by } of waiting.sort((a, b) => a.keys.length - b.keys.length)) {
    if (by.every((id) => running.has(id))) left.add(file);
    else for (const id of by) running.add(id);
  }
  return left;
}

/** For each command that has to run, its share of the files. */
export function shareOut(
  project: Project,
  tests: readonly TestCommand[],
  files: readonly BoundFile[],
): Map<TestCommand, Selected[]> {
  const results = loadResults(project);
  const usesOf = (file: string): (typeof results.uses)[string][] =>
    resultsOf(results, file).flatMap(({ use }) => results.uses[use] ?? []);
  const kindOf = (file: string): string => languageOf(file)?.family ?? posix.extname(file);
  const kinds = new Map<string, Set<string>>();
  for (const file of Object.keys(results.files)) {
    for (const id of usesOf(file).at(-1)?.by ?? []) kinds.set(id, (kinds.get(id) ?? new Set()).add(kindOf(file)));
  }

  const shares = new Map(tests.map((test): [TestCommand, Selected[]] => [test, []]));
  for (const { file, failing } of files) {
    const uses = usesOf(file);
    const ids = new Set(uses.flatMap(({ by }) => by));
    const known = tests.filter((test) => ids.has(commandId(test)));
    // A command that has never run may run it too. A file that is new goes to the nearest commands of its language.
    const able = tests.filter((test) => isWithin(file, folderOf(test)));
    const untried = able.filter((test) => !kinds.has(commandId(test)));
    const alike = able.filter((test) => kinds.get(commandId(test))?.has(kindOf(file)) ?? true);
    const guessed =
      known.length > 0 ? (known.length < ids.size ? untried : []) : nearest(alike.length > 0 ? alike : tests);
    const runAs = uses.findLast(({ ranAs }) => ranAs)?.ranAs ?? file;
    for (const test of [...known, ...guessed]) shares.get(test)?.push({ file, runAs, failing });
  }
  return new Map([...shares].filter(([, share]) => share.length > 0));
}

function nearest(tests: readonly TestCommand[]): TestCommand[] {
  const depth = (test: TestCommand): number => (folderOf(test) === "." ? 0 : folderOf(test).split("/").length);
  const deepest = Math.max(...tests.map(depth));
  return tests.filter((test) => depth(test) === deepest);
}
