import type { LockLines } from "../../../schemas/lock.js";
import { Groups } from "../../text/groups.js";
import type { Lock } from "../locks/lock.js";
import { pairByLikeness } from "./similarity.js";
import { fromStoredPath, type Promised, type Subject } from "./subject.js";

type BindLine = LockLines["bind"];

export interface TestRef {
  file: string;
  /** Absent for the whole file. */
  name?: string;
}

export interface Bindings {
  /** The lock's lines for each promise. One whose wording differs was bound before a rewording. */
  of: Map<Promised, BindLine[]>;
  /** Lines whose promise is gone. */
  orphans: BindLine[];
}

export function parseTestRef(text: string): TestRef {
  const split = text.indexOf("::");
  const name = split < 0 ? "" : text.slice(split + 2).trim();
  return { file: (split < 0 ? text : text.slice(0, split)).trim(), name: name || undefined };
}

export function printTestRef({ file, name }: TestRef): string {
  return name === undefined ? file : `${file}::${name}`;
}

export function testsOf(subject: Subject, lines: readonly BindLine[]): TestRef[] {
  return [...new Set(lines.flatMap((line) => line.tests))].map((test) => {
    const { file, name } = parseTestRef(test);
    return { file: fromStoredPath(subject, file), name };
  });
}

export function slotOf(subject: Subject, id: string, wording: string): string {
  return subject.stableIds ? id : wording;
}

/** Finds the promise that a line of the lock was written for, if its wording is unchanged, wherever it stands now. */
export function promiseFinder({ promises, spec }: Subject): (id: string, wording: string) => Promised | undefined {
  const byKey = new Map(promises.map((promise) => [promise.key, promise]));
  const byWording = new Map(promises.map((promise) => [promise.wording, promise]));
  return (id, wording) => {
    const inPlace = byKey.get(id);
    // Features never trade ids, and may well share a placeholder text.
    return inPlace?.wording === wording ? inPlace : spec && byWording.get(wording);
  };
}

/** The note of each promise that is an accepted deviation. */
export function acceptancesOf(subject: Subject, lock: Lock): Map<Promised | undefined, string> {
  const find = lock.accept.length > 0 ? promiseFinder(subject) : undefined;
  return new Map(lock.accept.map((line) => [find?.(line.accept, line.wording), line.note]));
}

export function bindingsOf(subject: Subject, lock: Lock): Bindings {
  const of = new Groups<Promised, BindLine>();
  if (lock.bind.length === 0) return { of, orphans: [] };
  const give = (promise: Promised, line: BindLine): void => void of.add(promise, line);
  const find = promiseFinder(subject);
  const left = new Set<BindLine>();
  for (const line of lock.bind) {
    const promise = find(line.bind, line.wording);
    if (promise) give(promise, line);
    else left.add(line);
  }
  for (const [line, promise] of left.size > 0 ? rewordings(subject, lock, [...left], of) : []) {
    give(promise, line);
    left.delete(line);
  }
  return { of, orphans: [...left] };
}

/** Pairs lines whose wording is gone with the promises that took their place. */
function rewordings(subject: Subject, lock: Lock, lines: BindLine[], bound: Bindings["of"]): Map<BindLine, Promised> {
  // An outcome that has a slot was there before, and so is nobody's new wording.
  const slots = new Set(lock.slot.map(({ slot }) => slot));
  const free = new Set(
    subject.promises.filter((promise) => !bound.has(promise) && (subject.stableIds || !slots.has(promise.wording))),
  );
  const pairs = new Map<BindLine, Promised>();
  const pair = (line: BindLine, promise: Promised | undefined): void => {
    if (promise && !pairs.has(line) && free.delete(promise)) pairs.set(line, promise);
  };
  const sameKind = (line: BindLine, promise: Promised): boolean => line.bind[0] === promise.key[0];

  if (!subject.stableIds) for (const [line, promise] of pairByLikeness(lines, [...free])) pair(line, promise);
  const byKey = new Map([...free].map((promise) => [promise.key, promise]));
  for (const line of lines) pair(line, byKey.get(line.bind));
  // Where the author gave no id, a rewording can change it.
  const unnamed = [...free].filter((promise) => promise.unnamed && !slots.has(promise.key));
  for (const [line, promise] of pairByLikeness(lines, unnamed)) pair(line, promise);

  const [line, ...moreLines] = lines.filter((each) => !pairs.has(each));
  const [promise, ...morePromises] = line && !subject.stableIds ? [...free].filter((each) => sameKind(line, each)) : [];
  if (line && moreLines.length === 0 && morePromises.length === 0) pair(line, promise);
  return pairs;
}
