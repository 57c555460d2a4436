import { Groups } from "../text/groups.js";
import { childOf, compareText, relativeTo } from "../text/paths.js";

/** What the JSON of a listed file holds besides its path, when it has a type and a format. */
const ENTRY_BYTES = 46;

interface Folded {
  files: string[];
  folders: { path: string; count: number }[];
}

/**
 * Fits a tree's paths into about `budget` bytes, opening the shallowest folders first. Each path is either listed or
 * counted in exactly one folder.
 */
export function foldPaths(paths: string[], budget: number): Folded {
  const cost = (path: string): number => Buffer.byteLength(JSON.stringify(path)) + ENTRY_BYTES;
  const files: string[] = [];
  const folders: Folded["folders"] = [];
  const pending: [string, string[]][] = [[".", paths]];
  let used = cost(".");
  for (const [folder, members] of pending) {
    const own: string[] = [];
    const children = new Groups<string, string>();
    for (const path of members) {
      const [name = "", ...deeper] = relativeTo(folder, path).split("/");
      const child = childOf(folder, name);
      if (deeper.length === 0) own.push(path);
      else children.add(child, path);
    }
    const opened = [...own, ...children.keys()].reduce((sum, path) => sum + cost(path), used - cost(folder));
    if (opened > budget) {
      folders.push({ path: folder, count: members.length });
    } else {
      used = opened;
      files.push(...own);
      pending.push(...children);
    }
  }
  return { files: files.sort(), folders: folders.sort((a, b) => compareText(a.path, b.path)) };
}
