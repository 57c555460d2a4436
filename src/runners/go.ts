import { nearestWith } from "../code/resolvers/resolver.js";
import { isWithin, joinPath, parentOf } from "../text/paths.js";
import { assignment, hasFlag, indexOfProgram, textsOf, valuesOf, type Word } from "./command-line.js";
import type { Folder } from "./folder.js";
import { recipeOf } from "./makefile.js";
import { briefly, type CaseStatus, CUT_OFF, markRetries, type Report, type ReportCase } from "./report.js";
import { type Chosen, type Found, IDLE, type Runner } from "./runner.js";

const MODULE_DEPTH = 5;
const PACKAGES = /^\.(\/.*)?$/;
const TAKES_PATH = /^--?(coverpkg|\w+profile|o|outputdir|modfile|overlay|exec|run|bench|skip|\w+file)$/;
const STATUS: Record<string, CaseStatus> = { pass: "passed", fail: "failed", skip: "skipped" };

interface GoEvent {
  Action: string;
  Time?: string;
  Package?: string;
  /** The package of a build's output, from Go 1.24. */
  ImportPath?: string;
  FailedBuild?: string;
  Test?: string;
  Output?: string;
}

function argumentsAt(words: readonly string[]): number {
  const at = indexOfProgram(words, /^(go|gotestsum)$/);
  if (at < 0) return -1;
  if (/gotestsum/.test(words[at] ?? "")) return at + 1;
  return words[at + 1] === "test" ? at + 2 : -1;
}

