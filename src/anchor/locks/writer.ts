// What every edit of a lock shares.
import { type LockLines, READING } from "../../../schemas/lock.js";
import { findRepository } from "../../disk/checkout/repository.js";
import type { Project } from "../../disk/project.js";
import { Failure } from "../../text/failure.js";
import { nameOf } from "../../text/paths.js";
import { excerpt } from "../../text/phrases.js";
import { bindingsOf, slotOf } from "../promises/bindings.js";
import { asItStands, LOCK_LIMIT, type Promised, presentLockPath, type Subject } from "../promises/subject.js";
import { faultLinesOf } from "../proof/strength/faults.js";
import { emptyLock, type Lock, parseLock, printLock } from "./lock.js";

/** How much of a promise's text the lock keeps. Where ids shift, it must be enough to recognise a rewording by. */
const TEXT_LENGTH = { stableIds: 80, shiftingIds: 160 };

export async function editLock(
  project: Project,
  subject: Subject,
  edit: (lock: Lock) => Lock | undefined,
): Promise<void> {
  const { lockPath } = subject;
  const rewrite = (text: string | undefined): string | undefined => {
    const stored = text === undefined ? emptyLock() : parseLock(text, lockPath);
    const lock = edit(withFaultsInPlace(subject, asItStands(project, subject, stored)));
    if (!lock) return undefined;
    // A reworded promise gets no slot until it is bound again, or it could no longer be told from one that was always there.
    const { of } = bindingsOf(subject, lock);
    const settled = subject.promises.filter((promise) =>
      (of.get(promise) ?? []).every((line) => line.wording === promise.wording),
    );
    const slot = settled.map(({ key, wording }) => ({ slot: slotOf(subject, key, wording) }));
    return printLock({ ...lock, slot }, ({ id, wording }) => slotOf(subject, id, wording));
  };

  const present = presentLockPath(project, subject);
  const text = present && project.readText(present, LOCK_LIMIT);
  // Even taking the lock touches the module's folder, which would look like a removed file to a later `record`.
  const rewritten = rewrite(text);
  if (present === lockPath ? rewritten === text || !rewritten : !present && !rewritten) return;
  if (!present) await mergeLocksByUnion(project, lockPath);
  else if (present !== lockPath) await project.move(present, lockPath);
  await project.update(lockPath, rewrite, { limit: LOCK_LIMIT });
}

/** A fault needs no confirming when its promise is reworded, so it takes the new words before the lock forgets the old. */
function withFaultsInPlace(subject: Subject, lock: Lock): Lock {
  const owners = new Map(
    [...faultLinesOf(subject, lock)].flatMap(([promise, lines]) => lines.map((line) => [line, promise] as const)),
  );
  const fault = lock.fault.map((line) => {
    const promise = owners.get(line);
    return promise && promise.wording !== line.wording
      ? { ...line, fault: promise.key, ...wordingOf(subject, promise) }
      : line;
  });
  return { ...lock, fault };
}

/** Slots let two branches edit one lock. When both create it, only git's union merge avoids a conflict. */
async function mergeLocksByUnion(project: Project, lockPath: string): Promise<void> {
  if (!findRepository(project.root) || project.leadsOutside(".gitattributes")) return;
  const line = `${lockPath.endsWith(".aide.lock") ? "*.aide.lock" : nameOf(lockPath)} merge=union`;
  const lacks = (text = ""): boolean => !text.split("\n").includes(line);
  if (!lacks(project.readTextIfAny(".gitattributes"))) return;
  await project.update(".gitattributes", (text = "") =>
    lacks(text) ? `${text}${/(^|\n)$/.test(text) ? "" : "\n"}${line}\n` : undefined,
  );
}

export function requireReadable({ spec }: Subject): void {
  const fault = spec?.frontmatter.fault;
  if (fault)
    throw new Failure("parse_error", `${spec.path}:${fault.line}: ${fault.message}`, "Correct the spec first.");
}

export function promiseNamed(subject: Subject, given: string): Promised {
  requireReadable(subject);
  const id = given.trim().replace(/^(outcomes\.|requirement:\s*)/i, "");
  const { promises } = subject;
  const found =
    promises.find((each) => each.id === id || each.key === id) ??
    promises.find((each) => each.id.toLowerCase() === id.toLowerCase());
  if (found) return found;
  const hint =
    promises.length > 0
      ? `Its promises are ${promises
          .slice(0, 30)
          .map((each) => each.id)
          .join(", ")}.`
      : "It has no promises yet.";
  throw new Failure("not_found", `${subject.name} has no promise ${given}.`, hint);
}

export function wordingOf(
  { stableIds, spec }: Subject,
  { wording, text }: Promised,
): Pick<LockLines["bind"], "wording" | "text" | "reading"> {
  const length = stableIds ? TEXT_LENGTH.stableIds : TEXT_LENGTH.shiftingIds;
  return { wording, text: excerpt(text, length), ...(spec && spec.format !== "aide" && { reading: READING }) };
}
