import { readCacheFile, writeCacheFile } from "../src/project/cache.js";
import { Failure } from "../src/project/errors.js";
import { shortHash } from "../src/project/hash.js";
import { answerPages, wholeOf } from "./paging.js";

/** What the envelope and a cursor add to a page. */
const OVERHEAD = 120;
const KEPT_ANSWERS = 16;

/**
 * A place in an answer. A reading call is run again for each page, and the hash shows that its answer has not moved.
 * A call that wrote must not run again, so its answer is `kept`. So is a work list, which acting on a page would change.
 */
export interface Cursor {
  kept: boolean;
  page: number;
  budget: number;
  hash: string;
}

const kept = new Map<string, object>();

export function parseCursor(text: string): Cursor {
  const [, kind, page, budget, hash] = /^([kr])(\d{1,7})-(\d{4,5})-([0-9a-f]{16})$/.exec(text) ?? [];
  if (!hash) {
    const hint = "Pass data.cursor exactly as the last page gave it, or leave it out.";
    throw new Failure("validation_error", "That is not a cursor.", hint);
  }
  return { kept: kind === "k", page: Number(page), budget: Number(budget), hash };
}

export function firstPage(data: object, budget: number, wrote: boolean): object {
  const json = JSON.stringify(data);
  if (Buffer.byteLength(json) <= budget - OVERHEAD) return wholeOf(data);
  const hash = shortHash(json);
  const isKept = wrote || "workList" in data;
  if (isKept) {
    kept.set(slotOf(hash), data);
    writeCacheFile(slotOf(hash), [data]);
  }
  return pageAt(data, { kept: isKept, page: 0, budget, hash });
}

export function keptAnswer(cursor: Cursor): object {
  return kept.get(slotOf(cursor.hash)) ?? readCacheFile<object>(slotOf(cursor.hash))[0] ?? {};
}

export function laterPage(data: object, cursor: Cursor): object {
  if (shortHash(JSON.stringify(data)) !== cursor.hash) throw staleCursor();
  return pageAt(data, cursor);
}

function pageAt(data: object, cursor: Cursor): object {
  const pages = answerPages(data, cursor.budget - OVERHEAD);
  for (let skipped = 0; skipped < cursor.page; skipped++) pages.next();
  const page = pages.next();
  if (page.done) throw staleCursor();
  if (pages.next().done) return page.value as object;
  const next = `${cursor.kept ? "k" : "r"}${cursor.page + 1}-${cursor.budget}-${cursor.hash}`;
  return { ...(page.value as object), cursor: next };
}

/** A fixed number of slots bounds what is kept. */
function slotOf(hash: string): string {
  return `answers/${Number.parseInt(hash.slice(0, 4), 16) % KEPT_ANSWERS}`;
}

function staleCursor(): Failure {
  const message = "The answer has changed since that cursor was given, or the cursor belongs to another call.";
  return new Failure("stale_cursor", message, "Repeat the call without the cursor.");
}
