import { SaxesParser, type SaxesTagPlain } from "saxes";
import { Failure } from "../../project/errors.js";
import type { Project } from "../../project/project.js";
import { MEGABYTE } from "../../project/reader.js";
import { excerpt } from "../../project/text.js";

export const REPORT_LIMIT = 200 * MEGABYTE;
const MAX_NESTING = 200;
const CHUNK = 256 * 1024;

export type CaseStatus = "passed" | "skipped" | "failed";

export interface ReportCase {
  name: string;
  classname: string;
  /** The names of the suites around it, outermost first. */
  suites: string[];
  file?: string;
  status: CaseStatus;
  message?: string;
  /** It stands for a suite, which may be a test with subtests. */
  isSuite?: true;
}

export interface Report {
  cases: ReportCase[];
  /** Written by Node's own runner, which names no classes and, in Node 20, no files. */
  fromNode: boolean;
  /** How many tests Node counts as failed or cancelled. It writes a test with subtests as a suite, less its own failure. */
  failures?: number;
  /** The latest that the run can have started, where the report gives a time with its zone. */
  startedBy?: number;
}

interface OpenSuite {
  name: string;
  file?: string;
  firstCase: number;
  broken?: string;
}

/** Reads JUnit XML. A report that is cut off or malformed is refused whole, since its missing part may hold a failure. */
export async function parseReport(project: Project, path: string, text: string): Promise<Report> {
  const refuse = (reason: string, details?: Record<string, unknown>): Failure =>
    new Failure(
      "bad_report",
      `${path} ${reason}`,
      "Run the tests again with a JUnit reporter, and let them finish.",
      details,
    );
  const reader = new CaseReader();
  const parser = new SaxesParser();
  let depth = 0;
  parser.on("error", (error) => {
    // Runners copy terminal colours into their reports, which XML does not allow.
    if (/disallowed character\.|malformed character entity/.test(error.message)) return;
    throw refuse(`is cut off or is not well-formed XML: ${error.message}`);
  });
  parser.on("opentag", (tag) => {
    if (depth === 0 && !/^testsuites?$/i.test(tag.name)) throw refuse("is not a JUnit report.", { root: tag.name });
    if (++depth > MAX_NESTING) throw refuse(`is nested more than ${MAX_NESTING} deep.`);
    reader.open(tag);
  });
  parser.on("closetag", (tag) => {
    depth--;
    reader.close(tag.name);
  });
  parser.on("comment", (comment) => depth === 1 && reader.comment(comment));

  const xml = text.trimStart();
  for (let at = 0; at < xml.length; at += CHUNK) {
    // biome-ignore lint/suspicious/noControlCharactersInRegex: these are what XML cannot hold
    parser.write(xml.slice(at, at + CHUNK).replace(/[\x00-\x08\x0b\x0c\x0e-\x1f]/g, ""));
    await project.tick(`Reading ${path}`, reader.cases.length);
  }
  parser.close();
  return reader.finish();
}

class CaseReader {
  readonly cases: ReportCase[] = [];
  private readonly suites: OpenSuite[] = [];
  private readonly suiteCases: ReportCase[] = [];
  private current?: ReportCase;
  private startedBy?: number;
  /** Node ends its report with a count of failed tests. */
  private nodeFailures?: number;

  open({ name: tag, attributes }: SaxesTagPlain): void {
    const { name = "", classname = "", file = attributes.filepath, message, status = "", timestamp } = attributes;
    const kind = tag.toLowerCase();
    if (kind === "testsuites" || kind === "testsuite") this.noteTime(timestamp);
    if (kind === "testsuite") {
      this.suites.push({ name, file: file ?? this.suites.at(-1)?.file, firstCase: this.cases.length });
    } else if (kind === "testcase") {
      const suites = this.suites.map((suite) => suite.name);
      this.current = { name, classname, suites, file: file ?? this.suites.at(-1)?.file, status: "passed" };
      if (/^(skip|notrun|disabled|ignored|pending|todo)/i.test(status)) this.current.status = "skipped";
      if (/^(fail|error)/i.test(status) || "failure" in attributes) this.current.status = "failed";
      this.cases.push(this.current);
    } else if (kind === "failure" || kind === "error") {
      const suite = this.suites.at(-1);
      if (this.current)
        Object.assign(this.current, { status: "failed", message: message && excerpt(message.slice(0, 1000), 200) });
      else if (suite) suite.broken = message ?? "";
    } else if (kind === "skipped" && this.current?.status === "passed") {
      this.current.status = "skipped";
    }
  }

  close(tag: string): void {
    if (tag.toLowerCase() === "testcase") this.current = undefined;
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
  }

  finish(): Report {
    const { cases, nodeFailures, startedBy } = this;
    if (nodeFailures === undefined)
      return { cases, fromNode: cases.every((each) => each.classname === "test"), startedBy };
    // Node escapes a quote twice.
    const unquote = (name: string): string => name.replaceAll("&quot;", '"');
    const all = [...cases, ...this.suiteCases].map((each) => ({
      ...each,
      name: unquote(each.name),
      suites: each.suites.map(unquote),
    }));
    return { cases: all, fromNode: true, failures: nodeFailures, startedBy };
  }

  private noteTime(timestamp: string | undefined): void {
    if (!timestamp || !/(Z|[+-]\d\d:?\d\d)$/.test(timestamp)) return;
    const time = Date.parse(timestamp) + (timestamp.includes(".") ? 1 : 1000);
    if (time < (this.startedBy ?? Number.POSITIVE_INFINITY)) this.startedBy = time;
  }
}