/** The modules of the workspace that Go finds from a folder, if it finds one. */
function workspaceOf(folder: Folder): Folder[] | undefined {
  const home = folder.upwards().find((each) => each.has("go.work"));
  const uses = home
    ?.text("go.work")
    .replace(/\/\/.*/g, "")
    .match(/(?<=^\s*use\b)\s*(\([^)]*\)|.*)/gm);
  return home && (uses?.join(" ").match(/[^\s()"]+/g) ?? []).map((path) => home.at(path));
}

/** `./...` stops at a nested module, so each has a command of its own. */
function propose(root: Folder): Found[] {
  const members = (workspaceOf(root) ?? []).filter(({ path }) => !/^(\.\.|\/)/.test(path));
  const byPath = new Map([...root.packages(MODULE_DEPTH), ...members].map((folder) => [folder.path, folder]));
  const modules = [...byPath.values()].filter((folder) => folder.has("go.mod"));
  // A nested module without tests pins tools or holds an example, and `go test` fails in one without a package.
  const tested = modules.filter((folder) =>
    folder
      .files(undefined, (below) => !below.has("go.mod"))
      .some((file) => file.endsWith(folder.path === "." ? ".go" : "_test.go")),
  );
  return (tested.length > 0 ? tested : modules).map(commandFor);
}

function commandFor(folder: Folder): Found {
  const report = folder.report("go.json");
  const { before, variables, flags } = recipeOf(folder, (words) => (words.includes("go") ? argumentsAt(words) : -1));
  const own = flags.filter((flag) => !/^-(v|json|count=1)$/.test(flag));
  const packages = own.some((flag) => PACKAGES.test(flag)) ? [] : ["./..."];
  // Go refuses to run in a module that the workspace around it leaves out.
  const isLeftOut = workspaceOf(folder)?.every(({ path }) => path !== folder.path);
  const apart = isLeftOut ? [assignment("GOWORK", "off")] : [];
  const words = [...apart, ...variables, "go test -json -count=1", ...own, ...packages, `> ${report} 2>&1`];
  return { runner: "go test", folder, command: before + words.join(" "), report };
}

function eventOf(line: string): GoEvent | undefined {
  if (!line.startsWith("{") || !line.includes('"Action"')) return undefined;
  try {
    const event = JSON.parse(line);
    return Object.values(event).every((value) => !value || typeof value !== "object") ? event : undefined;
  } catch {
    return undefined;
  }
}

/** What the report has said of one package so far. */
class PackageRun {
  readonly running = new Map<string, { message?: string }>();
  failedTests = 0;
  message?: string;
}

function read(text: string): Report | typeof CUT_OFF | undefined {
  const cases: ReportCase[] = [];
  const open = new Map<string, PackageRun>();
  const buildErrors = new Map<string, string>();
  const times: number[] = [];
  let building = "";
  const fail = (name: string, message?: string): void => {
    cases.push({ name, classname: name, suites: [name], status: "failed", message: briefly(message), whole: true });
  };

  for (const line of text.split("\n")) {
    const event = eventOf(line);
    const printed = event?.ImportPath ? String(event.Output ?? "") : event ? "" : line;
    if (printed.startsWith("# ")) building = printed.split(/\s/)[1] ?? "";
    else if (printed.includes(".go:") && !buildErrors.has(building)) buildErrors.set(building, printed);
    // Before Go 1.24, a failed build is told outside the JSON.
    const unbuilt = /^FAIL\s+(\S+) \[(?:build|setup) failed\]/.exec(printed)?.[1];
    if (unbuilt) fail(unbuilt, buildErrors.get(unbuilt) ?? buildErrors.get(building) ?? "it did not compile.");
    if (!event && line.startsWith('{"Time"')) return CUT_OFF;
    if (!event?.Package) continue;

    const [name, test, output] = [String(event.Package), String(event.Test ?? ""), String(event.Output ?? "")];
    const run = open.get(name) ?? new PackageRun();
    open.set(name, run);
    times[Math.min(times.length, 1)] = Date.parse(event.Time ?? "");
    const finish = (each: string, status: CaseStatus, otherwise?: string): void => {
      const message = status === "failed" ? briefly(run.running.get(each)?.message ?? otherwise) : undefined;
      cases.push({ name: each, classname: name, suites: [name], status, message });
      if (status === "failed") run.failedTests++;
      run.running.delete(each);
    };
    const status = Object.hasOwn(STATUS, event.Action) ? STATUS[event.Action] : undefined;
    if (event.Action === "run" && !test.startsWith("Benchmark")) run.running.set(test, {});
    if (output.trim() && !/^\s*(=== |--- |FAIL|PASS|ok\s|exit status)/.test(output))
      (run.running.get(test) ?? run).message ??= output;
    if (status && test) finish(test, status);
    if (!status || test) continue;

    // After a panic, a time-out or an exit, the test that was running has no end of its own.
    for (const each of run.running.keys()) finish(each, status === "failed" ? status : "skipped", "it did not end.");
    if (status === "failed" && run.failedTests === 0)
      fail(name, buildErrors.get(String(event.FailedBuild).split(" ")[0] ?? "") ?? run.message);
    open.delete(name);
  }
  if (open.size > 0) return CUT_OFF;
  if (times.length === 0 && cases.length === 0) return undefined;
  markRetries(cases);
  const [first = Number.NaN, last = first] = times;
  return { cases, ...(first > 0 && { startedBy: first + 1, durationMs: last - first || 0 }) };
}

/** Before Go 1.24, gotestsum passes a failed build on as a line that it does not understand. */
function unreported(stderr: string): ReportCase[] {
  const report = read(stderr.replace(/^bad output from test2json: /gm, ""));
  return typeof report === "object" ? report.cases.filter(({ whole }) => whole) : [];
}

/** Leaves out what only `-v` would show. */
function display(line: string): string {
  const event = eventOf(line);
  const output = event ? String(event.Output ?? "") : line;
  return /^\s*(=== |--- PASS|PASS$)/m.test(output) ? "" : output;
}

/** A pattern for `-run`. Nothing where a file's tests are methods, which a test in another file may start. */
function testPattern(chosen: readonly Chosen[], folder: Folder): string | undefined {
  const names: string[] = [];
  for (const { file, names: wanted = [] } of chosen) {
    const text = folder.text(file);
    const declared = text.match(/(?<=^func\s+)(Test|Example|Fuzz)[\p{L}\d_]*/gmu) ?? [];
    if (declared.length === 0 || /^func\s*\([^)]*\)\s*Test/m.test(text)) return undefined;
    const tops = wanted.map((name) => name.split(/\/| > |::/)[0] ?? "");
    names.push(...(tops.length > 0 && tops.every((top) => (declared as string[]).includes(top)) ? tops : declared));
  }
  return `^(${[...new Set(names)].join("|")})$`;
}

function covers(pattern: string, folder: string): boolean {
  return pattern.endsWith("/...") ? isWithin(folder, joinPath(pattern.slice(0, -4))) : joinPath(pattern) === folder;
}

export const go: Runner = {
  propose,
  read,
  display,
  unreported,
  narrowing: {
    files: /_test\.go$/,
    startedBy: (words) => argumentsAt(words) >= 0,
    narrow(step, chosen, folder) {
      const texts = textsOf(step);
      const start = argumentsAt(texts);
      const isWrapped = texts[start - 1] !== "test";
      if (hasFlag(texts, /^--?(args|raw-command|C)$/)) return undefined;
      const [listed] = valuesOf(texts, /^--packages$/);
      const given = step.words.filter(({ text }, at) => {
        const before = texts[at - 1] ?? "";
        if (at < start || TAKES_PATH.test(before)) return false;
        return PACKAGES.test(text) || text.startsWith("--packages") || before === "--packages";
      });
      const isBare = isWrapped && !texts.includes("--") && given.length === 0;
      const patterns = isBare ? ["./..."] : (listed?.split(/\s+/) ?? given.map(({ text }) => text));
      if (patterns.length === 0 || !patterns.every((each) => PACKAGES.test(each))) return undefined;

      const moduleOf = (path: string): string | undefined =>
        nearestWith(folder.project, folder.at(path).path, "go.mod");
      const own = chosen.filter(({ file }) =>
        patterns.some(
          (pattern) =>
            covers(pattern, parentOf(file)) && moduleOf(parentOf(file)) === moduleOf(pattern.replace("/...", "")),
        ),
      );
      if (own.length === 0) return IDLE;
      const packages = [...new Set(own.map(({ file }) => (file.includes("/") ? `./${parentOf(file)}` : ".")))];
      const pattern = hasFlag(texts, /^--?(test\.)?run$/) ? undefined : testPattern(own, folder);
      const rest = step.words.slice(start).filter((word) => !given.includes(word));
      const words: (Word | string)[] = step.words.slice(0, start);
      if (listed) words.push(`--packages=${packages.join(" ")}`);
      words.push(...rest, ...(isWrapped && !texts.includes("--") ? ["--"] : []));
      return [...words, ...(pattern ? [`-run=${pattern}`] : []), ...(listed ? [] : packages)];
    },
  },
};
