import { mkdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import { writeAtomically } from "./atomic.js";
import { shortHash } from "./hash.js";
import type { FileStat } from "./stamp.js";

/** A hash of the source, set by the build: what one build derived, another never reads. */
declare const BUILD_ID: string | undefined;

/** For fewer files than this, deriving again is quicker than loading or saving a large project's cache. */
const WORTH_THE_DISK = 40;
/** A large cache is written and read in lines of this many items, so that it is never one string. */
const ITEMS_PER_LINE = 500;

export interface CacheEntry extends Omit<FileStat, "folder"> {
  /** Whether an equal stamp proves equal bytes. */
  settled: boolean;
  hash: string;
  value: unknown;
}

/** Values derived from the files of one project, of one kind, kept in memory and in the user's cache folder. */
class Cache {
  private entries = new Map<string, CacheEntry>();
  private loaded = false;
  private misses = 0;
  private unsaved = 0;

  constructor(private readonly name: string) {}

  /** `bulk` says that many more files are likely to be asked for. */
  get(path: string, bulk: boolean): CacheEntry | undefined {
    const entry = this.entries.get(path);
    if (entry || this.loaded || (++this.misses < WORTH_THE_DISK && !bulk)) return entry;
    this.loaded = true;
    const stored = readCacheFile<[string, CacheEntry]>(this.name);
    for (const [key, value] of stored) if (!this.entries.has(key)) this.entries.set(key, value);
    return this.entries.get(path);
  }

  set(path: string, entry: CacheEntry): void {
    this.entries.set(path, entry);
    this.unsaved++;
  }

  save(): void {
    if (this.unsaved < Math.max(WORTH_THE_DISK, this.entries.size / 50)) return;
    this.unsaved = 0;
    writeCacheFile(this.name, [...this.entries]);
  }
}

const caches = new Map<string, Map<string, Cache>>();

export function cacheFor(root: string, kind: string): Cache {
  const kinds = caches.get(root) ?? new Map<string, Cache>();
  let cache = kinds.get(kind);
  if (!cache) {
    cache = new Cache(`${shortHash(root)}/${kind}`);
    caches.set(root, kinds.set(kind, cache));
  }
  return cache;
}

export function saveCaches(root: string): void {
  for (const cache of caches.get(root)?.values() ?? []) cache.save();
}

/** What `writeCacheFile` stored, less any line that is damaged or from another build. */
export function readCacheFile<T>(name: string): T[] {
  const lines: T[][] = [];
  try {
    const bytes = readFileSync(cachePath(name));
    for (let start = 0, end = bytes.indexOf("\n"); end >= 0; start = end + 1, end = bytes.indexOf("\n", start)) {
      const split = bytes.indexOf("[", start);
      const body = bytes.subarray(split, end);
      if (bytes.toString("utf8", start, split) === header(body)) lines.push(JSON.parse(body.toString()));
    }
  } catch {
    // What is not there is derived again.
  }
  return lines.flat(1) as T[];
}

export function writeCacheFile(name: string, items: readonly unknown[]): void {
  function* lines(): Generator<Buffer> {
    for (let at = 0; at < items.length; at += ITEMS_PER_LINE) {
      const body = Buffer.from(JSON.stringify(items.slice(at, at + ITEMS_PER_LINE)));
      yield* [Buffer.from(header(body)), body, Buffer.from("\n")];
    }
  }
  try {
    const path = cachePath(name);
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeAtomically(path, lines(), { durable: false });
  } catch {
    // A cache that cannot be written costs time, and changes no answer.
  }
}

function header(body: Buffer): string {
  return `intentree-cache 1 ${typeof BUILD_ID === "string" ? BUILD_ID : `source-${process.pid}`} ${shortHash(body)} `;
}

function cachePath(name: string): string {
  const given = process.env.XDG_CACHE_HOME;
  const usual = (process.platform === "win32" && process.env.LOCALAPPDATA) || join(homedir(), ".cache");
  return join(given && isAbsolute(given) ? given : usual, "intentree", `${name}.cache`);
}
