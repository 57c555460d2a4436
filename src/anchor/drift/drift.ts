import type { DriftState, LockLines } from "../../../schemas/lock.js";
import type { FileFacts } from "../../code/facts.js";
import type { Project } from "../../disk/project.js";
import { Groups } from "../../text/groups.js";
import type { Lock } from "../locks/lock.js";
import { fromStoredPath, type Subject } from "../promises/subject.js";
import { needsReview } from "./reviewable.js";
import { followsTests, type ReviewedState, reviewedState } from "./reviewed-state.js";
import { firstVersionLeftOut, isAsSealed, type SealedFile } from "./sealed-files.js";
import { sealedSymbols } from "./sealed-symbols.js";
import { hasSealedTests } from "./sealed-tests.js";

export interface Change {
  kind: "symbol" | "file" | "outcome" | "text" | "ancestor" | "source" | "tests";
  change: "added" | "removed" | "changed";
  name: string;
  /** The file of a symbol. */
  path?: string;
  /** Why a file cannot be read, and what to do. It counts as changed, since nothing shows that it is not. */
  unreadable?: string;
}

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
  for (const line of lock.file) {
    const path = fromStoredPath(subject, line.file);
    sealed.add(path, line);
  }
  const isFirstVersion = lock.seal.every((seal) => seal.version === undefined);
  const released = [...sealed.keys()].filter((path) => !now.files.has(path) && !now.unreadable.has(path));
  // Where the files follow from the tests, binding or writing one more test is no change to the code. It is one when
  // the same bound tests have left some code for other code, as when a re-export is pointed elsewhere.
  const countsNewFiles =
    !followsTests(subject, lock) || (released.length > 0 && lock.seal.every((seal) => seal.tests === now.tests));

  const changes = [...now.unreadable].map(([name, { message, hint }]): Change[] => [
    { kind: "file", change: "changed", name, unreadable: `${message} ${hint}` },
  ]);
  let sameTests: boolean | undefined;
  for (const [path, facts] of now.files) {
    const lines = sealed.get(path) ?? [];
    const fits = (bodiesApart: boolean): boolean =>
      lines.some((line) => isAsSealed(project, path, facts, line, bodiesApart));
    if (lines.length > 0 ? fits(false) : !countsNewFiles || (isFirstVersion && firstVersionLeftOut(path))) continue;
    const isInBodies = allProven && fits(true);
    if (isInBodies) sameTests ??= await hasSealedTests(project, subject, lock);
    if (!isInBodies || !sameTests) changes.push(await fileChanges(project, subject, path, lines[0], facts));
  }
  if (sameTests === false) changes.push([{ kind: "tests", change: "changed", name: "bound to it" }]);
  for (const path of released) {
    // A file that is still there has passed to a deeper spec, unchanged as far as this one is concerned.
    if (project.isFile(path) || (isFirstVersion && !needsReview(project, path))) continue;
    changes.push(await fileChanges(project, subject, path, sealed.get(path)?.[0], undefined));
  }
  return changes.flat();
}

async function fileChanges(
  project: Project,
  subject: Subject,
  path: string,
  before: SealedFile | undefined,
  after: FileFacts | undefined,
): Promise<Change[]> {
  const file: Change = { kind: "file", change: changeOf(!!before, !!after), name: path };
  const known = before ? await sealedSymbols(project, subject, path, before) : {};
  if (!known) return [file];
  const [was, is] = [new Map(Object.entries(known)), new Map(Object.entries(after?.symbols ?? {}))];
  const symbols = [...new Set([...was.keys(), ...is.keys()])]
    .filter((name) => !was.has(name) || !is.get(name)?.startsWith(was.get(name) ?? ""))
    .map((name): Change => ({ kind: "symbol", change: changeOf(was.has(name), is.has(name)), name, path }));
  return before && after && symbols.length > 0 ? symbols : [file, ...symbols];
}

function changeOf(was: boolean, is: boolean): Change["change"] {
  if (was && is) return "changed";
  return is ? "added" : "removed";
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
    return [{ kind: "source", change: changeOf(sealed.length > 0, print !== "absent"), name }];
  });
}

/** A few changes, in words. */
export function describeChanges(changes: readonly Change[], most = 3): string {
  const described = changes
    .slice(0, most)
    .map(
      ({ kind, change, name, unreadable }) =>
        `${kind === "text" ? "its text" : `${kind} ${name}`} ${unreadable ? "unreadable" : change}`,
    );
  return described.join(", ") + (changes.length > most ? `, and ${changes.length - most} more` : "");
}
