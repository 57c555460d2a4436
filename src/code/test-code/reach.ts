// What a test uses: in its own file, and in the helpers of tests that this imports. The code under test is no part of it.

import type { Project } from "../../disk/project.js";
import { Groups } from "../../text/groups.js";
import { isWithin, parentOf, relativeTo } from "../../text/paths.js";
import { isSource } from "../facts.js";
import { importsOf } from "../imports.js";
import { languageOf } from "../languages.js";
import { holdsOwnTests, isHelper } from "../test-files.js";
import { type Piece, type Support, type Used, WHOLE_FILE } from "./model.js";
import { offersTo } from "./offers.js";
import { testCodeOf } from "./read.js";

interface Place {
  file: string;
  /** The test's place in it. */
  at: number;
  /** The folder of the code under test, which may itself stand in one named `test`. */
  top?: string;
}

/** What some pieces of a test use. */
export async function usedBy(
  project: Project,
  { file, at, top = "." }: Place,
  pieces: readonly Piece[],
): Promise<Used[]> {
  const reached = new Map<Piece, Used>(pieces.map((piece) => [piece, { file, piece }]));
  const opened = new Set<string>();
  // A name is asked for in the file that uses it, and of every helper. An import answers only in its own file.
  const asked = new Set<string>();
  const waiting = new Groups<string, Used>();
  const inFile = (path: string, name: string): string => `${path} ${name}`;
  const isAid = (path: string): boolean => isHelper(isWithin(path, top) ? relativeTo(top, path) : path);

  const open = async (path: string): Promise<void> => {
    if (opened.has(path)) return;
    opened.add(path);
    const isOwn = path === file;
    const serves = ({ scope: [first, last], test }: Support): boolean => {
      if (last === WHOLE_FILE[1]) return isOwn ? test !== at && !holdsOwnTests(path) : true;
      return isOwn && first <= at && at <= last && test !== at;
    };
    // Unless the files share one set of names, a helper's name may follow that of its module, and a dot.
    const isOfPackage = languageOf(path)?.importStyle?.sharesNamesIn === "folder" && parentOf(path) === parentOf(file);
    const shared = (name: string): string[] => (isOfPackage ? [name] : isOwn ? [] : [name, `.${name}`]);
    for (const piece of (await testCodeOf(project, path))?.support.filter(serves) ?? []) {
      const used = { file: path, piece };
      const keys = piece.declares?.flatMap((name) => [inFile(path, name), ...(piece.imported ? [] : shared(name))]);
      if (!keys || keys.some((key) => asked.has(key))) reached.set(piece, used);
      else for (const key of keys) waiting.add(key, used);
    }
    if (!holdsOwnTests(path)) await openHelpers((await importsOf(project, path)).implicit);
  };
  const openHelpers = async (paths: readonly string[]): Promise<void> => {
    for (const path of paths) if (isSource(path) && isAid(path)) await open(path);
  };

  await open(file);
  const offered = await offersTo(project, file);
  // Another folder may have a class of the same name as the test's own.
  const ownClasses = new Set((await testCodeOf(project, file))?.offers?.map(({ owner }) => owner));
  // A helper that only the file's other tests name is loaded all the same.
  for (const used of await tamperingIn(project, file)) if (isAid(used.file)) reached.set(used.piece, used);
  for (const used of reached.values()) {
    const places = languageOf(used.file)?.testStyle.seesTestFile?.(used.file) ? [used.file, file] : [used.file];
    for (const key of used.piece.names.flatMap((name) => [name, ...places.map((path) => inFile(path, name))])) {
      if (asked.has(key)) continue;
      asked.add(key);
      for (const next of waiting.get(key) ?? []) reached.set(next.piece, next);
      for (const { needs = key, ...next } of offered.get(key) ?? []) {
        if (ownClasses.has(needs)) continue;
        if (asked.has(needs)) reached.set(next.piece, next);
        else waiting.add(needs, next);
      }
    }
    if (used.piece.from) await openHelpers(await modulesOf(project, used));
  }
  return [...reached.values()].slice(pieces.length);
}

function tamperingIn(project: Project, test: string): Promise<Used[]> {
  return project.once(`tampering ${test}`, async () => {
    const found: Used[] = [];
    for (const file of holdsOwnTests(test) ? [] : await helpersOf(project, test)) {
      for (const piece of (await testCodeOf(project, file))?.support ?? [])
        if (piece.tampers && piece.scope[1] === WHOLE_FILE[1]) found.push({ file, piece });
    }
    return found;
  });
}

/** Every helper that a test file leads to. */
export async function helpersOf(project: Project, file: string): Promise<string[]> {
  const reached = new Set([file]);
  for (const path of reached) {
    const { imports, implicit } = await importsOf(project, path);
    for (const next of [...implicit, ...imports.flatMap(({ files }) => files)])
      if (isSource(next) && isHelper(next)) reached.add(next);
  }
  return [...reached].slice(1);
}

/** The project's files that a piece imports. */
export async function modulesOf(project: Project, { file, piece: { lines } }: Used): Promise<string[]> {
  const { imports } = await importsOf(project, file);
  return imports.flatMap(({ line, files }) => (lines[0] <= line && line <= lines[1] ? files : []));
}
