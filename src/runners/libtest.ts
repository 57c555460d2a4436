// What `cargo test` prints, best with its standard error in the same stream: only that says which target is running.
import { withSlashes } from "../text/paths.js";
import {
  briefly,
  type CargoTarget,
  type CaseStatus,
  CUT_OFF,
  plainLines,
  type Report,
  type ReportCase,
} from "./report.js";

const HEADING = /^ +(?:Running (unittests )?(.+\.rs) \(.*?([\w-]+)-[\da-f]{16}(?:\.exe)?\)|Doc-tests ([\w-]+))$/gm;
const UNBUILT =
  /^error: (?:could not compile `([\w-]+)`(?: \((.+?)\))?|failed to run custom build command for `([\w-]+))/gm;
const RUNNING = /^running \d+ tests?$/m;
const START = /^test (.+?)(?: - (should panic|compile fail|compile))? \.\.\. /gm;
const SUMMARY = /^test result: (?:ok|FAILED)\. (\d+) passed;.*?(?:finished in ([\d.]+)s)?$/gm;
const DOC_TEST = /^(.+?) - (.*?) ?(\(line \d+\))$/;

export function readLibtest(output: string): Report | typeof CUT_OFF | undefined {
  const text = plainLines(output);
  const headings = [...text.matchAll(HEADING)];
  const cases = headings.length === 0 ? failedBuilds(text) : [];
  const sections = targetsOf(headings).map((target, at): [CargoTarget, string] => [
    target,
    text.slice(headings[at]?.index, headings[at + 1]?.index),
  ]);
  // The standard output alone has no headings.
  if (sections.length === 0 && RUNNING.test(text)) sections.push([{ crate: "" }, text]);
  if (sections.length === 0 && cases.length === 0) return undefined;

  let durationMs = 0;
  for (const [target, section] of sections) {
    // Doc tests are run in several batches.
    for (const batch of target.root ? [section] : section.split(/(?<=^test result: .*\n)/m)) {
      const summary = [...batch.matchAll(SUMMARY)].at(-1);
      const crash = summary ? undefined : /process didn't exit successfully: .*?(\([^()]*\))$/m.exec(batch)?.[1];
      if (!summary && (!crash || !target.crate) && RUNNING.test(batch)) return CUT_OFF;
      durationMs += Number(summary?.[2] ?? 0) * 1000;
      for (const each of testsOf(batch, target, Number(summary?.[1]))) cases.push(each);
      // Which test brought the process down is not told.
      if (crash && target.root) cases.push(wholeFailure(target, `its tests' process ended early ${crash}`));
    }
  }
  return { cases, durationMs };
}

function targetsOf(headings: readonly RegExpExecArray[]): CargoTarget[] {
  let after: CargoTarget | undefined;
  const rootsSeen = new Set<string | undefined>();
  return headings.map(([, isUnit, root, binary, documented]) => {
    const target: CargoTarget = { crate: binary ?? documented ?? "", root: root && withSlashes(root) };
    // A package has no path twice, so a repeat is of the next one, which has no unit tests.
    if (isUnit || rootsSeen.has(target.root)) {
      rootsSeen.clear();
      after = isUnit ? target : undefined;
    }
    rootsSeen.add(target.root);
    if (!isUnit && root) target.after = after;
    return target;
  });
}

/** A program that a test starts writes between a name and its verdict, so the summary has the last word. */
function testsOf(section: string, target: CargoTarget, passes: number): ReportCase[] {
  const [progress = "", ...rest] = section.split(/^(?:failures|successes):$/m);
  const failed = new Set(section.includes("\nfailures:\n") ? rest.at(-1)?.match(/(?<=^ {4}).+/gm) : []);
  const messages = new Map<string, string | undefined>();
  for (const block of rest.join("").split(/^---- /m)) {
    const [, name = "", said = ""] = /^(.+) stdout ----\n([\s\S]*)/.exec(block) ?? [];
    messages.set(name, briefly(said.replace(/^[\s\S]*?panicked at /, "").split(/^note: |^stack backtrace/m)[0]));
  }
  const starts = [...progress.matchAll(START)].map(({ 0: start, 1: name = "", 2: mode, index }) => {
    const verdict = /^(ok|FAILED|ignored)/.exec(progress.slice(index + start.length, index + start.length + 7))?.[1];
    return { name, mode, verdict: failed.has(name) ? "FAILED" : verdict };
  });
  const restPassed = starts.filter(({ verdict }) => verdict === "ok" || !verdict).length === passes;
  return starts.flatMap(({ name, mode, verdict = restPassed ? "ok" : undefined }) => {
    if (!verdict) return [];
    const onlyCompiled = verdict === "ok" && mode === "compile" ? "A `no_run` example is only compiled." : undefined;
    const hasPassed = verdict === "ok" && !onlyCompiled;
    const status: CaseStatus = hasPassed ? "passed" : verdict === "FAILED" ? "failed" : "skipped";
    const [, file, item, line] = (!target.root && DOC_TEST.exec(name)) || [];
    const message = status === "failed" ? messages.get(name) : onlyCompiled;
    const named = file ? { name: `${item || "doc"} ${line}`, file: withSlashes(file) } : { name };
    return { ...named, classname: "", suites: [], status, message, target };
  });
}

function failedBuilds(text: string): ReportCase[] {
  const message = /^error(?:\[E\d+\])?: .*(?:\n +--> .*)?/m.exec(text)?.[0];
  return [...text.matchAll(UNBUILT)].flatMap(([, name, part = "", scripted]) => {
    const crate = name ?? scripted ?? "";
    const [, kind, own] = /^(test|example|bench) "(.+?)"/.exec(part) ?? [];
    if (kind) return wholeFailure({ crate, root: `${kind === "bench" ? "benche" : kind}s/${own}.rs` }, message);
    return wholeFailure({ crate, root: part.endsWith(" test") ? "src/lib.rs" : undefined }, message);
  });
}

function wholeFailure(target: CargoTarget, message?: string): ReportCase {
  return {
    name: target.crate,
    classname: "",
    suites: [],
    status: "failed",
    message: briefly(message),
    whole: true,
    target,
  };
}
