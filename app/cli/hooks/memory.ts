import { readCacheFile, writeCacheFile } from "../../../src/project/cache.js";
import { shortHash } from "../../../src/project/hash.js";
import type { Project } from "../../../src/project/project.js";
import type { HookEvent } from "./event.js";

export interface Memory<T> {
  recall(): T[];
  keep(items: readonly T[]): void;
}

/** What the hooks remember of one topic in one session and checkout. An event with no session has no memory. */
export function memoryOf<T>(project: Project, { session_id }: HookEvent, topic: string): Memory<T> {
  if (!session_id) return { recall: () => [], keep: () => undefined };
  const name = `${shortHash(project.root)}/sessions/${shortHash(`${session_id} ${topic}`)}`;
  return { recall: () => readCacheFile<T>(name), keep: (items) => writeCacheFile(name, items) };
}
