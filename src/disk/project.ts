import { mkdirSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { decodeText, encodeLike } from "../text/encoding.js";
import { Failure, outsideRoot, systemCode } from "../text/failure.js";
import { toProjectPath } from "../text/paths.js";
import { realLocation } from "./links.js";
import { Reader } from "./reader.js";
import { isIgnored, type Listing, listEverything, listFolder } from "./walk/listing.js";
import { writeAtomically } from "./write/atomic.js";
import { acquireLock } from "./write/file-lock.js";
import { isPassing, removePatiently, renamePatiently } from "./write/patience.js";

export interface Root {
  /** A system path with its links resolved. */
  path: string;
  writable: boolean;
}

/** How a caller follows and stops long work. */
export interface CallControl {
  signal?: AbortSignal;
  onProgress?(message: string): void;
}

const BREATH_MS = 25;
const PROGRESS_MS = 250;

/** One call's access to a project. Every read and write of the engine goes through it. */
export class Project extends Reader {
  /** Whether this call has changed anything. */
  wrote = false;
  private readonly writable: boolean;
  private readonly held = new Set<string>();
  private breathedAt = performance.now();
  private reportedAt = performance.now();

  constructor(
    root: Root | string,
    readonly control: CallControl = {},
  ) {
    super(typeof root === "string" ? realLocation(root) : root.path);
    this.writable = typeof root === "string" || root.writable;
  }

  /** A folder's children, less those that git ignores. */
  list(folder: string): Listing {
    return listFolder(this, folder);
  }

  /** A folder's children, ignored or not. */
  listAll(folder: string): Listing {
    return listEverything(this, folder);
  }

  isIgnored(path: string): boolean {
    return isIgnored(this, path);
  }

  /** Every file in and below a folder that git does not ignore: a folder's own files first, then each subfolder's. */
  async walk(under = ".", enter: (folder: string) => boolean = () => true): Promise<string[]> {
    const files: string[] = [];
    const pending = [under];
    for (let folder = pending.pop(); folder !== undefined; folder = pending.pop()) {
      const listing = this.list(folder);
      for (const file of listing.files) files.push(file);
      for (const child of listing.folders.toReversed()) if (enter(child)) pending.push(child);
      await this.tick("Listing files", files.length);
    }
    return files;
  }

  /** Await this in every long loop: it lets other calls run, reports progress, and throws once cancelled. */
  tick(activity: string, done?: number, total?: number): Promise<void> | undefined {
    const now = performance.now();
    if (now - this.breathedAt < BREATH_MS) return undefined;
    if (now - this.reportedAt > PROGRESS_MS) {
      this.reportedAt = now;
      this.control.onProgress?.(done === undefined ? activity : `${activity}: ${done}${total ? ` of ${total}` : ""}`);
    }
    return setImmediate().then(() => {
      this.breathedAt = performance.now();
      if (this.control.signal?.aborted) throw new Failure("cancelled", "The call was cancelled.", "Call it again.");
    });
  }

  /**
   * Edits a text file under its lock, keeping its encoding and line ends. `edit` gets the text as it is now, or nothing
   * if there is no file, and returns nothing to leave it alone. Says whether the file changed.
   */
  update(path: string, edit: Edit, options: { mode?: number; limit?: number } = {}): Promise<boolean> {
    return this.withLock(path, async () => {
      const bytes = this.stat(path) ? this.readBytes(path, options.limit) : undefined;
      const before = bytes && decodeText(bytes, path);
      const after = await edit(before);
      if (after === undefined || after === before) return false;
      const encoded = bytes ? encodeLike(after, bytes, path) : Buffer.from(after);
      if (bytes?.equals(encoded)) return false;
      this.change(path, (target) => writeAtomically(target, encoded, options));
      return true;
    });
  }

  /** Writes a new file. Says false, and leaves it alone, if one is there. */
  create(path: string, content: string | Buffer, options: { mode?: number } = {}): Promise<boolean> {
    return this.withLock(path, async () => {
      if (this.stat(path)) return false;
      await this.write(path, content, options);
      return true;
    });
  }

  /** Writes exactly these bytes, over whatever is there. */
  write(path: string, content: string | Buffer, options: { mode?: number } = {}): Promise<void> {
    return this.withLock(path, () =>
      this.change(path, (target) => writeAtomically(target, Buffer.from(content), options)),
    );
  }

  /** Renames a file or folder in one step. Says false, and leaves both alone, if `from` is gone or `to` is taken. */
  move(from: string, to: string): Promise<boolean> {
    return this.withLock(from, () =>
      this.withLock(to, () => {
        if (!this.stat(from) || this.stat(to)) return false;
        this.change(to, (target) => renamePatiently(this.systemPath(from), target));
        return true;
      }),
    );
  }

  /** Removes a file, or a folder with all that it holds. */
  async remove(path: string): Promise<void> {
    if (!this.stat(path)) return;
    await this.withLock(path, () =>
      this.change(path, () => removePatiently(this.systemPath(path), { recursive: true })),
    );
  }

  makeFolder(path: string): void {
    if (!this.isFolder(path)) this.change(path, (target) => mkdirSync(target, { recursive: true }));
  }

  /**
   * Runs `work` while no other call or process holds the lock on `path`, which need not exist. What this call knew of
   * the disk is dropped first. Keep `work` short: a lock that is not renewed for five seconds is taken over.
   */
  async withLock<T>(path: string, work: () => T | Promise<T>): Promise<T> {
    const target = this.writeTarget(path);
    if (this.held.has(target)) return work();
    const release = await acquireLock(target, () => this.tick(`Waiting for ${path}`)).catch((error: unknown) => {
      throw error instanceof Failure ? error : writeFailure(path, error);
    });
    this.held.add(target);
    this.refresh();
    try {
      return await work();
    } finally {
      this.held.delete(target);
      await release();
    }
  }

  private change(path: string, apply: (target: string) => void): void {
    const target = this.writeTarget(path);
    try {
      apply(target);
      this.wrote = true;
    } catch (error) {
      throw writeFailure(path, error);
    } finally {
      this.refresh();
    }
  }

  private writeTarget(path: string): string {
    if (!this.writable) {
      const message = `Nothing is written in ${this.root}: it is the home or top folder, and was only inferred as the root.`;
      throw new Failure("unsafe_root", message, "Start intentree inside the project, or pass --root.");
    }
    const target = realLocation(this.systemPath(path));
    const inside = toProjectPath(this.root, target);
    if (inside === undefined || inside === ".") throw outsideRoot(path);
    return target;
  }
}

type Edit = (text: string | undefined) => string | undefined | Promise<string | undefined>;

export function writeFailure(path: string, error: unknown): Failure {
  const code = systemCode(error);
  if (code === "ELOCKED") return new Failure("locked", `Another process is holding ${path}.`, "Try again shortly.");
  const fail = (cause: string, hint: string): Failure =>
    new Failure("write_failed", `${path} cannot be written: ${cause} (${code}).`, hint);
  if (code === "ENOSPC" || code === "EDQUOT" || code === "EFBIG") {
    return fail("the disk is full", "Free some space and try again. The old file is intact.");
  }
  if (code === "ENOTDIR" || code === "EEXIST" || code === "EISDIR") {
    return fail("a file stands where a folder should be, or the reverse", "Move it out of the way and try again.");
  }
  if (isPassing(error)) {
    const hint = "Close the program that has it open, or make it writable, and try again. The old file is intact.";
    return fail("it is open in another program, or read-only", hint);
  }
  return fail("the system refused", "Check that the folder is writable. The old file is intact.");
}
