/** What the system says of a file or folder. Times are in milliseconds. */
export interface FileStat {
  folder: boolean;
  size: number;
  modified: number;
  /** When content or metadata last changed. Unlike `modified`, no program can set it back. */
  changed: number;
  inode: number;
  executable?: boolean;
  /** The path is a link, and all the rest is said of what it leads to. */
  linked?: boolean;
}

/** What is at a path. `unusable` is no file or folder: a dangling link, or a pipe, a read of which may never return. */
export type Entry = FileStat | "missing" | "unusable" | "outside";

export function sameStamp(a: Pick<FileStat, "size" | "modified" | "changed" | "inode">, b: FileStat): boolean {
  return a.changed === b.changed && a.modified === b.modified && a.size === b.size && a.inode === b.inode;
}

/**
 * Whether any later write is sure to change the stamp. A file written just before `now` can be written again within
 * the same tick of the file system's clock, so its stamp proves nothing yet. Whole seconds betray a coarse clock.
 */
export function isSettled(stat: FileStat, now: number): boolean {
  const tick = stat.changed % 1000 === 0 || stat.modified % 1000 === 0 ? 2500 : 100;
  // A `modified` far in the future was set by a program, and a write would replace it.
  return now - stat.changed > tick && Math.abs(now - stat.modified) > tick;
}
