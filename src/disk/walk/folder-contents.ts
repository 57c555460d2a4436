// A folder's stamp changes when a child is added, removed or renamed, so what it holds can be kept across calls.
import { type Dirent, readdirSync } from "node:fs";
import { systemCode } from "../../text/failure.js";
import { shortHash } from "../../text/hash.js";
import { childOf } from "../../text/paths.js";
import { repositoryAt } from "../checkout/repository.js";
import { type FileStat, isSettled, sameStamp } from "../stamp.js";
import { isTransient } from "../write/atomic.js";

/** A folder's direct children, as sorted project paths. */
export interface FolderContents {
  files: readonly string[];
  folders: readonly string[];
  links: readonly string[];
  stat: FileStat;
  unreadable: boolean;
  /** A hash of the names and kinds of its children. */
  print?: string;
  /** Every name in it, in lower case and between slashes. Absent where a search would cost more than asking the system. */
  names?: string;
}

const MAX_SEARCHED = 200;
const NONE: readonly string[] = [];

/** The folders of one root. */
export class KnownFolders {
  private static readonly byRoot = new Map<string, KnownFolders>();
  private readonly known = new Map<string, FolderContents>();

  static of(root: string): KnownFolders {
    const folders = KnownFolders.byRoot.get(root) ?? new KnownFolders();
    KnownFolders.byRoot.set(root, folders);
    return folders;
  }

  /** The same object for as long as the folder is unchanged. `now` is a time from before `stat` was taken. */
  contents(folder: string, systemPath: string, stat: FileStat, now: number): FolderContents {
    const known = this.current(folder, stat);
    if (known) return known;
    const contents = readContents(folder, systemPath, stat);
    if (isSettled(stat, now) && !contents.unreadable) this.known.set(folder, contents);
    return contents;
  }

  /** Whether a name is sure to be absent. File systems differ on case and Unicode forms, so only ASCII is judged. */
  lacks(folder: string, stat: FileStat, name: string): boolean {
    const names = this.current(folder, stat)?.names;
    return names !== undefined && !names.includes(`/${name.toLowerCase()}/`) && /^[\w.-]*\w$/.test(name);
  }

  private current(folder: string, stat: FileStat): FolderContents | undefined {
    const known = this.known.get(folder);
    return known && sameStamp(known.stat, stat) ? known : undefined;
  }
}

function readContents(folder: string, systemPath: string, stat: FileStat): FolderContents {
  const all = entriesOf(systemPath);
  // A worktree kept inside the project is a second copy of it. A submodule is part of it.
  const repository = folder !== "." && all?.some((entry) => entry.name === ".git") && repositoryAt(systemPath);
  const entries = repository && repository.gitDir !== repository.commonDir ? [] : (all ?? []);
  const paths = (wanted: (entry: Dirent) => boolean): readonly string[] => {
    const found = entries.filter((entry) => wanted(entry) && !isTransient(entry.name));
    return found.length > 0 ? found.map((entry) => childOf(folder, entry.name)).sort() : NONE;
  };
  const files = paths((entry) => entry.isFile());
  const folders = paths((entry) => entry.isDirectory());
  const links = paths((entry) => entry.isSymbolicLink());
  const names = all && ["", ...all.map((entry) => entry.name), ""].join("/");
  return {
    files,
    folders,
    links,
    stat,
    unreadable: !all,
    print: names && shortHash([names, files.length, ...folders, "", ...links].join("\0")),
    names: all && all.length <= MAX_SEARCHED ? names?.toLowerCase() : undefined,
  };
}

function entriesOf(systemPath: string): Dirent[] | undefined {
  try {
    return readdirSync(systemPath, { withFileTypes: true });
  } catch (error) {
    return systemCode(error) === "ENOENT" ? [] : undefined;
  }
}
