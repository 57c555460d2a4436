// Written faults: the edits that a promise's tests must catch.
import type { LockLines } from "../../../../schemas/lock.js";
import type { Project } from "../../../disk/project.js";
import { attempt } from "../../../text/failure.js";
import { count, excerpt } from "../../../text/phrases.js";
import type { Lock } from "../../locks/lock.js";
import { bindingsOf } from "../../promises/bindings.js";
import { fromStoredPath, type Promised, type Subject } from "../../promises/subject.js";

type FaultLine = LockLines["fault"];

export interface WrittenFault {
  file: string;
  find: string;
  replace: string;
}

/** A written fault, as the code is now. */
export interface PlacedFault extends WrittenFault {
  line?: number;
  /** Why it cannot be applied. */
  lost?: string;
}

const EDIT_LENGTH = 100;

/** The lock's faults for each promise. They follow it through a rewording, as its bindings do. */
export function faultLinesOf(subject: Subject, lock: Lock): Map<Promised, FaultLine[]> {
  const byPromise = new Map<Promised, FaultLine[]>();
  if (lock.fault.length === 0) return byPromise;
  const idOf = (key: string, wording: string): string => (subject.spec ? wording : `${key} ${wording}`);
  const claims = new Map(lock.bind.map((line) => [idOf(line.bind, line.wording), line]));
  for (const { fault, wording, text } of lock.fault) {
    if (!claims.has(idOf(fault, wording))) claims.set(idOf(fault, wording), { bind: fault, wording, text, tests: [] });
  }
  for (const [promise, lines] of bindingsOf(subject, { ...lock, bind: [...claims.values()] }).of) {
    const ids = new Set(lines.map((line) => idOf(line.bind, line.wording)));
    const own = lock.fault.filter((line) => ids.has(idOf(line.fault, line.wording)));
    if (own.length > 0) byPromise.set(promise, own);
  }
  return byPromise;
}

export function faultsIn(subject: Subject, lines: readonly FaultLine[] = []): WrittenFault[] {
  return lines.map(({ in: stored, find, replace }) => ({ file: fromStoredPath(subject, stored), find, replace }));
}

export function place(project: Project, fault: WrittenFault): PlacedFault {
  const { file, find } = fault;
  const text = project.isFile(file) ? attempt(() => project.readText(file)) : undefined;
  if (typeof text !== "string") return { ...fault, lost: text?.message ?? `${file} is gone.` };
  const at = text.indexOf(find);
  if (at < 0) return { ...fault, lost: `${file} does not hold ${quoted(find)}.` };
  if (text.includes(find, at + 1))
    return {
      ...fault,
      lost: `${file} holds ${quoted(find)} ${count(Math.max(text.split(find).length - 1, 2), "time")}.`,
    };
  return { ...fault, line: text.slice(0, at).split("\n").length };
}

/** The edit, on one line. */
export function describeFault({ find, replace }: WrittenFault): string {
  return replace.trim() === "" ? `${quoted(find)} is removed` : `${quoted(find)} becomes ${quoted(replace)}`;
}

function quoted(text: string): string {
  return `\`${excerpt(text, EDIT_LENGTH)}\``;
}
