// Adds and drops written faults. Each returns its warnings.
import { factsOfBytes } from "../../../code/facts.js";
import { breaksSyntax } from "../../../code/faults/faults.js";
import { languageOf } from "../../../code/languages.js";
import { testCodeOf } from "../../../code/test-code/read.js";
import { holdsOwnTests, isHelper } from "../../../code/test-files.js";
import type { Project } from "../../../disk/project.js";
import { Failure } from "../../../text/failure.js";
import { isWithin, relativeTo } from "../../../text/paths.js";
import type { Lock } from "../../locks/lock.js";
import { editLock, promiseNamed, wordingOf } from "../../locks/writer.js";
import { bindingsOf, type TestRef, testsOf } from "../../promises/bindings.js";
import { isOwnFile } from "../../promises/own-files.js";
import { lockOf, type Promised, type Subject, toStoredPath } from "../../promises/subject.js";
import { faultLinesOf, type PlacedFault, place, type WrittenFault } from "./faults.js";

const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, "\n");

export interface CheckedFault {
  /** A second fault with the same `file` and `find` takes the place of the first. */
  addTo(lock: Lock): Lock;
  warnings: string[];
}

export async function addFault(project: Project, subject: Subject, id: string, given: WrittenFault): Promise<string[]> {
  const promise = promiseNamed(subject, id);
  const { addTo, warnings } = await checkFault(project, subject, promise, given);
  await editLock(project, subject, addTo);
  const isBound = bindingsOf(subject, lockOf(project, subject)).of.has(promise);
  return [...warnings, ...(isBound ? [] : [`${promise.id} has no test yet, so nothing can catch this.`])];
}

/** Throws for a fault that cannot be kept, and writes nothing. `binding` are tests that are about to be bound. */
export async function checkFault(
  project: Project,
  subject: Subject,
  promise: Promised,
  given: WrittenFault,
  binding: readonly TestRef[] = [],
): Promise<CheckedFault> {
  const file = project.existingPath(given.file);
  const [find, replace] = [withLineFeeds(given.find), withLineFeeds(given.replace)];
  const text = project.readText(file);
  const refuse = (message: string, hint: string): Failure => new Failure("validation_error", message, hint);
  if (find === replace) throw refuse("find and replace are the same.", "Give the edit that would break the promise.");
  const fault = place(project, { file, find, replace });
  if (await isTest(project, subject, fault, binding))
    throw refuse(
      `${file} is a test or a spec there, and not the code.`,
      "Put the fault in the code that keeps the promise.",
    );
  if (fault.lost) throw refuse(fault.lost, "find has to occur once. Copy it from the file, with enough of its line.");

  const line = { fault: promise.key, ...wordingOf(subject, promise), in: toStoredPath(subject, file), find, replace };
  const addTo = (lock: Lock): Lock => {
    const replaced = (faultLinesOf(subject, lock).get(promise) ?? []).filter(
      (each) => each.in === line.in && each.find === find,
    );
    return { ...lock, fault: [...lock.fault.filter((each) => !replaced.includes(each)), line] };
  };
  const doubt = await doubtAbout(
    file,
    text,
    text.replace(find, () => replace),
  );
  return { addTo, warnings: doubt ? [doubt] : [] };
}

export async function dropFault(
  project: Project,
  subject: Subject,
  id: string,
  find: string,
  file?: string,
): Promise<string[]> {
  const promise = promiseNamed(subject, id);
  const stored = file && toStoredPath(subject, project.path(file));
  let dropped = false;
  await editLock(project, subject, (lock) => {
    const own = faultLinesOf(subject, lock).get(promise) ?? [];
    const named = own.filter((each) => each.find === withLineFeeds(find) && each.in === (stored ?? each.in));
    dropped = named.length > 0;
    return dropped ? { ...lock, fault: lock.fault.filter((each) => !named.includes(each)) } : undefined;
  });
  return dropped ? [] : [`${promise.id} has no written fault with that find.`];
}

async function isTest(
  project: Project,
  subject: Subject,
  { file, line = 0 }: PlacedFault,
  binding: readonly TestRef[],
): Promise<boolean> {
  const top = subject.folder ?? ".";
  if (isOwnFile(project, file) || isHelper(isWithin(file, top) ? relativeTo(top, file) : file)) return true;
  // Rust's tests and Python's doctests share a file with the code.
  const { tests = [], support = [] } = (await testCodeOf(project, file)) ?? {};
  const helpers = holdsOwnTests(file) ? support.filter(({ scope }) => scope[0] > 0) : [];
  const isBound = [...binding, ...testsOf(subject, lockOf(project, subject).bind)].some((test) => test.file === file);
  if (isBound && tests.length > 0 && !holdsOwnTests(file)) return true;
  const own = holdsOwnTests(file) ? [...tests.map(({ head }) => head), ...helpers] : [];
  return own.some(({ lines }) => lines[0] <= line && line <= lines[1]);
}

async function doubtAbout(file: string, before: string, after: string): Promise<string | undefined> {
  if (await breaksSyntax(file, before, after))
    return "With this edit the file does not parse. A fault that only stops the code from loading shows nothing.";
  if (!languageOf(file)) return undefined;
  const [was, is] = [await factsOfBytes(file, Buffer.from(before)), await factsOfBytes(file, Buffer.from(after))];
  return was.print === is.print ? "This edit changes only comments or layout, so no test can catch it." : undefined;
}
