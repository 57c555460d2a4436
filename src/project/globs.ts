import picomatch from "picomatch";
import { isWithin, joinPath, nameOf, withSlashes } from "./paths.js";
import type { Project } from "./project.js";

/**
 * Matches project paths against paths and globs. Each pattern is first tried as a plain path, with all below it,
 * so a folder named `[slug]` or `(beta)` needs no escape.
 */
export function pathMatcher(patterns: readonly string[]): (path: string) => boolean {
  const plain = patterns.map((pattern) => joinPath(withSlashes(pattern)).replace(/^\//, ""));
  const globs = plain.filter(isGlob).map((glob) => glob.replace(/[()[\]]/g, "\\$&"));
  const matchesGlob = globs.length > 0 ? picomatch(globs, { dot: true, noextglob: true }) : () => false;
  return (path) => plain.some((pattern) => isWithin(path, pattern)) || matchesGlob(path);
}

/** Brackets and parentheses are ordinary in folder names, so only `*`, `?` and braces make a glob. */
export function isGlob(pattern: string): boolean {
  return /[*?{]/.test(pattern);
}

/** The sorted files that paths and globs name. With `ignored`, git-ignored files count, as test reports usually are. */
export async function expandGlobs(
  project: Project,
  patterns: readonly string[],
  options: { ignored?: boolean } = {},
): Promise<string[]> {
  const found = new Set<string>();
  for (const given of patterns) {
    const pattern = project.path(given);
    if (project.isFile(pattern)) {
      found.add(pattern);
      continue;
    }
    const parts = pattern.split("/");
    const firstGlob = project.isFolder(pattern) ? -1 : parts.findIndex(isGlob);
    const base = firstGlob < 0 ? pattern : parts.slice(0, firstGlob).join("/") || ".";
    const depth = firstGlob < 0 || pattern.includes("**") ? Number.POSITIVE_INFINITY : parts.length;
    const enter = (folder: string): boolean => folder.split("/").length < depth;
    const files = options.ignored ? await walkAll(project, base, enter) : await project.walk(base, enter);
    for (const file of files.filter(pathMatcher([pattern]))) found.add(file);
  }
  return [...found].sort();
}

async function walkAll(project: Project, under: string, enter: (folder: string) => boolean): Promise<string[]> {
  const files: string[] = [];
  const folders = [under];
  for (const folder of folders) {
    const listing = project.listAll(folder);
    for (const file of listing.files) files.push(file);
    for (const child of listing.folders) {
      if (nameOf(child) !== "node_modules" && nameOf(child) !== ".git" && enter(child)) folders.push(child);
    }
    await project.tick("Listing files", files.length);
  }
  return files;
}
