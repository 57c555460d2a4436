import { type Dirent, readdirSync, statSync } from "node:fs";
import { isTransient } from "./atomic.js";
import { systemCode } from "./errors.js";
import { ignoreRulesIn } from "./ignore-rules.js";
import { childOf, foldersDownTo, nameOf, parentOf } from "./paths.js";
import type { Reader } from "./reader.js";
import { repositoryAt } from "./repository.js";
import { type FileStat, isSettled, sameStamp } from "./stamp.js";

/** A folder's direct children, as sorted project paths. Linked folders are left out, so no walk can loop. */
export interface Listing {
  files: readonly string[];
  folders: readonly string[];
}

interface Remembered extends Listing {
  stat: FileStat;
  hasIgnoreFile: boolean;
  rulesKey: string;
}

const NEVER_WALKED = new Set(["node_modules", ".git", "__pycache__", ".pytest_cache", ".venv", ".aide-local"]);
const EMPTY: Listing = { files: [], folders: [] };

/** A folder's stamp changes when a child is added, removed or renamed, so its listing can outlive the call. */
const remembered = new Map<string, Map<string, Remembered>>();

/** The children that git would not ignore. */
export function listFolder(reader: Reader, folder: string): Listing {
  const stat = reader.stat(folder);
  if (!stat?.folder) return EMPTY;
  const listings = remembered.get(reader.root) ?? new Map<string, Remembered>();
  const known = listings.get(folder);
  if (known && sameStamp(known.stat, stat)) {
    if (ignoreRulesIn(reader, folder, known.hasIgnoreFile).key === known.rulesKey) return known;
  }

  const all = listEverything(reader, folder);
  const hasIgnoreFile = all.files.includes(childOf(folder, ".gitignore"));
  const rules = ignoreRulesIn(reader, folder, hasIgnoreFile);
  const listing: Remembered = {
    files: all.files.filter((path) => !rules.ignores(path)),
    folders: all.folders.filter((path) => !isNeverWalked(path) && !rules.ignores(`${path}/`)),
    stat,
    hasIgnoreFile,
    rulesKey: rules.key,
  };
  const lasts = isSettled(stat, reader.startedAt) && !unreadableFolders(reader).has(folder);
  if (lasts) remembered.set(reader.root, listings.set(folder, listing));
  return listing;
}

/** All the children, ignored or not. */
export function listEverything(reader: Reader, folder: string): Listing {
  if (!reader.isFolder(folder)) return EMPTY;
  const files: string[] = [];
  const folders: string[] = [];
  for (const entry of entriesOf(reader, folder)) {
    if (isTransient(entry.name)) continue;
    const path = childOf(folder, entry.name);
    if (entry.isDirectory()) folders.push(path);
    else if (entry.isFile() || (entry.isSymbolicLink() && !leadsToFolder(reader, path))) files.push(path);
  }
  return { files: files.sort(), folders: folders.sort() };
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

function entriesOf(reader: Reader, folder: string): Dirent[] {
  try {
    const entries = readdirSync(reader.systemPath(folder), { withFileTypes: true });
    // A worktree kept inside the project is a second copy of it. A submodule is part of it.
    const nested = folder !== "." && entries.some((entry) => entry.name === ".git");
    const repository = nested ? repositoryAt(reader.systemPath(folder)) : undefined;
    return repository && repository.gitDir !== repository.commonDir ? [] : entries;
  } catch (error) {
    if (systemCode(error) !== "ENOENT") unreadableFolders(reader).add(folder);
    return [];
  }
}

function leadsToFolder(reader: Reader, path: string): boolean {
  try {
    return statSync(reader.systemPath(path)).isDirectory();
  } catch {
    return false;
  }
}
