import { statSync } from "node:fs";
import { foldersDownTo, nameOf, parentOf } from "../../text/paths.js";
import type { Reader } from "../reader.js";
import { ignoreRulesIn } from "./ignore-rules.js";

/** A folder's direct children, as sorted project paths. Linked folders are left out, so no walk can loop. */
export interface Listing {
  files: readonly string[];
  folders: readonly string[];
}

const NEVER_WALKED = new Set(["node_modules", ".git", "__pycache__", ".pytest_cache", ".venv", ".aide-local"]);
const EMPTY: Listing = { files: [], folders: [] };

/** Matching ignore rules is slow, so its result lasts as long as the folder's contents and the rules do. */
const filtered = new WeakMap<Listing, Listing & { rulesKey: string }>();

/** The children that git would not ignore. */
export function listFolder(reader: Reader, folder: string): Listing {
  const all = listEverything(reader, folder);
  if (all === EMPTY) return all;
  const rules = ignoreRulesIn(reader, folder);
  const known = filtered.get(all);
  if (known?.rulesKey === rules.key) return known;
  // In a linked worktree or a submodule, `.git` is a file.
  const files = all.files.filter((path) => nameOf(path) !== ".git" && !rules.ignores(path));
  const listing = {
    files: files.length < all.files.length ? files : all.files,
    folders: all.folders.filter((path) => !isNeverWalked(path) && !rules.ignores(`${path}/`)),
    rulesKey: rules.key,
  };
  filtered.set(all, listing);
  return listing;
}

/** All the children, ignored or not. */
export function listEverything(reader: Reader, folder: string): Listing {
  const contents = reader.contents(folder);
  if (contents?.unreadable) unreadableFolders(reader).add(folder);
  if (!contents?.links.length) return contents ?? EMPTY;
  // What a link leads to can change with no change to its folder, so this lasts for the call only.
  return reader.once(`with links ${folder}`, () => {
    const linked = contents.links.filter((path) => !leadsToFolder(reader, path));
    return { files: [...contents.files, ...linked].sort(), folders: contents.folders };
  });
}

/** Whether a walk from the root would pass over this path. */
export function isIgnored(reader: Reader, path: string): boolean {
  if (path === ".") return false;
  if (foldersDownTo(path).some(isNeverWalked)) return true;
  return ignoreRulesIn(reader, parentOf(path)).ignores(reader.isFolder(path) ? `${path}/` : path);
}

/** The folders that this call has tried to list, and was refused. They count as empty. */
export function unreadableFolders(reader: Reader): Set<string> {
  return reader.once("unreadable-folders", () => new Set());
}

function isNeverWalked(folder: string): boolean {
  return NEVER_WALKED.has(nameOf(folder)) || /(^|\/)\.aide\/(local|archive)$/.test(folder);
}

function leadsToFolder(reader: Reader, path: string): boolean {
  if (!reader.leadsOutside(path)) return reader.isFolder(path);
  try {
    return statSync(reader.systemPath(path)).isDirectory();
  } catch {
    return false;
  }
}
