// Values that were derived from single files, kept in memory and in the cache folder.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { readCacheFile, writeCacheFile } from "./cache.js";
import { shortHash } from "./hash.js";
import type { FileStat } from "./stamp.js";

/** Each kind is stored in this many files, so that a call which asks for little loads and saves little. */
const SHARDS = 64;

export interface Derived extends Pick<FileStat, "size" | "modified" | "changed" | "inode"> {
  /** Whether an equal stamp proves equal bytes. */
  settled: boolean;
  hash: string;
  value: unknown;
}

/** The values of one kind, for the files of some of a project's folders. */
class Shard {
  private readonly entries: Map<string, Derived>;
  /** The paths that were loaded, until a new one gives cause to look for those that are gone. */
  private loaded: string[];
  private grew = false;
  private unsaved = false;

  constructor(
    private readonly root: string,
    private readonly name: string,
  ) {
    this.entries = new Map(readCacheFile<[string, Derived]>(name));
    this.loaded = [...this.entries.keys()];
  }

  get(path: string): Derived | undefined {
    return this.entries.get(path);
  }

  set(path: string, entry: Derived): void {
    this.grew ||= !this.entries.has(path);
    this.unsaved = true;
    this.entries.set(path, entry);
  }

  save(): void {
    if (!this.unsaved) return;
    for (const path of this.grew ? this.loaded.splice(0) : []) {
      if (!existsSync(join(this.root, path))) this.entries.delete(path);
    }
    this.unsaved = false;
    writeCacheFile(this.name, [...this.entries]);
  }
}

const projects = new Map<string, Map<string, (Shard | undefined)[]>>();

export function shardFor(root: string, kind: string, path: string): Shard {
  if (!projects.has(root)) projects.set(root, new Map());
  const kinds = projects.get(root) as Map<string, (Shard | undefined)[]>;
  if (!kinds.has(kind)) kinds.set(kind, new Array(SHARDS));
  const shards = kinds.get(kind) as (Shard | undefined)[];
  const at = shardOf(path);
  shards[at] ??= new Shard(root, `${shortHash(root)}/${kind}/${at}`);
  return shards[at];
}

export function saveCaches(root: string): void {
  for (const shards of projects.get(root)?.values() ?? []) for (const shard of shards) shard?.save();
}

/** The files of one folder are mostly asked for together. */
function shardOf(path: string): number {
  let hash = 0;
  for (let at = path.lastIndexOf("/"); at >= 0; at--) hash = (Math.imul(hash, 31) + path.charCodeAt(at)) | 0;
  return (hash >>> 0) % SHARDS;
}
