import type { Project } from "../../disk/project.js";
import { expandGlobs } from "../../disk/walk/expand.js";
import { allOrNone } from "../../disk/write/all-or-none.js";
import { Failure } from "../../text/failure.js";
import { Groups } from "../../text/groups.js";
import { reviewedState, sealLines } from "../drift/reviewed-state.js";
import { keepSymbols } from "../drift/sealed-symbols.js";
import { testMarks } from "../drift/sealed-tests.js";
import { bindingsOf, parseTestRef, printTestRef, promiseFinder, type TestRef, testsOf } from "../promises/bindings.js";
import { LOCK_LIMIT, lockOf, type Promised, type Subject, soundLockOf, toStoredPath } from "../promises/subject.js";
import { testsMeant } from "../promises/tests-meant.js";
import { requireNewRun } from "../proof/rewordings.js";
import { type CheckedFault, checkFault } from "../proof/strength/fault-edits.js";
import { faultLinesOf, type WrittenFault } from "../proof/strength/faults.js";
import { quotes } from "../runs/reports/by-name.js";
import { declarationsOf } from "../runs/reports/declarations.js";
import { runnerSpelling } from "../runs/reports/languages/index.js";
import { plainName, templatePattern } from "../runs/reports/names.js";
import type { Lock } from "./lock.js";
import { editLock, promiseNamed, requireReadable, wordingOf } from "./writer.js";

// Each operation returns its warnings.

export interface BindRequest {
  subject: Subject;
  promise: string;
  tests?: string[];
  fault?: WrittenFault;
}

export function bind(
  project: Project,
  subject: Subject,
  promise: string,
  tests: string[] | undefined,
  governs?: string[],
): Promise<string[]> {
  return bindAll(project, [{ subject, promise, tests }], governs);
}

/** All or none. Everything is checked before the first write, and each lock is written once. */
export async function bindAll(
  project: Project,
  requests: readonly BindRequest[],
  governs?: string[],
): Promise<string[]> {
  const { globs, warnings } = await checkGlobs(project, governs);
  const wanted = new Map<Subject, Map<Promised, TestRef[]>>();
  const faults = new Groups<Subject, CheckedFault>();
  for (const [at, { subject, promise: id, tests: given = [], fault }] of requests.entries()) {
    const promise = promiseNamed(subject, id);
    const tests = given.map((test) => testNamed(project, test));
    if (subject.spec?.placeholders.includes(promise.line ?? 0))
      warnings.push(`${promise.id} is still template text. Once it is written, it will have to be bound again.`);
    for (const test of tests) warnings.push(...(await doubtsAbout(project, test)));
    const own = wanted.get(subject) ?? new Map<Promised, TestRef[]>();
    wanted.set(subject, own.set(promise, [...(own.get(promise) ?? []), ...tests]));
    if (fault) {
      const checked = await checkFault(project, subject, promise, fault, tests).catch(aboutFaultOf(promise));
      warnings.push(...checked.warnings.map((text) => `${promise.id}: ${text}`));
      faults.add(subject, checked);
    }
    await project.tick("Checking bindings", at, requests.length);
  }

  const edits = [...wanted].map(([subject, own]) => {
    const edit = (lock: Lock): Lock => ({
      ...(faults.get(subject) ?? []).reduce((bound, { addTo }) => addTo(bound), withBindings(subject, lock, own)),
      governs: [...lock.governs, ...globs.map((glob) => ({ governs: [glob] }))],
    });
    edit(soundLockOf(project, subject));
    const apply = async (): Promise<void> => {
      await leaveOldWording(project, subject, ...own.keys());
      await editLock(project, subject, edit);
    };
    return { path: subject.lockPath, apply };
  });
  await allOrNone(project, edits, LOCK_LIMIT);
  return [...new Set(warnings)];
}

/** Among many bindings, a refusal has to say whose fault it is about. */
function aboutFaultOf({ id }: Promised): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof Failure)) throw error;
    throw new Failure(error.code, `Nothing was bound. The fault of ${id}: ${error.message}`, error.hint, error.details);
  };
}

function withBindings(subject: Subject, lock: Lock, wanted: ReadonlyMap<Promised, TestRef[]>): Lock {
  const { of } = bindingsOf(subject, lock);
  const written = [...wanted].map(([promise, tests]) => {
    const lines = of.get(promise) ?? [];
    // Naming tests for a reworded promise confirms those alone. Naming none confirms all that it had.
    const kept = testsOf(subject, tests.length > 0 ? lines.filter((line) => line.wording === promise.wording) : lines);
    if (kept.length + tests.length === 0) {
      const hint = `Pass tests for ${promise.id}, such as src/cart.test.ts::sums the lines.`;
      throw new Failure("validation_error", "bind needs the parameter tests.", hint);
    }
    const all = storedTests(subject, [...kept, ...tests]);
    return { ...lines[0], bind: promise.key, ...wordingOf(subject, promise), tests: all };
  });
  const replaced = new Set([...wanted.keys()].flatMap((promise) => of.get(promise) ?? []));
  return { ...lock, bind: [...lock.bind.filter((line) => !replaced.has(line)), ...written] };
}

