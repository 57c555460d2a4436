// The files that paths and globs name. fast-glob sees the disk only through the project's listings, so that it stays in
// the root, keeps to the ignore rules, and works on an earlier commit too.
import type { FileSystemAdapter } from "fast-glob";
import { Failure } from "../../text/failure.js";
import { nameOf, parentOf, toProjectPath } from "../../text/paths.js";
import type { Project } from "../project.js";
import { escaped, isGlob } from "./globs.js";
import type { Listing } from "./listing.js";

/** fast-glob writes out every pattern that braces stand for. */
const MAX_PATTERNS = 1000;

type Lister = (folder: string) => Listing;

/** The sorted files that paths and globs name. With `ignored`, git-ignored files count, as test reports usually are. */
export async function expandGlobs(
  project: Project,
  patterns: readonly string[],
  options: { ignored?: boolean } = {},
): Promise<string[]> {
  const listAll: Lister = (folder) => {
    const { files, folders } = project.listAll(folder);
    return { files, folders: folders.filter((child) => !["node_modules", ".git"].includes(nameOf(child))) };
  };
  const list: Lister = options.ignored ? listAll : (folder) => project.list(folder);
  const found = new Set<string>();
  for (const pattern of patterns)
    for (const file of await filesNamed(project, project.path(pattern), list)) found.add(file);
  return [...found].sort();
}

/** A file, all that is below a folder, or what a glob matches, in the folders as `list` shows them. */
export async function filesNamed(project: Project, pattern: string, list: Lister): Promise<string[]> {
  if (project.isFile(pattern)) return [pattern];
  if (!project.isFolder(pattern) && isGlob(pattern)) return matches(project, pattern, list);
  const files: string[] = [];
  const folders = [pattern];
  for (const folder of folders) {
    const listing = list(folder);
    for (const file of listing.files) files.push(file);
    for (const child of listing.folders) folders.push(child);
    await project.tick("Listing files", files.length);
  }
  return files;
}

async function matches(project: Project, glob: string, list: Lister): Promise<string[]> {
  if (!(patternsIn(glob) <= MAX_PATTERNS)) {
    const message = `The braces in ${glob} stand for more than ${MAX_PATTERNS} patterns.`;
    throw new Failure("too_large", message, "Use * in place of some of them.");
  }
  const listing = async (system: string): Promise<Listing> => {
    await project.tick("Listing files");
    const folder = toProjectPath(project.root, system);
    return folder === undefined ? { files: [], folders: [] } : list(folder);
  };
  const readdir = async (system: string): Promise<object[]> => {
    const { files, folders } = await listing(system);
    return [...files.map((path) => entryOf(path, false)), ...folders.map((path) => entryOf(path, true))];
  };
  // Braces can leave a pattern that is a plain path. One that is no listed file passes for a folder, and so is left out.
  const lstat = async (system: string): Promise<object> => {
    const path = toProjectPath(project.root, system);
    return entryOf(system, path === undefined || !list(parentOf(path)).files.includes(path));
  };
  const fs = {
    readdir: (path: string, _options: object, done: Done) => answer(readdir(path), done),
    lstat: (path: string, done: Done) => answer(lstat(path), done),
  } as unknown as FileSystemAdapter;
  const { default: fastGlob } = await import("fast-glob");
  return fastGlob(escaped(glob), { cwd: project.root, fs, dot: true, extglob: false, concurrency: 1 });
}

/** No fewer than braces make of a glob, as in `{a,b}` and `{1..3}`. */
function patternsIn(glob: string): number {
  const sizes = glob
    .split("{")
    .slice(1)
    .map((rest) => {
      const [, from = "", to] = /^(-?\w+)\.\.(-?\w+)/.exec(rest) ?? [];
      if (to === undefined) return rest.split(",").length;
      return Math.abs(Number(to) - Number(from) || to.charCodeAt(0) - from.charCodeAt(0)) + 1;
    });
  return sizes.reduce((product, size) => product * size, 1);
}

type Done = (error: unknown, value?: object) => void;

function answer(value: Promise<object>, done: Done): void {
  value.then((found) => done(null, found), done);
}

const no = (): boolean => false;

function entryOf(path: string, isFolder: boolean): object {
  const others = { isSymbolicLink: no, isBlockDevice: no, isCharacterDevice: no, isFIFO: no, isSocket: no };
  return { name: nameOf(path), isFile: () => !isFolder, isDirectory: () => isFolder, ...others };
}
