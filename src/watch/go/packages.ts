import picomatch from "picomatch";
import { realLocation } from "../../disk/links.js";
import type { Project } from "../../disk/project.js";
import { childOf, foldersDownTo, joinPath, nameOf, parentOf, toProjectPath } from "../../text/paths.js";
import { query } from "../query.js";
import type { Seen, Watched } from "../watcher.js";

/** The fields of `go list -json` that matter here. */
interface GoPackage {
  ImportPath: string;
  Name?: string;
  Dir?: string;
  Standard?: boolean;
  Imports?: string[];
  GoFiles?: string[];
  CgoFiles?: string[];
}

export interface Linked extends GoPackage {
  /** Its folder, if it is in the project. */
  folder?: string;
}

const COMPILED = /\.(?:[sS]|syso|c|cc|cpp|cxx|m|h|hh|hpp|hxx|f|F|f90|swig|swigcxx)$/;

/** The packages of these names, as the module in `folder` finds them. */
export async function listPackages(
  project: Project,
  run: Watched,
  folder: string,
  names: string[],
): Promise<Map<string, Linked>> {
  const output = await query(run, project.systemPath(folder), "go", ["list", "-e", "-json", "--", ...names]);
  const packages: GoPackage[] = JSON.parse(`[${(output ?? "").replace(/^\}\r?\n\{/gm, "},{")}]`);
  const place = ({ Dir }: GoPackage): string | undefined => Dir && toProjectPath(project.root, realLocation(Dir));
  return new Map(packages.map((each) => [each.ImportPath, { ...each, folder: place(each) }]));
}

/**
 * The Go files of a package under any build tags, as a Makefile may set tags that we never see. The go command passes
 * over names that start with `_` or `.`.
 */
export function sourcesOf(project: Project, folder: string, withTests: boolean): string[] {
  return project
    .listAll(folder)
    .files.filter((file) => /(?:^|\/)[^/_.][^/]*\.go$/.test(file) && (withTests || !file.endsWith("_test.go")));
}

/** Adds what the compiler took from a package's folder. A new file there would be compiled too. */
export function addPackage(project: Project, seen: Seen, folder: string, withTests: boolean): void {
  seen.listed.add(folder);
  for (const file of sourcesOf(project, folder, withTests)) seen.loaded.add(file);
  for (const file of project.listAll(folder).files) if (COMPILED.test(file)) seen.read.add(file);
}

/** For a test that can start programs: one may be the go command, which builds any package of the module. */
export async function addModule(project: Project, seen: Seen, module: string): Promise<void> {
  const folders = new Set((await project.walk()).filter((file) => file.endsWith(".go")).map(parentOf));
  for (const folder of folders) if (moduleOf(project, folder) === module) addPackage(project, seen, folder, false);
}

/** Adds the files that a `//go:embed` pattern takes, and the folders in which a new file could match it. */
export function addEmbedded(project: Project, seen: Seen, folder: string, pattern: string): void {
  let found = [folder];
  for (const part of pattern.split("/")) {
    if (!/[*?[\\]/.test(part)) found = found.map((each) => joinPath(each, part));
    else {
      const matches = picomatch(part, { dot: true, nobrace: true, noextglob: true, nonegate: true, posix: true });
      found = found
        .filter((each) => project.isFolder(each))
        .flatMap((each) => childrenOf(project, seen, each).filter((child) => matches(nameOf(child))));
    }
  }
  for (const path of found) {
    if (project.isFolder(path)) found.push(...childrenOf(project, seen, path));
    else seen[project.isFile(path) ? "read" : "probed"].add(path);
  }
}

function childrenOf(project: Project, seen: Seen, folder: string): string[] {
  seen.listed.add(folder);
  const { files, folders } = project.listAll(folder);
  return [...files, ...folders];
}

export function moduleOf(project: Project, folder: string): string {
  return foldersDownTo(folder).findLast((each) => project.isFile(childOf(each, "go.mod"))) ?? ".";
}
