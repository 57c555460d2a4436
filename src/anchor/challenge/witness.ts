// Where a test loads the code as it runs, or starts a process that does, it fails alike for a fault and for code that
// does not load. So the code itself is made to say that it ran.
import { sitesIn, traced } from "../../code/faults/faults.js";
import { languageOf } from "../../code/languages.js";

interface Witness {
  text: string;
  /** Whether a run's log shows that the file loaded to its end, or that the function at the fault's line was entered. */
  ran(log: string): boolean;
}

const LABEL = "0";

/** Nothing where the language cannot be traced. */
export async function witnessOf(file: string, code: string, line: number, log: string): Promise<Witness | undefined> {
  const onLoad = languageOf(file)?.faults?.onLoad;
  const whole = onLoad ? `${code}\n${onLoad}\n` : code;
  const end = code.split("\n").length;
  const marks = (await sitesIn(file, whole)).flatMap((site, index) =>
    site.line > end || (site.line <= line && line <= site.endLine) ? `${LABEL} ${index}` : [],
  );
  const text = marks.length > 0 ? await traced(file, whole, log, LABEL) : undefined;
  return text ? { text, ran: (reached) => reached.split("\n").some((mark) => marks.includes(mark)) } : undefined;
}
