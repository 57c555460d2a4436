// A full heap ends the process, so work that grows with its input asks first whether it fits.
import { getHeapStatistics } from "node:v8";
import { Failure } from "../text/failure.js";
import { MEGABYTE } from "./reader.js";

/** The heap's limit counts a space for new objects, in which nothing stays. */
const YOUNG_SPACE = 48 * MEGABYTE;
const ALWAYS_FITS = 4 * MEGABYTE;

/** The bytes of heap that are free now. */
export function heapRoom(): number {
  const { heap_size_limit, used_heap_size } = getHeapStatistics();
  return heap_size_limit - YOUNG_SPACE - used_heap_size;
}

/** `what` is the subject of a sentence, such as "report.xml". */
export function requireHeap(what: string, bytes: number, room?: number): void {
  if (bytes < ALWAYS_FITS || bytes < (room ?? heapRoom())) return;
  const limit = Math.round((getHeapStatistics().heap_size_limit - YOUNG_SPACE) / MEGABYTE);
  const hint = "Split the file, or give Node more, as with NODE_OPTIONS=--max-old-space-size=8192.";
  throw new Failure("too_large", `${what} needs more memory than is left of Node's ${limit} MB.`, hint);
}
