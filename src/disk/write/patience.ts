// On Windows, a file cannot be replaced or removed while an editor, an indexer or a virus scanner has it open.
import { type RmOptions, renameSync, rmSync } from "node:fs";
import { systemCode } from "../../text/failure.js";

const PASSING_CODES = new Set(["EPERM", "EACCES", "EBUSY", "ENOTEMPTY"]);
/** About 2.5 s in all, which is well short of the time after which a silent holder loses its lock. */
const PAUSES_MS = [5, 10, 20, 40, 80, 160, 320, 640, 1280];

/** Whether an error may be gone in a moment. On other systems, these codes mean what they say. */
export function isPassing(error: unknown): boolean {
  return process.platform === "win32" && PASSING_CODES.has(systemCode(error) ?? "");
}

/** Tries a change to the disk again for as long as it fails with a passing error. */
export function patiently<T>(change: () => T): T {
  for (const pause of PAUSES_MS) {
    try {
      return change();
    } catch (error) {
      if (!isPassing(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  return change();
}

export function renamePatiently(from: string, to: string): void {
  patiently(() => renameSync(from, to));
}

/** Removes what is there, if anything. */
export function removePatiently(path: string, options: Pick<RmOptions, "recursive"> = {}): void {
  patiently(() => rmSync(path, { ...options, force: true }));
}
