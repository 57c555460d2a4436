import { constants, lstatSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { Failure, notFound, outsideRoot } from "../text/failure.js";
import { childOf, nameOf, parentOf, toProjectPath, withSlashes } from "../text/paths.js";
import { type Aspect, CONTENT, PRESENCE } from "./cache/sources.js";
import type { Trace } from "./cache/trace.js";
import { realLocation } from "./links.js";
import { type Entry, type FileStat, isSettled, sameStamp } from "./stamp.js";
import { systemPath } from "./system-path.js";
import { setV8Flags } from "./v8-flags.js";
import { type FolderContents, KnownFolders } from "./walk/folder-contents.js";

const MAX_PATH_LENGTH = 4096;

/** From this many paths on, memory counts for more than the time that collecting garbage takes. */
const HUGE = 20_000;

/** What was found at a path. */
export type Sighting = [path: string, entry: Entry];

/** What is at the paths of a root. It asks the system about each once, so it serves one call and is then dropped. */
export class DiskView {
  /** When this view of the disk began. */
  startedAt = Date.now();
  /** Where reads are noted, while values are being remembered. */
  trace: Trace | undefined;
  /** Whether this call has used remembered values, and so files that it never looked at. */
  private recalled = false;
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
    const given = withSlashes(systemPath(input));
    if (sep === "/" && /^[a-z]:\//i.test(given)) throw outsideRoot(input);
    const absolute = resolve(this.root, given);
    if (this.trace) this.observe(toProjectPath(this.root, absolute) ?? ".", PRESENCE);
    const real = toProjectPath(this.root, realLocation(absolute));
    if (real === undefined) throw outsideRoot(input);
    if (this.isFolder(real)) return real;
    // A linked file keeps its own name, since a spec's place is part of its meaning.
    const folder = toProjectPath(this.root, realLocation(dirname(absolute)));
    return folder === undefined ? real : childOf(folder, basename(absolute));
  }

  /** Where in the project a path leads, if that is elsewhere. */
  linkedTo(path: string): string | undefined {
    const real = this.kindAt(path) && toProjectPath(this.root, realLocation(this.systemPath(path)));
    return real === path ? undefined : real;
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

  /** Nothing for a path that is missing, or that leads out of the root. A folder's times are not traced. */
  stat(path: string): FileStat | undefined {
    const entry = this.observe(path, CONTENT);
    return typeof entry === "string" ? undefined : entry;
  }

  isFile(path: string): boolean {
    return this.kindAt(path)?.folder === false;
  }

  isFolder(path: string): boolean {
    return this.kindAt(path)?.folder === true;
  }

  isProgram(path: string): boolean {
    return this.kindAt(path)?.executable === true;
  }

  /** When the root folder came to be. Never, where the file system does not say. */
  createdAt(): number {
    return statSync(this.root).birthtimeMs || Number.POSITIVE_INFINITY;
  }

  leadsOutside(path: string): boolean {
    return this.observe(path, PRESENCE) === "outside";
  }

  contents(folder: string): FolderContents | undefined {
    const stat = this.stat(folder);
    if (!stat?.folder) return undefined;
    const read = (): FolderContents => this.folders.contents(folder, this.systemPath(folder), stat, this.startedAt);
    const contents = isSettled(stat, this.startedAt) ? read() : this.once(`contents ${folder}`, read);
    this.trace?.listed(folder, contents);
    return contents;
  }

  /** Computes a value once in this call, and again after a write. What is put into the value later is not traced. */
  once<T>(key: string, compute: () => T): T {
    if (this.memo.has(key)) this.trace?.reuse(key);
    else this.memo.set(key, this.trace ? this.trace.share(key, compute) : compute());
    return this.memo.get(key) as T;
  }

  /** Runs `work` with its reads noted. What the call computed earlier is set aside, as nobody noted what that read. */
  async traced<T>(trace: Trace, work: () => Promise<T>): Promise<T> {
    const earlier = this.memo;
    [this.memo, this.trace, this.recalled] = [new Map(), trace, true];
    try {
      return await work();
    } finally {
      [this.memo, this.trace] = [earlier, undefined];
    }
  }

  /** Lets go of what traced work has shared so far, between two of its parts. The remembered values are at hand anyway. */
  shed(): void {
    if (!this.trace) return;
    [this.entries, this.memo] = [new Map(), new Map()];
    this.trace.memos.clear();
  }

  /**
   * All that this call has found, each folder before what it holds. A missing path is left to its folder's stamp.
   * Nothing, if a change could still leave one of the stamps as it is.
   */
  sightings(): Sighting[] | undefined {
    if (this.recalled) return undefined;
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

  protected observe(path: string, aspect: Aspect): Entry {
    const entry = this.entry(path);
    if (this.trace && (typeof entry !== "string" || mayBeInside(path))) this.trace.saw(path, entry, aspect);
    return entry;
  }

  /** As `stat`, for a caller that asks only what kind of thing is there. */
  private kindAt(path: string): FileStat | undefined {
    const entry = this.observe(path, PRESENCE);
    return typeof entry === "string" ? undefined : entry;
  }

  /** What is at a path, with no note in the trace. */
  entry(path: string): Entry {
    // A test may ask for such a path on purpose. Looking at each of its folders would overflow the stack.
    if (path.length > MAX_PATH_LENGTH) return "missing";
    let entry = this.entries.get(path);
    if (!entry) {
      entry = this.inspect(path);
      // Most probes find nothing, and a known folder says so without the cost of keeping each.
      if (!entry) return "missing";
      this.entries.set(path, entry);
      // By default V8 lets the heap grow to four times what is in use.
      if (this.entries.size === HUGE) void setV8Flags("--heap-growing-percent=12");
    }
    return entry;
  }

  /** Every folder on the way is inspected first, so a link is caught wherever it stands in the path. */
  private inspect(path: string): Entry | undefined {
    if (!mayBeInside(path)) return "outside";
    if (path !== ".") {
      const parent = this.entry(parentOf(path));
      if (typeof parent === "string") return parent;
      if (!parent.folder || this.folders.lacks(parentOf(path), parent, nameOf(path))) return undefined;
    }
    return this.askSystem(path);
  }

  /** What is at a path at this moment. Its folders must have been checked first. */
  askSystem(path: string): Entry {
    const absolute = this.systemPath(path);
    try {
      const stats = lstatSync(absolute, { throwIfNoEntry: false });
      if (!stats?.isSymbolicLink()) return toEntry(stats);
      if (toProjectPath(this.root, realLocation(absolute)) === undefined) return "outside";
      const target = toEntry(statSync(absolute));
      return typeof target === "string" ? target : { ...target, linked: true };
    } catch {
      return "unusable";
    }
  }
}

function mayBeInside(path: string): boolean {
  if (path.length > MAX_PATH_LENGTH || path === ".." || path.endsWith("/..") || path.startsWith("/")) return false;
  return sep === "/" || !/[\\:]/.test(path);
}

function toEntry(stats: Stats | undefined): Entry {
  if (!stats) return "missing";
  const folder = stats.isDirectory();
  if (!folder && !stats.isFile()) return "unusable";
  const executable = !folder && (stats.mode & constants.S_IXUSR) !== 0;
  return { folder, size: stats.size, modified: stats.mtimeMs, changed: stats.ctimeMs, inode: stats.ino, executable };
}
