import { tmpdir } from "node:os";
import { join } from "node:path";
import { readCacheFile, writeCacheFile } from "../../../src/disk/cache/files.js";
import type { Project } from "../../../src/disk/project.js";
import { acquireLock } from "../../../src/disk/write/file-lock.js";
import type { HookEvent } from "../../../src/install/hosts/hooks.js";
import { shortHash } from "../../../src/text/hash.js";

interface Memory<T> {
  recall(): T[];
  keep(items: readonly T[]): void;
  /**
   * Runs `work` while no other hook uses this memory. A host may start the same hook twice at once, from its own
   * settings and Claude Code's, and only one of the two may speak.
   */
  alone<Result>(work: () => Result): Promise<Result>;
}

/** What the hooks remember of one topic in one session and checkout. An event with no session has no memory. */
export function memoryOf<T>(project: Project, { session }: HookEvent, topic: string): Memory<T> {
  if (!session) return { recall: () => [], keep: () => undefined, alone: async (work) => work() };
  const name = `${shortHash(project.root)}/sessions/${shortHash(`${session} ${topic}`)}`;
  return {
    recall: () => readCacheFile<T>(name),
    keep: (items) => writeCacheFile(name, items),
    async alone(work) {
      // Where no lock can be had, saying it twice is better than not at all.
      const lock = join(tmpdir(), `intentree-hook-${shortHash(name)}`);
      const release = await acquireLock(lock, () => undefined).catch(() => undefined);
      try {
        return work();
      } finally {
        await release?.();
      }
    },
  };
}
