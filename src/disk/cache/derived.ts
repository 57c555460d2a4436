// Values that were derived from single files, kept in memory and in the cache folder.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { shortHash } from "../../text/hash.js";
import { type FileStat, isSettled } from "../stamp.js";
import { readCacheParts, writeCacheParts } from "./files.js";

/** Each kind is stored in this many files, so that a call which asks for little loads and saves little. */
const SHARDS = 64;

export interface Derived extends Pick<FileStat, "size" | "modified" | "changed" | "inode"> {
  /** Whether an equal stamp proves equal bytes. */
  settled: boolean;
  hash: string;
  value: unknown;
}

/** `now` is a time from before `stat` was taken, and `hash` is of the bytes that were read after it. */
export function derivedFrom(stat: FileStat, now: number, hash: string, value: unknown): Derived {
  const { size, modified, changed, inode } = stat;
  return { size, modified, changed, inode, settled: isSettled(stat, now), hash, value };
}

/** As objects, values take several times the memory of their JSON, so only the last few thousand are kept as such. */
const RECENT = 3000;
let [recent, earlier] = [new Map<Row, Derived>(), new Map<Row, Derived>()];

interface Row {
  json: string;
}

function keepParsed(row: Row, entry: Derived): Derived {
  if (recent.size >= RECENT) [recent, earlier] = [new Map(), recent];
  recent.set(row, entry);
  return entry;
}

/** The values of one kind, for the files of some of a project's folders. */
class Shard {
  private readonly rows = new Map<string, Row>();
  /** The paths that were loaded, until a new one gives cause to look for those that are gone. */
  private readonly loaded: string[];
  private grew = false;
  private unsaved = false;

  constructor(
    private readonly root: string,
    private readonly name: string,
  ) {
    const [paths, lines] = readCacheParts(name) ?? [];
    this.loaded = paths ? JSON.parse(paths.toString()) : [];
    const values = lines?.toString().split("\n") ?? [];
    for (const [at, path] of this.loaded.entries()) this.rows.set(path, { json: values[at] as string });
  }

  get(path: string): Derived | undefined {
    const row = this.rows.get(path);
    return row && (recent.get(row) ?? keepParsed(row, earlier.get(row) ?? JSON.parse(row.json)));
  }

  set(path: string, entry: Derived): void {
    keepParsed(this.setJson(path, JSON.stringify(entry)), entry);
  }

  setJson(path: string, json: string): Row {
    const row = { json };
    this.grew ||= !this.rows.has(path);
    this.unsaved = true;
    this.rows.set(path, row);
    return row;
  }

  save(): void {
    if (!this.unsaved) return;
    for (const path of this.grew ? this.loaded.splice(0) : []) {
      if (!existsSync(join(this.root, path))) this.rows.delete(path);
    }
    this.unsaved = false;
    const lines = Array.from(this.rows.values(), ({ json }) => json).join("\n");
    writeCacheParts(this.name, [Buffer.from(JSON.stringify([...this.rows.keys()])), Buffer.from(lines)]);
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
