// The user's cache folder. All that it holds can be worked out again, so no fault in here is ever reported.
import { lstatSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import { crc32 } from "node:zlib";
import { writeAtomically } from "../write/atomic.js";

/** A hash of the source, set by the build: what one build derived, another never reads. */
declare const BUILD_ID: string | undefined;

const DAY = 86_400_000;
const MAX_AGE = 30 * DAY;
const MAX_BYTES = 1024 ** 3;

/** What `writeCacheParts` stored. Nothing if that is gone, damaged or from another build. */
export function readCacheParts(name: string): Buffer[] | undefined {
  try {
    const path = cachePath(name);
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
    const bytes = readFileSync(path);
    let end = bytes.indexOf("\n") + 1;
    const stored = bytes.toString("latin1", 0, end);
    const parts = stored
      .split(" ")
      .slice(4)
      .map((size) => {
        const start = end;
        end += Number(size);
        return bytes.subarray(start, end);
      });
    return stored === header(parts) ? parts : undefined;
  } catch {
    return undefined;
  }
}

export function writeCacheParts(name: string, parts: readonly Buffer[]): void {
  try {
    const path = cachePath(name);
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeAtomically(path, [Buffer.from(header(parts)), ...parts], { durable: false });
    pruneDaily();
  } catch {
    // A cache that cannot be written costs time, and changes no answer.
  }
}

export function readCacheFile<T>(name: string): T[] {
  const [bytes] = readCacheParts(name) ?? [];
  return bytes ? JSON.parse(bytes.toString()) : [];
}

export function writeCacheFile(name: string, items: readonly unknown[]): void {
  writeCacheParts(name, [Buffer.from(JSON.stringify(items))]);
}

function header(parts: readonly Buffer[]): string {
  const build = typeof BUILD_ID === "string" ? BUILD_ID : `source-${process.pid}`;
  // Given no bytes, zlib starts the sum anew.
  const sum = parts.reduce((before, part) => (part.length > 0 ? crc32(part, before) : before), 0);
  return `intentree-cache 2 ${build} ${sum} ${parts.map((part) => part.length).join(" ")}\n`;
}

function cacheFolder(): string {
  const given = process.env.XDG_CACHE_HOME;
  const usual = (process.platform === "win32" && process.env.LOCALAPPDATA) || join(homedir(), ".cache");
  return join(given && isAbsolute(given) ? given : usual, "intentree");
}

function cachePath(name: string): string {
  return join(cacheFolder(), `${name}.cache`);
}

function pruneDaily(): void {
  const marker = join(cacheFolder(), "pruned");
  if (Math.abs(Date.now() - (statSync(marker, { throwIfNoEntry: false })?.mtimeMs ?? 0)) < DAY) return;
  writeFileSync(marker, "");
  pruneCache();
}

/** Removes the files that were not used for a month, and then the least recently used, until the rest fit. */
export function pruneCache(maxBytes = MAX_BYTES): void {
  const folders = [cacheFolder()];
  const files: { path: string; size: number; used: number }[] = [];
  for (const folder of folders) {
    for (const name of readdirSync(folder)) {
      const path = join(folder, name);
      const stats = lstatSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory()) folders.push(path);
      else if (stats && name.includes(".cache"))
        files.push({ path, size: stats.size, used: Math.max(stats.atimeMs, stats.mtimeMs) });
    }
  }
  let total = 0;
  for (const { path, size, used } of files.sort((a, b) => b.used - a.used)) {
    total += size;
    if (total > maxBytes || Date.now() - used > MAX_AGE) rmSync(path, { force: true });
  }
  for (const folder of folders.slice(1).reverse()) if (readdirSync(folder).length === 0) rmdirSync(folder);
}
