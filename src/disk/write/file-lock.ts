// A lock across processes: a folder beside the file, whose time its holder keeps renewing.
import { mkdirSync, rmdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout } from "node:timers/promises";
import { systemCode } from "../../text/failure.js";
import { BUSY } from "./atomic.js";
import { isPassing, removePatiently } from "./patience.js";

const DEAD_MS = 5000;
const PATIENCE_MS = 30_000;
const REFUSAL_MS = 2500;
const NEVER_MS = Number.MAX_SAFE_INTEGER;

// The library ends the process on any signal that nobody else hears. This one only says that a write hit a quota.
if (process.platform !== "win32") process.on("SIGXFSZ", () => {});

type Release = () => Promise<void>;

/** Waits for the lock on a system path, which need not exist. `waiting` is called between tries, and may throw. */
export async function acquireLock(target: string, waiting: () => unknown): Promise<Release> {
  const began = Date.now();
  let madeFolder: string | undefined;
  for (;;) {
    try {
      madeFolder = mkdirSync(dirname(target), { recursive: true }) ?? madeFolder;
      if (isDead(target + BUSY)) await clearDead(target + BUSY);
      const release = await tryLock(target, NEVER_MS);
      return async () => {
        await release().catch(() => {});
        if (madeFolder) removeIfEmpty(dirname(target), madeFolder);
      };
    } catch (error) {
      const contended = systemCode(error) === "ELOCKED" || systemCode(error) === "ENOENT";
      // Windows refuses to make a folder while the last holder's is still being removed.
      const patience = contended ? PATIENCE_MS : isPassing(error) ? REFUSAL_MS : 0;
      if (Date.now() - began >= patience) throw error;
    }
    await setTimeout(5 + Math.random() * 30);
    await waiting();
  }
}

async function tryLock(target: string, stale: number): Promise<Release> {
  const { lock } = (await import("proper-lockfile")).default;
  return lock(target, { lockfilePath: target + BUSY, realpath: false, stale, update: 1000, onCompromised: () => {} });
}

/** A time far ahead is as dead as one far behind: the clock was set back, or the folder came from another machine. */
function isDead(lock: string): boolean {
  const renewed = statSync(lock, { throwIfNoEntry: false })?.mtimeMs;
  const age = renewed === undefined ? 0 : Date.now() - renewed;
  return age > DEAD_MS || age < -PATIENCE_MS;
}

/**
 * Two processes that both find a lock dead would each remove it, the second after the first has taken it anew. So the
 * library's own takeover is off, and the look and the removal happen under a lock on the lock.
 */
async function clearDead(lock: string): Promise<void> {
  const release = await tryLock(lock, DEAD_MS);
  try {
    if (isDead(lock)) removePatiently(lock, { recursive: true });
  } finally {
    await release();
  }
}

/** Takes back the folders that were made only to hold a lock. */
function removeIfEmpty(folder: string, top: string): void {
  try {
    for (let path = folder; path.length >= top.length; path = dirname(path)) rmdirSync(path);
  } catch {
    // The first folder that holds something stays, with those above it.
  }
}
