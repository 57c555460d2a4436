import type { DriftState, LockLines } from "../../../schemas/lock.js";
import type { Project } from "../../disk/project.js";
import { Groups } from "../../text/groups.js";
import { compareText } from "../../text/paths.js";
import { type Change, differences } from "../../tree/drift.js";
import type { Lock } from "../locks/lock.js";
import { fromStoredPath, type Subject } from "../promises/subject.js";
import { needsReview } from "./reviewable.js";
import { followsTests, type ReviewedState, reviewedState } from "./reviewed-state.js";
import { firstVersionLeftOut, isAsSealed, type SealedFile } from "./sealed-files.js";
import { type Symbols, sealedSymbols } from "./sealed-symbols.js";
import { hasSealedTests } from "./sealed-tests.js";

export interface Drift {
  state: DriftState;
  changes: Change[];
  /** What the last seal said. */
  note?: string;
}

/** What has changed since the seal. After a merge there can be two seals, and what either of them saw is reviewed. */
export async function driftOf(project: Project, subject: Subject, lock: Lock, allProven: boolean): Promise<Drift> {
  if (lock.seal.length === 0) return { state: "unsealed", changes: [] };
  const now = await reviewedState(project, subject, lock);
  const code = await codeChanges(project, subject, lock, now, allProven);
  // A spec that cannot be read has not lost its outcomes. It could be read when it was sealed, so its text has changed.
  const unreadable: Change[] | undefined = subject.spec?.frontmatter.fault && [
    { kind: "text", change: "changed", name: subject.name },
  ];
  const spec = unreadable ?? fewest(lock.seal.map((seal) => specChanges(subject, seal)));
  const above = [...fewest(lock.seal.map((seal) => ancestorChanges(now, seal))), ...sourceChanges(now, lock)];

  let state: DriftState = above.length > 0 ? "ancestor-changed" : "in-sync";
  if (code.length > 0) state = spec.length > 0 ? "both-changed" : "code-changed";
  else if (spec.length > 0) state = "spec-changed";
  return { state, changes: [...spec, ...code, ...above], note: lock.seal[0]?.seal || undefined };
}

function fewest(alternatives: Change[][]): Change[] {
  return alternatives.reduce((best, changes) => (changes.length < best.length ? changes : best));
}

async function codeChanges(
  project: Project,
  subject: Subject,
  lock: Lock,
  now: ReviewedState,
  allProven: boolean,
): Promise<Change[]> {
  const sealed = new Groups<string, SealedFile>();
  for (const line of lock.file) sealed.add(fromStoredPath(subject, line.file), line);
  const isFirstVersion = lock.seal.every((seal) => seal.version === undefined);
  const fits = (path: string, bodiesApart: boolean): boolean => {
    const facts = now.files.get(path);
    return !!facts && !!sealed.get(path)?.some((line) => isAsSealed(project, path, facts, line, bodiesApart));
  };
  const files = differences("file", sealed, now.files, (_lines, _facts, path) => fits(path, false));
  const released = files.filter(({ change, name }) => change === "removed" && !now.unreadable.has(name));
  // Where the files follow from the tests, binding or writing one more test is no change to the code. It is one when
  // the same bound tests have left some code for other code, as when a re-export is pointed elsewhere.
  const countsNewFiles =
    !followsTests(subject, lock) || (released.length > 0 && lock.seal.every((seal) => seal.tests === now.tests));

  const changes = [...now.unreadable].map(
    ([name, { message, hint }]): Change => ({
      kind: "file",
      change: "changed",
      name,
      unreadable: `${message} ${hint}`,
    }),
  );
  const add = async (file: Change): Promise<void> => {
    const [line] = sealed.get(file.name) ?? [];
    const before = line ? await sealedSymbols(project, subject, file.name, line) : {};
    for (const change of bySymbol(file, before, now.files.get(file.name)?.symbols)) changes.push(change);
  };
  let sameTests: boolean | undefined;
  for (const file of files.filter(({ change }) => change !== "removed").sort((a, b) => compareText(a.name, b.name))) {
    if (file.change === "added" && (!countsNewFiles || (isFirstVersion && firstVersionLeftOut(file.name)))) continue;
    const isInBodies = allProven && fits(file.name, true);
    if (isInBodies) sameTests ??= await hasSealedTests(project, subject, lock);
    if (!isInBodies || !sameTests) await add(file);
  }
  if (sameTests === false) changes.push({ kind: "tests", change: "changed", name: "bound to it" });
  for (const file of released) {
    // A file that is still there has passed to a deeper spec, unchanged as far as this one is concerned.
    if (!project.isFile(file.name) && (!isFirstVersion || needsReview(project, file.name))) await add(file);
  }
  return changes;
}

/** A change to a file, told by its symbols where those of the seal are known. */
function bySymbol(file: Change, before: Symbols | undefined, after: Symbols = {}): Change[] {
  if (!before) return [file];
  const [was, is] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  // A seal keeps only the start of each hash.
  const changed = differences("symbol", was, is, (start, hash) => hash.startsWith(start));
  const symbols = changed.map((symbol) => ({ ...symbol, path: file.name }));
  return file.change === "changed" && symbols.length > 0 ? symbols : [file, ...symbols];
}

/** Promises are compared by wording, so that reordering them is no change. */
function specChanges({ promises, spec }: Subject, seal: LockLines["seal"]): Change[] {
  const identity = (key: string, wording: string): string => (spec ? wording : key + wording);
  const sealed = Object.entries(seal.promises);
  const was = new Set(sealed.map(([key, wording]) => identity(key, wording)));
  const is = new Set(promises.map(({ key, wording }) => identity(key, wording)));
  const gone = new Set(sealed.filter(([key, wording]) => !is.has(identity(key, wording))).map(([key]) => key));

  const changes: Change[] = [];
  for (const { id, key, wording } of promises) {
    if (!was.has(identity(key, wording)))
      changes.push({ kind: "outcome", change: gone.delete(key) ? "changed" : "added", name: id });
  }
  for (const key of gone) changes.push({ kind: "outcome", change: "removed", name: key });
  if (spec && spec.prose !== seal.prose) changes.push({ kind: "text", change: "changed", name: spec.path });
  return changes;
}

function ancestorChanges({ ancestors }: ReviewedState, seal: LockLines["seal"]): Change[] {
  const differing = [...ancestors].filter(([, hash]) => !seal.ancestors.includes(hash));
  const change = ancestors.size > seal.ancestors.length ? "added" : "changed";
  const changes = differing.map(([name]): Change => ({ kind: "ancestor", change, name }));
  return ancestors.size < seal.ancestors.length
    ? [...changes, { kind: "ancestor", change: "removed", name: "a spec above" }]
    : changes;
}

function sourceChanges({ sources }: ReviewedState, lock: Lock): Change[] {
  return [...sources].flatMap(([name, print]): Change[] => {
    const sealed = lock.source.filter((line) => line.source === name);
    if (sealed.some((line) => line.print === print)) return [];
    if (print === "absent") return [{ kind: "source", change: "removed", name }];
    return [{ kind: "source", change: sealed.length > 0 ? "changed" : "added", name }];
  });
}
