// What happens to one target, given its file and the install record. Nothing here touches the disk.
import type { InstallRecord, Resolution } from "../../schemas/install.js";
import { mergeEdits, tidy } from "../text/merge.js";
import type { Mode } from "./setup.js";
import type { Obsolete, Target, Tracked } from "./targets/target.js";

/** How a target stands before anything is done. */
export type Status = "matches" | "differs" | "missing" | "customized" | "conflict" | "malformed" | "obsolete";

/** What applying does to it. */
export type Result =
  "matches" | "created" | "updated" | "merged" | "customized" | "conflict" | "removed" | "malformed" | "skipped";

export interface Decision {
  status: Status;
  result: Result;
  /** The file's new text; null removes it. */
  after?: string | null;
  /** The text that is lost was not ours, so it is saved first. */
  backup?: boolean;
  /** The text to merge from next time; null forgets the target. */
  base?: string | null;
  note?: string;
}

export interface Situation {
  mode: Mode;
  record: InstallRecord | undefined;
  bundleHash: string;
  resolve?: Resolution;
  /** The caller named this one file, so `replace` reaches edits that are in no conflict. */
  named?: boolean;
}

const MATCHES: Decision = { status: "matches", result: "matches" };
const CUSTOMIZED: Decision = { status: "customized", result: "customized" };

export function decide(target: Target, file: string | undefined, situation: Situation): Decision {
  switch (target.kind) {
    case "tracked":
      return decideTracked(target, file, situation);
    case "obsolete":
      return decideObsolete(target, file, situation);
    case "manual":
      return target.done ? MATCHES : { status: "missing", result: "skipped", note: target.note };
    case "version":
      if (!situation.record) return { status: "missing", result: "created" };
      return situation.record.bundle === situation.bundleHash ? MATCHES : { status: "differs", result: "updated" };
    case "addition": {
      const after = target.add(file);
      if (after === undefined || after === file) return MATCHES;
      return { status: "missing", result: "created", after, note: target.note };
    }
  }
}

function decideTracked(target: Tracked, file: string | undefined, situation: Situation): Decision {
  const { mode, record, resolve, named } = situation;
  const theirs = tidy(target.content);
  const put = (content: string): string => target.region.write(file ?? target.preamble ?? "", content);
  const found = file === undefined ? undefined : target.region.read(file);
  if (file === undefined || found === undefined) {
    return { status: "missing", result: "created", after: put(theirs), base: theirs, note: target.note };
  }
  const ours = tidy(found);
  if (ours === theirs) return { ...MATCHES, base: theirs };

  const base = record?.bases[target.key];
  const replace = (status: Status, note?: string): Decision => {
    return { status, result: "updated", after: put(theirs), base: theirs, backup: ours !== base, note };
  };
  if (mode === "init") {
    // With the original's entry in place, none of what init installs would reach this server.
    if (target.region.isInherited?.(file))
      return replace("missing", "Takes over from the original server, with a backup.");
    return base === theirs ? CUSTOMIZED : { status: "differs", result: "customized" };
  }
  if (ours === base) return replace("differs", target.note);
  if (named && resolve === "replace") return replace(base === theirs ? "customized" : "differs");
  if (base === theirs) return CUSTOMIZED;

  const keep = (status: Status): Decision => ({ status, result: "customized", base: theirs });
  if (base === undefined) {
    return resolve === "keep" ? keep("differs") : replace("differs", "Of unknown origin: replaced with a backup.");
  }
  const merged = target.mergeable === false ? undefined : mergeEdits(base, ours, theirs);
  if (merged !== undefined) {
    const note = `Your edits are kept.${target.note ? `\n${target.note}` : ""}`;
    return { status: "differs", result: "merged", after: put(merged), base: theirs, note };
  }
  if (resolve) return resolve === "keep" ? keep("conflict") : replace("conflict");
  return { status: "conflict", result: "conflict", note: "You and the bundle changed the same lines." };
}

function decideObsolete(target: Obsolete, file: string | undefined, situation: Situation): Decision {
  const base = situation.record?.bases[target.path];
  const removed: Decision = { status: "obsolete", result: "removed", after: null, base: null };
  if (file === undefined || tidy(file) === base) return removed;
  if (situation.resolve === "keep") return { status: "obsolete", result: "customized", base: null };
  if (situation.resolve === "replace" && (situation.named || base === undefined)) return { ...removed, backup: true };
  const note =
    base === undefined ? "From the original server, and perhaps edited, so it stays." : "Edited, so it stays.";
  return { status: "obsolete", result: "customized", note };
}
