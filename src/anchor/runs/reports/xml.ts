import { SaxesParser, type SaxesTagPlain } from "saxes";
import { detach } from "../../../code/facts.js";
import { heapRoom, requireHeap } from "../../../disk/heap.js";
import type { Project } from "../../../disk/project.js";
import { briefly, markRetries, type Report, type ReportCase } from "../../../runners/report.js";
import type { Failure } from "../../../text/failure.js";
import { count } from "../../../text/phrases.js";

const MAX_NESTING = 200;
/** The heap that one test takes until it is recorded, and that a character takes while the parser holds it. */
const CASE_BYTES = 2000;
const CHARACTER_BYTES = 4;

interface OpenSuite {
  name: string;
  file?: string;
  firstCase: number;
  broken?: string;
}

/** Reads JUnit XML as it arrives, and keeps only its cases. */
export class JunitParser {
  private readonly reader = new CaseReader();
  private readonly parser = new SaxesParser();
  /** All reports of a call are recorded together. */
  private readonly budget: { room: number; cases: number };
  private begun = false;
  /** The characters since the last tag, which the parser holds. */
  private pending = 0;

  constructor(
    project: Project,
    private readonly path: string,
    refuse: (reason: string, details?: Record<string, unknown>) => Failure,
  ) {
    const { parser, reader } = this;
    this.budget = project.once("report budget", () => ({ room: heapRoom(), cases: 0 }));
    let depth = 0;
    parser.on("error", (error) => {
      // Runners copy terminal colours into their reports, which XML does not allow.
      if (/disallowed character\.|malformed character entity/.test(error.message)) return;
      throw refuse(`is cut off or is not well-formed XML: ${error.message}`);
    });
    parser.on("opentag", (tag) => {
      if (depth === 0 && !/^testsuites?$/i.test(tag.name)) throw refuse("is not a JUnit report.", { root: tag.name });
      if (++depth > MAX_NESTING) throw refuse(`is nested more than ${MAX_NESTING} deep.`);
      this.pending = 0;
      if (/^test/i.test(tag.name)) this.budget.cases++;
      // A slice of the text would keep its whole piece in memory.
      reader.open({ ...tag, attributes: detach(tag.attributes) });
    });
    parser.on("closetag", (tag) => {
      depth--;
      reader.close(tag.name);
    });
    parser.on("text", (content) => reader.text(content));
    parser.on("cdata", (content) => reader.text(content));
    parser.on("comment", (comment) => depth === 1 && reader.comment(comment));
  }

  write(piece: string): this {
    const { budget } = this;
    const xml = this.begun ? piece : piece.trimStart();
    this.begun ||= xml !== "";
    this.pending += xml.length;
    const needed = budget.cases * CASE_BYTES + this.pending * CHARACTER_BYTES;
    requireHeap(`${this.path}, after ${count(budget.cases, "test")},`, needed, budget.room);
    // biome-ignore lint/suspicious/noControlCharactersInRegex: these are what XML cannot hold
    this.parser.write(xml.replace(/[\x00-\x08\x0b\x0c\x0e-\x1f]/g, ""));
    return this;
  }

  finish(): Report {
    this.parser.close();
    return this.reader.finish();
  }
}

class CaseReader {
  readonly cases: ReportCase[] = [];
  private readonly suites: OpenSuite[] = [];
  private readonly suiteCases: ReportCase[] = [];
  private current?: ReportCase;
  private readonly times: Pick<Report, "startedBy" | "localStart" | "durationMs"> = {};
  private inFailure = false;
  private isTodo = false;
  /** Node ends its report with a count of failed tests. */
  private nodeFailures?: number;

