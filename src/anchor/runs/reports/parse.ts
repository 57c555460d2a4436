import { heapRoom, requireHeap } from "../../../disk/heap.js";
import type { Project } from "../../../disk/project.js";
import { MEGABYTE } from "../../../disk/reader.js";
import { CUT_OFF, type Report } from "../../../runners/report.js";
import { RUNNERS } from "../../../runners/runners.js";
import { Failure } from "../../../text/failure.js";
import { excerpt } from "../../../text/phrases.js";
import { decodeReport } from "./encoding.js";
import { JunitParser } from "./xml.js";

const REPORT_LIMIT = 200 * MEGABYTE;
/** The heap that a character of a runner's own format takes, as text and as what is parsed from it. */
const CHARACTER_BYTES = 12;

export function readReport(project: Project, path: string): Promise<Report> {
  return parseReport(project, path, decodeReport(project.chunks(path, REPORT_LIMIT)));
}

/**
 * Reads a report of any format. One that is cut off or malformed is refused whole, since its missing part may hold a
 * failure. The refusal of a file that is no report at all has `details.root`.
 */
export async function parseReport(project: Project, path: string, pieces: Iterable<string>): Promise<Report> {
  const refuse = (reason: string, details?: Record<string, unknown>): Failure =>
    new Failure("bad_report", `${path} ${reason}`, "Run the tests again, and let them finish.", details);
  const room = heapRoom();
  let junit: JunitParser | undefined;
  let text = "";
  for (const piece of pieces) {
    // Python starts some warnings with `<frozen …>`, so not all that starts like XML is XML.
    if (text === "" && !junit && /^\s*(<[?!]|<testsuite)/i.test(piece)) junit = new JunitParser(project, path, refuse);
    if (junit) junit.write(piece);
    else text += piece;
    requireHeap(path, text.length * CHARACTER_BYTES, room);
    await project.tick(`Reading ${path}`);
  }
  if (junit) return { ...junit.finish(), path };

  for (const runner of RUNNERS) {
    const report = runner.read?.(text);
    if (report === CUT_OFF) throw refuse("is cut off or malformed.");
    if (report) return { ...report, path };
  }
  if (/^\s*(<|$)/.test(text)) return { ...new JunitParser(project, path, refuse).write(text).finish(), path };
  const start = excerpt(text.slice(0, 1000), 200);
  throw refuse(`is not a JUnit report, nor the output of a known runner. It starts: ${start}`, { root: "text" });
}
