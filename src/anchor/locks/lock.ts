import { LOCK_VERSION, type LockLines, lockLines } from "../../../schemas/lock.js";
import { requireHeap } from "../../disk/heap.js";
import { Failure } from "../../text/failure.js";
import { Groups } from "../../text/groups.js";
import { parseJson } from "../../text/json.js";
import { compareText } from "../../text/paths.js";

type Kind = keyof LockLines;

/** A lock's lines by kind. After a merge there may be several seals, and several lines for one file or promise. */
export type Lock = { [K in Kind]: LockLines[K][] } & {
  /** Comments, and lines of a kind that this version does not know. */
  other: string[];
};

/** The heap that a character of a lock takes once it is parsed. */
const CHARACTER_BYTES = 10;
const KINDS = Object.keys(lockLines) as Kind[];

export function emptyLock(): Lock {
  return {
    intentree_lock: [],
    seal: [],
    file: [],
    source: [],
    governs: [],
    slot: [],
    bind: [],
    accept: [],
    fault: [],
    archived: [],
    other: [],
  };
}

export function parseLock(text: string, path: string): Lock {
  requireHeap(path, text.length * CHARACTER_BYTES);
  const lock = emptyLock();
  const seen = new Set<string>([""]);
  for (const [at, line] of text
    .split("\n")
    .map((each) => each.trim())
    .entries()) {
    if (seen.has(line)) continue;
    seen.add(line);
    const fault = (reason: string, hint: string): Failure =>
      new Failure("parse_error", `${path}:${at + 1}: ${reason}`, hint, { path, line: at + 1, reason });
    if (/^([<=>|])\1{6}/.test(line))
      throw fault("A merge conflict is unresolved.", "Keep the lines of both sides, and remove the markers.");

    const value = line.startsWith("#")
      ? {}
      : line.startsWith("{")
        ? (parseJson(line) as Record<string, unknown> | undefined)
        : undefined;
    const kind = value && KINDS.find((each) => each in value);
    const parsed = kind && lockLines[kind].safeParse(value);
    if (!value || parsed?.error)
      throw fault("This is not a line of a lock.", "Restore the file from git, or remove that line.");
    if (kind) (lock[kind] as unknown[]).push(parsed?.data);
    else lock.other.push(line);

    if (kind === "intentree_lock" && Number(value.intentree_lock) > LOCK_VERSION) {
      throw new Failure("unsupported_version", `${path} was written by a later intentree.`, "Upgrade intentree.");
    }
  }
  return lock;
}

/** `slotOf` names the slot under which a promise's lines stand. */
export function printLock(lock: Lock, slotOf: (line: { id: string; wording: string }) => string): string {
  const sorted = (lines: object[]): string[] => [...new Set(lines.map((line) => JSON.stringify(line)))].sort();
  const slots = new Groups<string, object>(lock.slot.map(({ slot }) => [slot, []]));
  for (const line of [...lock.bind, ...lock.accept, ...lock.fault]) {
    const slot = slotOf({ id: String(line.bind ?? line.accept ?? line.fault), wording: line.wording });
    slots.add(slot, line);
  }
  // Only seals differ between the versions, so an earlier release can share a lock until it is sealed again.
  const version = Math.max(1, ...lock.seal.map((seal) => seal.version ?? 1));
  const lines = [
    JSON.stringify({ ...lock.intentree_lock[0], intentree_lock: version }),
    ...lock.other,
    ...[lock.governs, lock.archived, lock.seal, lock.source, lock.file].flatMap(sorted),
    ...[...slots]
      .sort(([a], [b]) => compareText(a, b))
      .flatMap(([slot, own]) => [JSON.stringify({ slot }), ...sorted(own)]),
  ];
  return `${lines.join("\n")}\n`;
}
