// The sets of files that a result is assumed to depend on.

import { isSource } from "../../../code/facts.js";
import { isPackageDir } from "../../../code/manifests.js";
import type { Project } from "../../../disk/project.js";
import { filesNamed } from "../../../disk/walk/expand.js";
import { fixedPart, pathMatcher } from "../../../disk/walk/globs.js";
import type { Listing } from "../../../disk/walk/listing.js";
import { loadConfig } from "../../../project/config.js";
import { attempt } from "../../../text/failure.js";
import { isWithin, joinPath, parentOf, withSlashes } from "../../../text/paths.js";
import { isAmongFixtures, isOutputFolder, isQuietFile, isQuietFolder, isToolOutput } from "./quiet.js";

export interface FileSet {
  files: string[];
  /** Those that were listed. */
  folders: string[];
  /** The linked folders that were followed. What lies behind one is named by way of the link. */
  links: string[];
}

/** A package's own files: not the quiet ones, nor those of a package within it, unless that is a test's fixture. */
export function filesOfPackage(project: Project, top: string): Promise<FileSet> {
  return project.once(`inputs:package:${top}`, async () => {
    const isOwn = (folder: string): boolean =>
      !isQuietFolder(project, folder) && (!isPackageDir(project, folder) || isAmongFixtures(folder));
    const set = await walk(project, top, { ignored: false, enter: isOwn });
    return { ...set, files: set.files.filter((path) => !isQuietFile(project, path)) };
  });
}

/** Whether a test may read a package's file without importing it: it is no source, or it is a fixture. */
export function isData(path: string): boolean {
  return !isSource(path) || /(^|\/)(__)?(fixtures?|test[_-]?data|golden)(__)?\//.test(path);
}

/** All that is in and below a folder, be it prose or ignored by git, but for the output of tools. */
export async function filesOfFolder(project: Project, top: string): Promise<FileSet> {
  const set = await walk(project, top, { ignored: true, enter: (folder) => !isOutputFolder(project, folder) });
  return isToolOutput(project, top) ? set : { ...set, files: set.files.filter((path) => !isToolOutput(project, path)) };
}

/** What the globs under `depends_on` name. */
export function namedByConfig(project: Project): Promise<FileSet> {
  return project.once("inputs:depends-on", async () => {
    const all: FileSet = { files: [], folders: [], links: [] };
    for (const given of loadConfig(project).config.depends_on.filter((glob) => !glob.startsWith("!"))) {
      const glob = joinPath(withSlashes(given)).replace(/^\//, "");
      const list = lister(project, all, { ignored: true, enter: (folder) => !isOutputFolder(project, folder) });
      const files = await filesNamed(project, glob, list);
      // What tools made for themselves counts only where the glob starts in it.
      const isMeant = isToolOutput(project, project.isFile(glob) ? glob : fixedPart(glob));
      all.files = all.files.concat(files.filter((path) => isMeant || !isToolOutput(project, path)).sort());
    }
    return all;
  });
}

/** Tells the files that a `!glob` under `depends_on` takes out. Nothing if there is no such glob. */
export function takenOutByConfig(project: Project): ((path: string) => boolean) | undefined {
  const globs = loadConfig(project).config.depends_on.filter((glob) => glob.startsWith("!"));
  return globs.length > 0 ? pathMatcher(globs.map((glob) => glob.slice(1))) : undefined;
}

/** Where a path leads once its links are followed. Nothing if that is outside the project. */
export function realPath(project: Project, path: string): string | undefined {
  const real = attempt(() => project.path(path));
  return typeof real === "string" ? real : undefined;
}

interface Way {
  /** Whether git-ignored files count. */
  ignored: boolean;
  enter(folder: string): boolean;
}

async function walk(project: Project, top: string, way: Way): Promise<FileSet> {
  const set: FileSet = { files: [], folders: [], links: [] };
  if (project.isFolder(top)) set.files = await filesNamed(project, top, lister(project, set, way));
  return set;
}

/** Lists folders with the linked ones among them, each of which is followed once, and notes in `set` where it has been. */
function lister(project: Project, set: FileSet, { ignored, enter }: Way): (folder: string) => Listing {
  const followed = new Set<string>();
  return (folder) => {
    if (project.isFolder(folder)) set.folders.push(folder);
    const listing = ignored ? project.listAll(folder) : project.list(folder);
    const folders = listing.folders.filter(enter);
    for (const link of project.contents(folder)?.links ?? []) {
      if (!project.isFolder(link) || !enter(link) || (!ignored && project.isIgnored(link))) continue;
      set.links.push(link);
      const real = realPath(project, link);
      if (real === undefined || followed.has(real) || isWithin(link, real)) continue;
      followed.add(real);
      folders.push(link);
    }
    return { files: listing.files, folders };
  };
}

export function isInBuildFolder(path: string): boolean {
  return /(^|\/)(dist([-.]\w+)?|build|out)\//.test(path);
}

/** As `project.isIgnored`, for one file after another: it asks once for each folder. */
export function isIgnoredFile(project: Project, path: string): boolean {
  const folder = parentOf(path);
  const kept = project.once(`inputs:kept:${folder}`, () => {
    if (project.isIgnored(folder)) return new Set<string>();
    const { files } = project.list(folder);
    return files.length === project.listAll(folder).files.length ? "all" : new Set(files);
  });
  return kept !== "all" && !kept.has(path);
}
