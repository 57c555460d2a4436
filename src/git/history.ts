// What both readers of a repository answer. Paths are project paths, wherever the root lies in the repository.

import { MEGABYTE } from "../disk/reader.js";
import { Failure } from "../text/failure.js";

export const LARGEST_BLOB = 8 * MEGABYTE;
export const HASHED_IN_MEMORY = 64 * MEGABYTE;
export const MODES = { file: "100644", program: "100755", link: "120000", submodule: "160000" } as const;

export interface Entry {
  mode: string;
  oid: string;
}

export interface Tracked extends Entry {
  /** Whether the file is known to be as this entry says, with no look at the disk. */
  vouched: boolean;
  /** Whether a sparse checkout may have left the file out. */
  optional: boolean;
}

export interface Checkout {
  tracked: ReadonlyMap<string, Tracked>;
  /** Less what git ignores. A repository inside this one is one path. */
  untracked: string[];
}

export interface History {
  /** The commit that is checked out. Nothing before the first commit. */
  head(): Promise<string | undefined>;
  /** The commit that a revision names, if any. */
  resolve(revision: string): Promise<string | undefined>;
  mergeBase(a: string, b: string): Promise<string | undefined>;
  /** When a commit was made, in seconds. */
  time(commit: string): Promise<number>;
  /** Every file, link and submodule of a commit. */
  files(commit: string): Promise<ReadonlyMap<string, Entry>>;
  /** By id. A blob of over `limit` bytes has no bytes, and one that this clone lacks is left out. */
  blobs(oids: string[], limit: number): Promise<Map<string, Buffer | undefined>>;
  /** The blob whose id starts so, if there is just one and it can be had quickly. */
  blobStarting(digits: string): Promise<Buffer | undefined>;
  /** The paths that each of the latest commits changed, less merges and first commits. */
  recentChanges(head: string, commits: number): Promise<string[]>;
  checkout(): Promise<Checkout>;
  /** Of files whose bytes are not their entry's blob, those that git would store as that blob all the same. */
  converted(files: ReadonlyMap<string, Entry>): Promise<string[]>;
}

export function ambiguousHash(): Failure {
  return new Failure("bad_ref", "That short hash names several objects.", "Give more of its digits.");
}

export function notInClone(what: string): Failure {
  const hint =
    "A partial clone needs `git fetch --refetch --no-filter`, or no `filter` in CI. Otherwise run `git fsck`.";
  return new Failure("bad_ref", `${what} is missing from this clone, and intentree fetches nothing.`, hint);
}

export function unreadable(cause: string): Failure {
  return new Failure("read_failed", `Git's history cannot be read: ${cause}`, "Check it with `git fsck`.");
}
