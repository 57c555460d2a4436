import { readCacheFile, writeCacheFile } from "../src/disk/cache/files.js";
import { isAsSeen, type Seen, seenBy } from "../src/disk/cache/whole-answers.js";
import type { Project } from "../src/disk/project.js";
import { Failure } from "../src/text/failure.js";
import { shortHash } from "../src/text/hash.js";
import { answerPages, OVERHEAD, wholeOf } from "./paging.js";

const KEPT_ANSWERS = 16;

/**
 * A place in an answer. A reading call runs again only if its files have changed, and the hash then shows whether its
 * answer has moved. A call that wrote must not run again, so its answer is `kept` whatever happens. So is a work list,
 * which acting on a page would change.
 */
export interface Cursor {
  kept: boolean;
  page: number;
  budget: number;
  hash: string;
}

/** An answer of more than one page. */
interface Paged {
  hash: string;
  data: object;
  /** For a reading call: which it was, and what it looked at. */
  call?: string;
  seen?: Seen;
  /** As many as were asked for so far, and one more. */
  pages?: { budget: number; made: object[]; rest: Iterator<unknown> };
}

const answers = new Map<string, Paged>();

export function parseCursor(text: string): Cursor {
  const [, kind, page, budget, hash] = /^([kr])(\d{1,7})-(\d{4,5})-([0-9a-f]{16})$/.exec(text) ?? [];
  if (!hash) {
    const hint = "Pass data.cursor exactly as the last page gave it, or leave it out.";
    throw new Failure("validation_error", "That is not a cursor.", hint);
  }
  return { kept: kind === "k", page: Number(page), budget: Number(budget), hash };
}

/** `call` tells one call from another. */
export function firstPage(project: Project, call: string, data: object, budget: number): object {
  const json = JSON.stringify(data);
  if (Buffer.byteLength(json) <= budget - OVERHEAD) return wholeOf(data);
  const cursor = { kept: project.wrote || "workList" in data, page: 0, budget, hash: shortHash(json) };
  const paged = { hash: cursor.hash, data, ...(!cursor.kept && { call, seen: seenBy(project) }) };
  answers.set(slotOf(cursor), paged);
  if (cursor.kept || paged.seen) writeCacheFile(slotOf(cursor), [paged]);
  return pageAt(paged, cursor);
}

export function keptPage(cursor: Cursor): object {
  const paged = pagedAt(cursor);
  if (!paged) throw staleCursor();
  return pageAt(paged, cursor);
}

export async function laterPage(
  project: Project,
  call: string,
  cursor: Cursor,
  run: () => Promise<object>,
): Promise<object> {
  const known = pagedAt(cursor);
  if (known?.call === call && (await isAsSeen(project, known.seen))) return pageAt(known, cursor);
  const data = await run();
  if (shortHash(JSON.stringify(data)) !== cursor.hash) throw staleCursor();
  const paged = { ...known, hash: cursor.hash, data, call, seen: seenBy(project) };
  answers.set(slotOf(cursor), paged);
  return pageAt(paged, cursor);
}

function pagedAt(cursor: Cursor): Paged | undefined {
  const held = answers.get(slotOf(cursor));
  const paged = held?.hash === cursor.hash ? held : readCacheFile<Paged>(slotOf(cursor))[0];
  return paged?.hash === cursor.hash ? paged : undefined;
}

function pageAt(paged: Paged, cursor: Cursor): object {
  const { page, budget, hash } = cursor;
  if (paged.pages?.budget !== budget)
    paged.pages = { budget, made: [], rest: answerPages(paged.data, budget - OVERHEAD) };
  const { made, rest } = paged.pages;
  while (made.length <= page + 1) {
    const next = rest.next();
    if (next.done) break;
    made.push(next.value as object);
  }
  const found = made[page];
  if (!found) throw staleCursor();
  return made[page + 1] ? { ...found, cursor: `${cursor.kept ? "k" : "r"}${page + 1}-${budget}-${hash}` } : found;
}

/** A fixed number of slots bounds what is kept. A reading call's answer can be had again, so it displaces no other. */
function slotOf({ kept, hash }: Cursor): string {
  return `answers/${kept ? Number.parseInt(hash.slice(0, 4), 16) % KEPT_ANSWERS : "read"}`;
}

function staleCursor(): Failure {
  const message = "The answer has changed since that cursor was given, or the cursor belongs to another call.";
  return new Failure("stale_cursor", message, "Repeat the call without the cursor.");
}
