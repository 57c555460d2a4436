// Whether a test's statement differs only in the names of modules that were renamed.
import { isSource } from "../../code/facts.js";
import type { Piece } from "../../code/test-code/model.js";
import type { Past } from "../../git/past.js";

export function followsRename(past: Past, { qualified: was }: Piece, { qualified: is }: Piece): boolean {
  if (!was || was.print !== is?.print) return false;
  return was.names.every((name, at) => isRenamed(past, name.split("."), is.names[at]?.split(".") ?? []));
}

/** The parts that went must be those of a file that went, and the parts that came those of a new file. */
function isRenamed(past: Past, was: string[], is: string[]): boolean {
  if (was.join() === is.join()) return true;
  const [dropped, gained] = [was.filter((part) => !is.includes(part)), is.filter((part) => !was.includes(part))];
  const fits = (change: string, own: string[], all: string[]): boolean =>
    modulesThatWere(past, change).some(
      (parts) => own.every((part) => parts.includes(part)) && all.some((part) => parts.includes(part)),
    );
  return dropped.length + gained.length > 0 && fits("removed", dropped, was) && fits("added", gained, is);
}

/** The folders and the stem of each file. */
function modulesThatWere(past: Past, change: string): string[][] {
  return past.once(`modules ${change}`, () =>
    [...past.changes].flatMap(([path, each]) =>
      each === change && isSource(path) ? [path.replace(/\.\w+$/, "").split("/")] : [],
    ),
  );
}