  open({ name: tag, attributes }: SaxesTagPlain): void {
    const { name = "", classname = "", file = attributes.filepath, message, status = "", timestamp } = attributes;
    const kind = tag.toLowerCase();
    if (kind === "testsuites" || kind === "testsuite") this.noteTime(timestamp);
    if (kind.startsWith("test")) this.noteDuration(Number(attributes.time) * 1000);
    this.inFailure = kind === "failure" || kind === "error";
    if (kind === "testsuite") {
      this.suites.push({ name, file: file ?? this.suites.at(-1)?.file, firstCase: this.cases.length });
    } else if (kind === "testcase") {
      const suites = this.suites.map((suite) => suite.name);
      this.current = { name, classname, suites, file: file ?? this.suites.at(-1)?.file, status: "passed" };
      if (/^(skip|notrun|disabled|ignored|pending|todo)/i.test(status)) this.current.status = "skipped";
      if (/^(fail|error)/i.test(status) || "failure" in attributes) this.current.status = "failed";
      this.cases.push(this.current);
    } else if (this.current?.status === "passed" && /\\RiskyTestError$/.test(attributes.type ?? "")) {
      // PHPUnit 9 lists a test that asserts nothing as an error, though it does not fail the run.
      this.current.status = "skipped";
      this.inFailure = false;
    } else if (kind === "failure" || kind === "error") {
      const suite = this.suites.at(-1);
      if (this.current) Object.assign(this.current, { status: "failed", message: briefly(message) });
      else if (suite) suite.broken = message ?? "";
    } else if (kind === "skipped" && this.current) {
      if (this.current.status === "passed") this.current.status = "skipped";
      this.isTodo = attributes.type === "todo";
    }
  }

  /** Mocha and PHPUnit give a failure's message only as its text. */
  text(content: string): void {
    if (this.inFailure && this.current) this.current.message ??= detach([briefly(content.trim())])[0] ?? undefined;
  }

  close(tag: string): void {
    this.inFailure = false;
    if (tag.toLowerCase() === "testcase") {
      // Node runs a todo, and lets it fail.
      if (this.current && this.isTodo) this.current.status = "skipped";
      this.current = undefined;
      this.isTodo = false;
    }
    const suite = tag.toLowerCase() === "testsuite" ? this.suites.pop() : undefined;
    if (!suite) return;
    const inside = this.cases.slice(suite.firstCase);
    if (suite.broken !== undefined) for (const each of inside) each.status = "failed";
    const status = inside.some((each) => each.status === "failed")
      ? "failed"
      : inside.some((each) => each.status === "passed")
        ? "passed"
        : "skipped";
    const suites = this.suites.map((outer) => outer.name);
    this.suiteCases.push({ name: suite.name, classname: "test", suites, file: inside[0]?.file, status, isSuite: true });
  }

  comment(text: string): void {
    const failures = /^\s*(?:fail|cancelled) (\d+)\s*$/.exec(text)?.[1];
    if (failures) this.nodeFailures = (this.nodeFailures ?? 0) + Number(failures);
    this.noteDuration(Number(/^\s*duration_ms ([\d.]+)\s*$/.exec(text)?.[1]));
  }

  finish(): Report {
    const { cases, nodeFailures, times } = this;
    if (nodeFailures === undefined) {
      markRetries(cases);
      return { cases, fromNode: cases.every((each) => each.classname === "test"), ...times };
    }
    // Node escapes a quote twice.
    const unquote = (name: string): string => name.replaceAll("&quot;", '"');
    const all = [...cases, ...this.suiteCases].map((each) => ({
      ...each,
      name: unquote(each.name),
      suites: each.suites.map(unquote),
    }));
    return { cases: all, fromNode: true, failures: nodeFailures, ...times };
  }

  private noteTime(timestamp: string | undefined): void {
    if (!timestamp || !/\d:\d\d/.test(timestamp)) return;
    const field = /(Z|GMT|UTC|[+-]\d\d:?\d\d)$/.test(timestamp) ? "startedBy" : "localStart";
    const time = Date.parse(timestamp) + (timestamp.includes(".") ? 1 : 1000);
    if (time < (this.times[field] ?? Number.POSITIVE_INFINITY)) this.times[field] = time;
  }

  private noteDuration(milliseconds: number): void {
    if (Number.isFinite(milliseconds) && milliseconds > (this.times.durationMs ?? 0))
      this.times.durationMs = milliseconds;
  }
}
