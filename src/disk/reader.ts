import { createHash } from "node:crypto";
import { closeSync, openSync, readFileSync, readSync } from "node:fs";
import { decodeText } from "../text/encoding.js";
import { Failure, notFound, outsideRoot, systemCode } from "../text/failure.js";
import { shortHash } from "../text/hash.js";
import { type Derived, derivedFrom, shardFor } from "./cache/derived.js";
import { CONTENT, UNREPEATABLE } from "./cache/sources.js";
import { DiskView } from "./disk-view.js";
import { type FileStat, isSettled, sameStamp } from "./stamp.js";

export const MEGABYTE = 1024 * 1024;
const CHUNK = 256 * 1024;
const DEFAULT_LIMIT = 8 * MEGABYTE;

/** Reads of files, confined to the root and limited in size. */
export class Reader extends DiskView {
  readBytes(path: string, limit = DEFAULT_LIMIT): Buffer {
    this.fileStat(path, limit);
    try {
      return readFileSync(this.systemPath(path));
    } catch (error) {
      throw this.readFailure(path, error);
    }
  }

  /** The text, whatever its encoding, with `\n` line ends. */
  readText(path: string, limit?: number): string {
    return decodeText(this.readBytes(path, limit), path);
  }

  readTextIfAny(path: string, limit?: number): string | undefined {
    return this.stat(path) || this.leadsOutside(path) ? this.readText(path, limit) : undefined;
  }

  /** A file's bytes in pieces, each of which holds only until the next is taken. */
  *chunks(path: string, limit = Number.POSITIVE_INFINITY): Generator<Buffer> {
    this.fileStat(path, limit);
    const chunk = Buffer.allocUnsafe(CHUNK);
    let file: number | undefined;
    try {
      file = openSync(this.systemPath(path), "r");
      for (let size = readSync(file, chunk); size > 0; size = readSync(file, chunk)) yield chunk.subarray(0, size);
    } catch (error) {
      throw this.readFailure(path, error);
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }

  /** The SHA-256 of a file of any size, as hex. */
  sha256(path: string): string {
    const hash = createHash("sha256");
    for (const chunk of this.chunks(path)) hash.update(chunk);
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
    if (!("bytes" in found)) return found.value as T;
    // What failed for want of time or memory is not tried again in this call, and is in the next.
    const failures = this.once("failures", () => new Map<string, unknown>());
    try {
      if (failures.has(`${kind} ${path}`)) throw failures.get(`${kind} ${path}`);
      return found.keep(await compute(found.bytes)) as T;
    } catch (error) {
      failures.set(`${kind} ${path}`, error);
      this.trace?.rely(UNREPEATABLE);
      throw error;
    }
  }

  private lookUp(kind: string, path: string, limit = DEFAULT_LIMIT): Derived | Miss {
    const stat = this.fileStat(path, limit);
    const cache = shardFor(this.root, kind, path);
    const known = cache.get(path);
    if (known?.settled && sameStamp(known, stat)) return known;

    const { startedAt } = this;
    const bytes = this.readBytes(path, limit);
    const hash = shortHash(bytes);
    const keep = (value: unknown): unknown => {
      cache.set(path, derivedFrom(stat, startedAt, hash, value));
      return value;
    };
    if (known?.hash !== hash) return { bytes, keep };
    if (isSettled(stat, startedAt)) keep(known.value);
    return known;
  }

  private fileStat(path: string, limit: number): FileStat {
    const entry = this.observe(path, CONTENT);
    if (entry === "outside") throw outsideRoot(path);
    if (typeof entry === "string") throw notFound(path);
    if (entry.folder) throw new Failure("validation_error", `${path} is a folder, not a file.`, "Name a file in it.");
    if (entry.size > limit) {
      const message = `${path} is ${entry.size} bytes, over the limit of ${limit / MEGABYTE} MB.`;
      throw new Failure("too_large", message, "Split the file, or move its bulk elsewhere.");
    }
    return entry;
  }

  private readFailure(path: string, error: unknown): Failure {
    this.trace?.rely(UNREPEATABLE);
    const code = systemCode(error);
    if (code === "ENOENT") return notFound(path);
    return new Failure("read_failed", `${path} cannot be read (${code}).`, "Check the file's permissions.");
  }
}

interface Miss {
  bytes: Buffer;
  keep(value: unknown): unknown;
}
