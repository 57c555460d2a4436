import picomatch from "picomatch";
import { isWithin, joinPath, withSlashes } from "../../text/paths.js";

/**
 * Matches project paths against paths and globs. Each pattern is first tried as a plain path, with all below it,
 * so a folder named `[slug]` or `(beta)` needs no escape.
 */
export function pathMatcher(patterns: readonly string[]): (path: string) => boolean {
  const plain = patterns.map((pattern) => joinPath(withSlashes(pattern)).replace(/^\//, ""));
  const globs = plain.filter(isGlob).map(escaped);
  const matchesGlob = globs.length > 0 ? picomatch(globs, { dot: true, noextglob: true }) : () => false;
  return (path) => plain.some((pattern) => isWithin(path, pattern)) || matchesGlob(path);
}

/** Brackets and parentheses are ordinary in folder names, so only `*`, `?` and braces make a glob. */
export function isGlob(pattern: string): boolean {
  return /[*?{]/.test(pattern);
}

export function escaped(glob: string): string {
  return glob.replace(/[()[\]]/g, "\\$&");
}

/** The folder in which a glob starts. A plain path is its own. */
export function fixedPart(pattern: string): string {
  const parts = pattern.split("/");
  const first = parts.findIndex(isGlob);
  return first < 0 ? pattern : parts.slice(0, first).join("/") || ".";
}
