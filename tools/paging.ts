// Any answer is split into pages by one rule. A page keeps the answer's shape, and joining the lists and texts of all
// pages, key by key, gives the whole answer back. Only labels are repeated.

export const FIRST_CALL_BUDGET = 8000;
/** What the envelope and a cursor add to a page. */
export const OVERHEAD = 120;
/** The most data that a first call gives with no cursor. */
export const FIRST_PAGE_BYTES = FIRST_CALL_BUDGET - OVERHEAD;

/** The least that a part of a page is given, so that every page makes headway. */
const MIN_BUDGET = 64;
/** A field this short, such as a path or a total, says what a page is part of, and is repeated on each. */
const LABEL_BYTES = 500;

/** An answer that is cut into pages already, each of which the caller acts on before it asks for the next. */
export interface WorkList {
  workList: object[];
}

export function workList(pages: object[]): WorkList {
  return { workList: pages };
}

/** An answer in one piece, however it was paged. */
export function wholeOf(data: object): object {
  if (!("workList" in data)) return data;
  const pages = (data as WorkList).workList as Record<string, unknown>[];
  const fields = Object.entries(pages[0] ?? {});
  return Object.fromEntries(
    fields.map(([key, field]) => [key, Array.isArray(field) ? pages.flatMap((page) => page[key]) : field]),
  );
}

/** The pages of a tool's answer. */
export function* answerPages(data: object, budget: number): Generator<unknown> {
  for (const part of "workList" in data ? (data as WorkList).workList : [data]) yield* pagesOf(part, budget);
}

export function jsonBytes(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value) ?? "");
}

/** The pages of a JSON value, each of at most `budget` bytes as JSON. */
export function* pagesOf(value: unknown, budget: number, nested = false): Generator<unknown> {
  if (typeof value === "string") yield* textPages(value, Math.max(budget, MIN_BUDGET));
  else if (typeof value !== "object" || value === null || jsonBytes(value) <= budget) yield value;
  else if (Array.isArray(value)) yield* listPages(value, budget);
  else yield* objectPages(value, budget, budget / (nested ? 8 : 2));
}

function* textPages(text: string, budget: number): Generator<string> {
  let start = 0;
  do {
    let end = Math.min(start + budget, text.length);
    for (let size = jsonBytes(text.slice(start, end)); size > budget; size = jsonBytes(text.slice(start, end))) {
      end = start + Math.floor(((end - start) * (budget - 8)) / size);
    }
    if (end < text.length && /[\ud800-\udbff]/.test(text.charAt(end - 1))) end--;
    yield text.slice(start, end);
    start = end;
  } while (start < text.length);
}

/** An item that is too large for a page of its own goes on in the first item of the next. */
function* listPages(items: unknown[], budget: number): Generator<unknown[]> {
  let page: unknown[] = [];
  let used = 2;
  for (const item of items) {
    const size = jsonBytes(item) + 1;
    if (used + size > budget && page.length > 0) {
      yield page;
      page = [];
      used = 2;
    }
    if (used + size > budget) {
      for (const part of pagesOf(item, budget - 2, true)) yield [part];
    } else {
      page.push(item);
      used += size;
    }
  }
  if (page.length > 0) yield page;
}

/** The smallest fields, up to `share` bytes, stand on the first page, and labels on all. The rest take their turns. */
function* objectPages(value: object, budget: number, share: number): Generator<object> {
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  const sizes = new Map(fields.map(([key, field]) => [key, jsonBytes(key) + jsonBytes(field) + 2]));
  const small = new Set<string>();
  let fixed = 2;
  for (const [key, size] of [...sizes].sort((a, b) => a[1] - b[1])) {
    if (fixed + size > share) break;
    small.add(key);
    fixed += size;
  }

  // A list that a page has nothing of is empty there, not absent, so that callers can join without checking.
  const lists = fields.filter(([, field]) => Array.isArray(field)).map(([key]): [string, unknown] => [key, []]);
  const emptyLists = jsonBytes(lists) <= budget / 8 ? lists : [];
  const room = budget - fixed - jsonBytes(emptyLists);
  const firstFields = fields.filter(([key]) => small.has(key));
  const laterFields = firstFields.filter(([, field]) => !Array.isArray(field) && jsonBytes(field) <= LABEL_BYTES);

  let page = new Map([...emptyLists, ...firstFields]);
  let used = 0;
  for (const [key, field] of fields.filter(([key]) => !small.has(key))) {
    let continued = false;
    for (const part of pagesOf(field, room - jsonBytes(key) - 2, true)) {
      const size = jsonBytes(key) + jsonBytes(part) + 2;
      if (continued || (used > 0 && used + size > room)) {
        yield Object.fromEntries(page);
        page = new Map([...emptyLists, ...laterFields]);
        used = 0;
      }
      page.set(key, part);
      used += size;
      continued = true;
    }
  }
  yield Object.fromEntries(page);
}