export async function unbind(
  project: Project,
  subject: Subject,
  id: string,
  given: string[] | undefined,
): Promise<string[]> {
  if (await dropOrphan(project, subject, id)) return [];
  const promise = promiseNamed(subject, id);
  await leaveOldWording(project, subject, promise);
  const named = given
    ?.map(parseTestRef)
    .map(({ file, name }) => ({ file: project.path(file), name: name && runnerSpelling(file, name) }));
  const isNamed = (test: TestRef): boolean =>
    !named?.length ||
    named.some(({ file, name }) => file === test.file && (!name || plainName(name) === plainName(test.name ?? "")));
  let removed = false;
  await editLock(project, subject, (lock) => {
    const lines = bindingsOf(subject, lock).of.get(promise) ?? [];
    removed = testsOf(subject, lines).some(isNamed);
    const remaining = lock.bind.map((line) =>
      lines.includes(line)
        ? {
            ...line,
            tests: storedTests(
              subject,
              testsOf(subject, [line]).filter((test) => !isNamed(test)),
            ),
          }
        : line,
    );
    // With no tests named, the promise starts afresh, and so loses an accepted deviation too.
    const find = promiseFinder(subject);
    const accept = lock.accept.filter((line) => named?.length || find(line.accept, line.wording) !== promise);
    removed ||= accept.length < lock.accept.length;
    return removed ? { ...lock, bind: remaining.filter((line) => line.tests.length > 0), accept } : undefined;
  });
  return removed ? [] : [`${promise.id} was not bound to ${given?.length ? "any of those tests" : "a test"}.`];
}

/** An id that only the lock still knows names the binding of a promise that is gone. */
async function dropOrphan(project: Project, subject: Subject, id: string): Promise<boolean> {
  requireReadable(subject);
  if (subject.promises.some((promise) => promise.id === id || promise.key === id)) return false;
  const named = (lock: Lock): Lock["bind"] => bindingsOf(subject, lock).orphans.filter((line) => line.bind === id);
  if (named(lockOf(project, subject)).length === 0) return false;
  await editLock(project, subject, (lock) => {
    const gone = named(lock);
    return { ...lock, bind: lock.bind.filter((line) => !gone.includes(line)) };
  });
  return true;
}

/** Once the lock has forgotten a promise's old words, the results from before must not speak for the new ones. */
async function leaveOldWording(project: Project, subject: Subject, ...promises: Promised[]): Promise<void> {
  const { of } = bindingsOf(subject, lockOf(project, subject));
  for (const promise of promises)
    if (of.get(promise)?.some(({ wording }) => wording !== promise.wording))
      await requireNewRun(project, subject, promise);
}

export async function accept(project: Project, subject: Subject, id: string, note: string): Promise<string[]> {
  const promise = promiseNamed(subject, id);
  const find = promiseFinder(subject);
  await editLock(project, subject, (lock) => {
    const others = lock.accept.filter((line) => find(line.accept, line.wording) !== promise);
    return { ...lock, accept: [...others, { accept: promise.key, ...wordingOf(subject, promise), note }] };
  });
  return [];
}

/** A seal also clears away what belonged to promises that are gone: the review has seen them go. */
export async function seal(project: Project, subject: Subject, note: string, governs?: string[]): Promise<string[]> {
  requireReadable(subject);
  const { globs, warnings } = await checkGlobs(project, governs);
  const withGlobs = (lock: Lock): Lock =>
    governs ? { ...lock, governs: globs.map((glob) => ({ governs: [glob] })) } : lock;
  const state = await reviewedState(project, subject, withGlobs(lockOf(project, subject)));
  // Nobody can have reviewed it, and a seal without it would pass over its next change.
  for (const failure of state.unreadable.values()) throw failure;
  if (state.files.size === 0)
    warnings.push("No code is governed, so only the spec is sealed. Bind tests or pass governs, then seal again.");

  const lines = sealLines(subject, state, note, await testMarks(project, subject, lockOf(project, subject)));
  await editLock(project, subject, (lock) => {
    const { orphans } = bindingsOf(subject, lock);
    const find = promiseFinder(subject);
    return {
      ...withGlobs(lock),
      ...lines,
      bind: lock.bind.filter((line) => !orphans.includes(line)),
      accept: lock.accept.filter((line) => find(line.accept, line.wording)),
      fault: [...faultLinesOf(subject, lock).values()].flat(),
    };
  });
  await keepSymbols(project, subject, state, lines.file);
  return warnings;
}

function testNamed(project: Project, given: string): TestRef {
  const { file, name } = parseTestRef(given);
  const path = project.path(file);
  if (project.isFile(path)) return { file: path, name: name && runnerSpelling(path, name) };
  throw new Failure(
    "not_found",
    `There is no test file ${path}.`,
    "A test is path/from/the/root::its name, or a whole file. Write the test first.",
  );
}

async function doubtsAbout(project: Project, { file, name }: TestRef): Promise<string[]> {
  const declared = await declarationsOf(project, file);
  if (name === undefined || declared.fixed.length + declared.patterns.length === 0) return [];
  const meant = declared.named(name).length;
  if (meant > 1)
    return [
      `${meant} tests in ${file} are named "${name}", so all of them must pass. Write "suite > name" to mean one.`,
    ];
  const last = name.split(/ > |::/).at(-1) ?? name;
  const plausible =
    meant === 1 ||
    declared.mayName(templatePattern(last)) ||
    declared.named(last.split(/[[/(]| with data set /)[0] ?? "").length > 0;
  // A suite whose tests come from a function has none in the source.
  if (plausible || quotes(project, file, last) || (await testsMeant(project, { file, name })).length > 0) return [];
  return [`${file} declares no test named "${name}", and no such suite. Check the spelling.`];
}

async function checkGlobs(project: Project, given: string[] = []): Promise<{ globs: string[]; warnings: string[] }> {
  const globs = given.map((glob) => project.path(glob));
  const warnings: string[] = [];
  for (const glob of globs)
    if ((await expandGlobs(project, [glob])).length === 0) warnings.push(`${glob} matches no file.`);
  return { globs, warnings };
}

function storedTests(subject: Subject, tests: readonly TestRef[]): string[] {
  return [...new Set(tests.map(({ file, name }) => printTestRef({ file: toStoredPath(subject, file), name })))].sort();
}
