// The changes as a reviewer reads them. One edit to a test that several promises share is listed once.
import { Groups } from "../../text/groups.js";
import { count, excerpt } from "../../text/phrases.js";
import type { ChangeKind, PromiseChange } from "./change.js";
import { markedLines } from "./lines.js";

export interface Listed {
  change: ChangeKind;
  weakens: boolean;
  message: string;
  /** Whose change it is. The last may only count the rest. */
  owners: { name: string; text?: string }[];
  /** Its texts before and after, each line behind `-`, `+` or a space. */
  lines: string[];
}

const MAX_OWNERS = 4;
const MAX_LINES = 40;
const TEXT_LENGTH = 140;
/** A short test is shown whole. */
const CONTEXT = 4;

export function listChanges(changes: readonly PromiseChange[]): Listed[] {
  const groups = new Groups<string, PromiseChange>();
  for (const each of changes) {
    const isEdit = each.change === "test-changed" && each.before !== undefined;
    const key = JSON.stringify([each.change, each.weakens, isEdit ? each.path : each.message, each.before, each.after]);
    groups.add(key, each);
  }
  return [...groups.values()].map((group) => {
    const { change, weakens, message, path, before, after } = group[0] as PromiseChange;
    const tests = new Set(group.map((each) => each.message)).size;
    const owners = group.map((each) => ({ name: ownerOf(each), text: each.text && excerpt(each.text, TEXT_LENGTH) }));
    // The message of a binding names its test already.
    const lines = change === "bound" || change === "unbound" ? [] : markedLines({ before, after }, CONTEXT);
    return {
      change,
      weakens,
      message: tests > 1 ? `One edit to ${path} changes the tests of ${count(group.length, "binding")}.` : message,
      owners: firstOf(owners, MAX_OWNERS, (rest) => ({ name: `and ${count(rest, "other")}`, text: undefined })),
      lines: firstOf(lines, MAX_LINES, (rest) => ` … and ${count(rest, "more line")}`),
    };
  });
}

export function ownerOf({ spec, promise }: PromiseChange): string {
  return promise === undefined ? spec : `${spec} ${promise}`;
}

/** As in "2 changes weaken promises, and 1 does not." */
export function summarize(changes: readonly PromiseChange[]): string {
  const weakening = changes.filter(({ weakens }) => weakens).length;
  const others = changes.length - weakening;
  if (weakening === 0)
    return others === 0 ? "No promise changed." : `Nothing weakens a promise, in ${count(others, "change")}.`;
  const rest = others === 0 ? "" : `, and ${others} ${others === 1 ? "does" : "do"} not`;
  return `${count(weakening, "change weakens", "changes weaken")} promises${rest}.`;
}

function firstOf<T>(all: T[], most: number, more: (rest: number) => T): T[] {
  return all.length > most + 1 ? [...all.slice(0, most), more(all.length - most)] : all;
}
