// How the specs of OpenSpec's changes, open or archived, stand to its main specs.

import type { Project } from "../disk/project.js";
import { decodeText } from "../text/encoding.js";
import { attempt, Failure } from "../text/failure.js";
import { compareText, nameOf } from "../text/paths.js";
import { loadTreeFile, SPEC_LIMIT } from "./files.js";
import { openspec } from "./formats/openspec.js";
import { alters, isArchive, placeOf, type SpecPlace } from "./formats/openspec-paths.js";
import { parseTreeFile } from "./parse.js";
import type { Outcome, TreeFile } from "./tree-file.js";

/** The spec of a change. */
export interface Delta extends SpecPlace {
  path: string;
  change: string;
  hasLock: boolean;
}

/** The open or the archived changes to a main spec. An archived one's name starts with its date, so the oldest is first. */
export function deltasOf(project: Project, path: string, which: "open" | "archived"): Delta[] {
  const main = placeOf(path);
  if (!main || main.change) return [];
  const all = project.once(`${which} deltas ${main.home}`, () => {
    const tops = project.isFolder(`${main.home}/changes`) ? project.list(`${main.home}/changes`).folders : [];
    const pending = tops.filter((folder) => isArchive(nameOf(folder)) === (which === "archived"));
    const deltas: Delta[] = [];
    for (let folder = pending.pop(); folder !== undefined; folder = pending.pop()) {
      const { files, folders } = project.list(folder);
      pending.push(...folders);
      for (const file of files) {
        const place = placeOf(file);
        if (place?.change)
          deltas.push({ ...place, change: place.change, path: file, hasLock: files.includes(`${file}.lock`) });
      }
    }
    return deltas.sort((a, b) => compareText(a.path, b.path));
  });
  return all.filter((delta) => alters(delta, main));
}

/** What a change does to each requirement. An archived one is no file of the tree, so it is read here. */
export function operationsOf(project: Project, { path }: Delta): Outcome[] {
  const read = (bytes: Buffer): Outcome[] => parseTreeFile(path, decodeText(bytes, path), "intent", openspec).outcomes;
  const outcomes = attempt(() => project.derive("delta", path, read, SPEC_LIMIT));
  return outcomes instanceof Failure ? [] : outcomes;
}

/** A spec's promises. A requirement that a change only renames demands what it does in the main spec. */
export function promisesOf(project: Project, { path, outcomes }: TreeFile): Outcome[] {
  if (!outcomes.some(({ operation }) => operation === "renamed")) return outcomes;
  const { home, capability } = placeOf(path) ?? {};
  const main = ["/spec.md", ".md", ".spec.md"]
    .map((end) => `${home}/specs/${capability}${end}`)
    .find((each) => project.isFile(each) && placeOf(each));
  const byId = new Map(main ? loadTreeFile(project, main).outcomes.map((each) => [each.id, each]) : []);
  return outcomes.map((each) => {
    const source = each.operation === "renamed" && (byId.get(each.was ?? "") ?? byId.get(each.id));
    return source ? { ...each, text: source.text, wording: source.wording } : each;
  });
}

/** The open change that modifies or removes a requirement of a main spec, if one does. */
export function changeReplacing(project: Project, path: string, id: string): string | undefined {
  const replaces = ({ id: own, was, operation }: Outcome): boolean =>
    (was ?? own) === id && (operation === "modified" || operation === "removed");
  return deltasOf(project, path, "open").find((delta) => operationsOf(project, delta).some(replaces))?.change;
}
