// Whether a test only follows code that has moved or was renamed.
import { isSource } from "../../code/facts.js";
import { filesDeclaring } from "../../code/re-exports.js";
import type { Piece, Used } from "../../code/test-code/model.js";
import { isHelper } from "../../code/test-files.js";
import type { Project } from "../../disk/project.js";
import type { Past } from "../../git/past.js";
import type { Sides } from "./change.js";

/** Whether a name that is imported from other modules than before leads to the same declaration, which may have moved. */
export async function isSameName(
  { past, present }: Sides,
  { piece }: Used,
  before: string[],
  after: string[],
): Promise<boolean> {
  const [name] = piece.names;
  if (!piece.imported || name === undefined || piece.names.length > 1) return false;
  const homesIn = async (project: Project, modules: string[]): Promise<string[]> => {
    const homes: string[] = [];
    for (const file of modules)
      if (project.isFile(file)) homes.push(...(await filesDeclaring(project, file, name, new Set([name]))));
    return [...new Set(homes)];
  };
  const [was, is] = [await homesIn(past, before), await homesIn(present, after)];
  const [left, come] = [was.filter((file) => !is.includes(file)), is.filter((file) => !was.includes(file))];
  if (was.length === 0 || is.length === 0 || (come.some(isHelper) && !left.some(isHelper))) return false;
  const isStillThere = (await homesIn(present, left)).some((file) => left.includes(file));
  return !isStillThere && !(await homesIn(past, come)).some((file) => come.includes(file));
}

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
