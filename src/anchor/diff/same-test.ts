// Whether two versions of a test say the same.

import { EVERY_NAME, type Used } from "../../code/test-code/model.js";
import { modulesOf } from "../../code/test-code/reach.js";
import { Groups } from "../../text/groups.js";
import type { BoundCode } from "../promises/bound-code.js";
import type { Sides } from "./change.js";
import { followsRename, isSameName } from "./renames.js";

export interface Difference {
  /** `extended`: statements were added after the old ones, and nothing else changed. */
  kind: "none" | "extended" | "changed";
  /** What differs, on each side. The test itself comes first. */
  before: Used[];
  after: Used[];
}

export async function differenceOf(sides: Sides, was: BoundCode, is: BoundCode): Promise<Difference> {
  const own = ({ file, head, statements }: BoundCode): Used[] =>
    [...(head ? [head] : []), ...statements].map((piece) => ({ file, piece }));
  const [old, now] = [own(was), own(is)];
  let isKept = old.length <= now.length;
  for (const [at, piece] of old.entries()) isKept &&= await isSame(sides, piece, now[at] as Used);
  const used = new Set([EVERY_NAME, ...old.flatMap(({ piece }) => piece.names)]);
  isKept &&= !now.slice(old.length).some(({ piece }) => piece.declares?.some((name) => used.has(name)));

  const count = was.statements.length;
  const [uses, usesNow] = [await was.uses(count), await is.uses(isKept ? count : is.statements.length)];
  const flipped = { ...sides, flipped: true };
  const before = [...(await lacking(sides, uses, usesNow)), ...(await lacking(sides, was.expected, is.expected))];
  const after = await lacking(flipped, usesNow, uses);
  const isChanged = !isKept || before.length + after.length > 0;
  const isExtended = now.length > old.length;
  if (isChanged) after.push(...(await lacking(flipped, is.expected, was.expected)));
  const itself = (pieces: Used[]): Used[] => (isKept && !isExtended ? [] : pieces.slice(0, 1));
  // Imports come and go with the code that needs them, and are worth reading only where they are all that changed.
  const onlyImports = isKept && [...before, ...after].every(({ piece }) => piece.imported);
  const shown = (pieces: Used[]): Used[] => pieces.filter(({ piece }) => onlyImports || !piece.imported);
  return {
    kind: isChanged ? "changed" : isExtended ? "extended" : "none",
    before: [...itself(old), ...shown(before)],
    after: [...itself(now), ...shown(after)],
  };
}

/** Those of `wanted` that have no equal among `others`. `wanted` is of the past, unless `flipped`. */
async function lacking(sides: Sides & { flipped?: boolean }, wanted: Used[], others: Used[]): Promise<Used[]> {
  const byPrint = new Groups<string, Used>();
  const keyOf = ({ piece }: Used): string => piece.qualified?.print ?? piece.print;
  for (const other of others) byPrint.add(keyOf(other), other);
  const absent: Used[] = [];
  for (const each of wanted) {
    const candidates = byPrint.get(keyOf(each)) ?? [];
    let found = -1;
    for (let at = 0; at < candidates.length && found < 0; at++) {
      const other = candidates[at] as Used;
      if (await (sides.flipped ? isSame(sides, other, each) : isSame(sides, each, other))) found = at;
    }
    if (found < 0) absent.push(each);
    // It makes no difference how many files import a thing.
    else if (!each.piece.imported) candidates.splice(found, 1);
  }
  return absent;
}

/** An import that follows a module to its new place is the same import. One that turns to other code is not. */
async function isSame({ past, present }: Sides, was: Used, is: Used): Promise<boolean> {
  if (was.piece.print !== is.piece.print && !followsRename(past, was.piece, is.piece)) return false;
  const isWrittenAlike = was.piece.from === is.piece.from;
  if (isWrittenAlike && (was.file === is.file || !was.piece.from)) return true;
  const [before, after] = [await modulesOf(past, was), await modulesOf(present, is)];
  if (before.length === 0 || after.length === 0) return isWrittenAlike && before.length === after.length;
  if (await isSameName({ past, present }, was, before, after)) return true;
  const isGone = (file: string): boolean => past.changes.get(file) === "removed";
  const isNew = (file: string): boolean => past.changes.get(file) === "added";
  return (
    before.every((file) => after.includes(file) || isGone(file)) &&
    after.every((file) => before.includes(file) || isNew(file))
  );
}
