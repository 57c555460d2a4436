import { isWithin, joinPath } from "../text/paths.js";
import type { Word } from "./command-line.js";
import type { Folder } from "./folder.js";
import type { Chosen } from "./runner.js";

/**
 * The arguments that tell a runner where its tests are. Nothing if one of them cannot be told without the shell, or
 * names single tests. `takesValue` matches the flags whose value may look like such a path.
 */
export function pathsGiven(words: readonly Word[], takesValue: RegExp, folder: Folder): Word[] | undefined {
  const free = words.filter(({ text }, at) => !text.startsWith("-") && !takesValue.test(words[at - 1]?.text ?? ""));
  if (free.some(({ text }) => /[$`*?[]|::|:\d+$/.test(text))) return undefined;
  return free.filter(({ text }) => folder.has(text) || folder.hasFolder(text));
}

export function isBelow({ file }: Chosen, paths: readonly string[]): boolean {
  return paths.some((path) => isWithin(file, joinPath(path)));
}

/** A path that no program takes for a flag. */
export function asArgument({ file }: Chosen): string {
  return /^[-@]/.test(file) ? `./${file}` : file;
}
