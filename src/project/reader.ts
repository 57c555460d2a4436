import { createHash } from "node:crypto";
import { closeSync, lstatSync, openSync, readFileSync, readSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { type CacheEntry, cacheFor } from "./cache.js";
import { Failure, notFound, outsideRoot, systemCode } from "./errors.js";
import { type FolderContents, KnownFolders } from "./folder-contents.js";
import { shortHash } from "./hash.js";
import { realLocation } from "./links.js";
import { childOf, nameOf, parentOf, toProjectPath } from "./paths.js";
import { systemPath } from "./root.js";
import { type FileStat, isSettled, sameStamp } from "./stamp.js";
import { decodeText } from "./text.js";

export const MEGABYTE = 1024 * 1024;
const DEFAULT_LIMIT = 8 * MEGABYTE;
const MAX_PATH_LENGTH = 4096;

/** A call that has looked at this many paths is going through the project, and so gains from the stored cache. */
const BULK = 300;
/** From this many paths on, memory counts for more than the time that collecting garbage takes. */
const HUGE = 20_000;

/** `unusable` is there, but is no file or folder: a dangling link, or a pipe, a read of which may never return. */
type Entry = FileStat | "missing" | "unusable" | "outside";

/** What was found at a path. */
export type Sighting = [path: string, entry: Entry];

/** Reads confined to a root. It asks the system about each path once, so it serves one call and is then dropped. */
export class Reader {
  /** When this view of the disk began. */
  startedAt = Date.now();
  private entries = new Map<string, Entry>();
  private memo = new Map<string, unknown>();
  private readonly folders: KnownFolders;

  constructor(readonly root: string) {
    this.folders = KnownFolders.of(root);
  }

  /** The project path for a path as a caller gave it: relative, absolute, a URI, or with backslashes. */
  path(input: string): string {
    if (input.length > MAX_PATH_LENGTH) {
      throw new Failure("too_large", `The path is over ${MAX_PATH_LENGTH} characters.`, "Give a real path.");
    }
    const given = systemPath(input).replaceAll("\\", "/");
    if (sep === "/" && /^[a-z]:\//i.test(given)) throw outsideRoot(input);
    const absolute = resolve(this.root, given);
    const real = toProjectPath(this.root, realLocation(absolute));
    if (real === undefined) throw outsideRoot(input);
    if (this.isFolder(real)) return real;
    // A linked file keeps its own name, since a spec's place is part of its meaning.
    const folder = toProjectPath(this.root, realLocation(dirname(absolute)));
    return folder === undefined ? real : childOf(folder, basename(absolute));
  }

  /** As `path`, for something that has to exist. */
  existingPath(input: string): string {
    const path = this.path(input);
    if (!this.stat(path)) throw notFound(path);
    return path;
  }

  systemPath(path: string): string {
    return sep === "/" && path !== "." ? `${this.root}/${path}` : join(this.root, path);
  }

  /** Nothing for a path that is missing, or that leads out of the root. */
  stat(path: string): FileStat | undefined {
    const entry = this.entry(path);
    return typeof entry === "string" ? undefined : entry;
  }

  isFile(path: string): boolean {
    return this.stat(path)?.folder === false;
  }

  isFolder(path: string): boolean {
    return this.stat(path)?.folder === true;
  }

  /** When the root folder came to be. Never, where the file system does not say. */
  createdAt(): number {
    return statSync(this.root).birthtimeMs || Number.POSITIVE_INFINITY;
  }

  leadsOutside(path: string): boolean {
    return this.entry(path) === "outside";
  }

  contents(folder: string): FolderContents | undefined {
    const stat = this.stat(folder);
    if (!stat?.folder) return undefined;
    const read = (): FolderContents => this.folders.contents(folder, this.systemPath(folder), stat, this.startedAt);
    return isSettled(stat, this.startedAt) ? read() : this.once(`contents ${folder}`, read);
  }

  readBytes(path: string, limit = DEFAULT_LIMIT): Buffer {
    this.fileStat(path, limit);
    try {
      return readFileSync(this.systemPath(path));
    } catch (error) {
      throw readFailure(path, error);
    }
  }

  /** The text, whatever its encoding, with `\n` line ends. */
  readText(path: string, limit?: number): string {
    return decodeText(this.readBytes(path, limit), path);
  }

  readTextIfAny(path: string, limit?: number): string | undefined {
    return this.stat(path) || this.leadsOutside(path) ? this.readText(path, limit) : undefined;
  }

  /** The SHA-256 of a file of any size, as hex. */
  sha256(path: string): string {
    this.fileStat(path, Number.POSITIVE_INFINITY);
    const hash = createHash("sha256");
    const chunk = Buffer.allocUnsafe(64 * 1024);
    let file: number | undefined;
    try {
      file = openSync(this.systemPath(path), "r");
      for (let size = readSync(file, chunk); size > 0; size = readSync(file, chunk))
        hash.update(chunk.subarray(0, size));
    } catch (error) {
      throw readFailure(path, error);
    } finally {
      if (file !== undefined) closeSync(file);
    }
    return hash.digest("hex");
  }

  /**
   * A value computed from one file's path and bytes, and from nothing else. It is computed again only when the bytes
   * change, across calls and processes, so it has to survive JSON and must not be altered.
   */
  derive<T>(kind: string, path: string, compute: (bytes: Buffer) => T, limit?: number): T {
    const found = this.lookUp(kind, path, limit);
    return ("bytes" in found ? found.keep(compute(found.bytes)) : found.value) as T;
  }

  async deriveAsync<T>(kind: string, path: string, compute: (bytes: Buffer) => Promise<T>, limit?: number): Promise<T> {
    const found = this.lookUp(kind, path, limit);
    return ("bytes" in found ? found.keep(await compute(found.bytes)) : found.value) as T;
  }

  /** Computes a value once in this call, and again after a write. */
  once<T>(key: string, compute: () => T): T {
    if (!this.memo.has(key)) this.memo.set(key, compute());
    return this.memo.get(key) as T;
  }

  /**
   * All that this call has found, each folder before what it holds. A missing path is left to its folder's stamp.
   * Nothing, if a change could still leave one of the stamps as it is.
   */
  sightings(): Sighting[] | undefined {
    const sightings: Sighting[] = [];
    for (const sighting of this.entries) {
      const [, entry] = sighting;
      if (typeof entry !== "string" && !isSettled(entry, this.startedAt)) return undefined;
      if (entry !== "missing") sightings.push(sighting);
    }
    return sightings;
  }

  /** Whether a path is as an earlier call found it. Its folders must have been checked first. */
  stillSees([path, before]: Sighting): boolean {
    if (typeof before === "string") return this.entry(path) === before;
    const now = this.askSystem(path);
    return typeof now !== "string" && sameStamp(before, now);
  }

  /** Forgets all that this call has seen of the disk. */
  refresh(): void {
    this.startedAt = Date.now();
    this.entries = new Map();
    this.memo = new Map();
  }

  private lookUp(kind: string, path: string, limit = DEFAULT_LIMIT): CacheEntry | Miss {
    const stat = this.fileStat(path, limit);
    const cache = cacheFor(this.root, kind);
    const known = cache.get(path, this.entries.size > BULK);
    if (known?.settled && sameStamp(known, stat)) return known;

    const settled = isSettled(stat, this.startedAt);
    const bytes = this.readBytes(path, limit);
    const hash = shortHash(bytes);
    const keep = (value: unknown): unknown => {
      const { size, modified, changed, inode } = stat;
      cache.set(path, { size, modified, changed, inode, settled, hash, value });
      return value;
    };
    if (known?.hash !== hash) return { bytes, keep };
    if (settled) keep(known.value);
    return known;
  }

  private fileStat(path: string, limit: number): FileStat {
    const entry = this.entry(path);
    if (entry === "outside") throw outsideRoot(path);
    if (typeof entry === "string") throw notFound(path);
    if (entry.folder) throw new Failure("validation_error", `${path} is a folder, not a file.`, "Name a file in it.");
    if (entry.size > limit) {
      const message = `${path} is ${entry.size} bytes, over the limit of ${limit / MEGABYTE} MB.`;
      throw new Failure("too_large", message, "Split the file, or move its bulk elsewhere.");
    }
    return entry;
  }

  private entry(path: string): Entry {
    let entry = this.entries.get(path);
    if (!entry) {
      entry = this.inspect(path);
      // Most probes find nothing, and a known folder says so without the cost of keeping each.
      if (!entry) return "missing";
      this.entries.set(path, entry);
      // By default V8 lets the heap grow to four times what is in use.
      if (this.entries.size === HUGE)
        void import("node:v8").then((v8) => v8.setFlagsFromString("--heap-growing-percent=15"));
    }
    return entry;
  }

  /** Every folder on the way is inspected first, so a link is caught wherever it stands in the path. */
  private inspect(path: string): Entry | undefined {
    if (path === ".." || path.endsWith("/..") || path.startsWith("/")) return "outside";
    if (sep === "\\" && /[\\:]/.test(path)) return "outside";
    if (path !== ".") {
      const parent = this.entry(parentOf(path));
      if (typeof parent === "string") return parent;
      if (!parent.folder || this.folders.lacks(parentOf(path), parent, nameOf(path))) return undefined;
    }
    return this.askSystem(path);
  }

  private askSystem(path: string): Entry {
    const absolute = this.systemPath(path);
    try {
      const stats = lstatSync(absolute, { throwIfNoEntry: false });
      if (!stats?.isSymbolicLink()) return toEntry(stats);
      return toProjectPath(this.root, realLocation(absolute)) === undefined ? "outside" : toEntry(statSync(absolute));
    } catch {
      return "unusable";
    }
  }
}

interface Miss {
  bytes: Buffer;
  keep(value: unknown): unknown;
}

function toEntry(stats: Stats | undefined): Entry {
  if (!stats) return "missing";
  const folder = stats.isDirectory();
  if (!folder && !stats.isFile()) return "unusable";
  return { folder, size: stats.size, modified: stats.mtimeMs, changed: stats.ctimeMs, inode: stats.ino };
}

function readFailure(path: string, error: unknown): Failure {
  const code = systemCode(error);
  if (code === "ENOENT") return notFound(path);
  return new Failure("read_failed", `${path} cannot be read (${code}).`, "Check the file's permissions.");
}
