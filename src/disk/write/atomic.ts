import { closeSync, fchmodSync, fsyncSync, openSync, statSync, writeFileSync } from "node:fs";
import { patiently, removePatiently, renamePatiently } from "./patience.js";

const TEMPORARY = ".intentree-tmp";
export const BUSY = ".intentree-busy";

/** Whether a name is one that exists only while a write is under way, or after one was killed. */
export function isTransient(name: string): boolean {
  return name.endsWith(TEMPORARY) || name.endsWith(BUSY);
}

/**
 * Replaces a file in one step, keeping its mode. The temporary name is fixed, so the next write clears what a killed
 * one left; callers hold the file's lock, or can tell a torn file by its checksum.
 */
export function writeAtomically(
  path: string,
  bytes: Buffer | Iterable<Buffer>,
  options: { mode?: number; durable?: boolean } = {},
): void {
  const temporary = path + TEMPORARY;
  const mode = options.mode ?? statSync(path, { throwIfNoEntry: false })?.mode;
  try {
    removePatiently(temporary);
    const file = patiently(() => openSync(temporary, "wx"));
    try {
      for (const part of Buffer.isBuffer(bytes) ? [bytes] : bytes) writeFileSync(file, part);
      if (mode !== undefined) fchmodSync(file, mode);
      if (options.durable !== false) fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renamePatiently(temporary, path);
  } catch (error) {
    removePatiently(temporary);
    throw error;
  }
}
