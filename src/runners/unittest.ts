import { foldersDownTo, nameOf, parentOf } from "../text/paths.js";
import { hasFlag, quote, textsOf } from "./command-line.js";
import { type Folder, outermost } from "./folder.js";
import { recipeOf } from "./makefile.js";
import { interpreter, isDjango, isPlainUnittest, needsSourcePath, pythonTests, withImportPath } from "./python.js";
import { briefly, CUT_OFF, plainLines, type Report, type ReportCase } from "./report.js";
import type { Found, Runner } from "./runner.js";

const NAME = String.raw`([\p{L}\d_.]+) \(([\p{L}\d_.]*)\)`;
/** A test's line may follow one that a subtest or a test's own output left unended. */
const START = new RegExp(String.raw`(?:^|(?<= \.\.\. ))${NAME}(?= \.\.\. |$)`, "gmu");
const FAILURE = new RegExp(`^(?:FAIL|ERROR|UNEXPECTED SUCCESS): ${NAME}`, "u");
const FIXTURE = /^(setUp|tearDown)(Class|Module)$/;

function argumentsAt(words: readonly string[]): number {
  const at = words.findIndex((word, index) =>
    /^(-m unittest|(.*\/)?manage\.py test)$/.test(`${words[index - 1]} ${word}`),
  );
  return at < 0 ? -1 : at + 1;
}

/** Discovery enters only packages, so it has to start anew in each folder of tests that is none. */
function discoveries(folder: Folder): string[][] {
  const tests = pythonTests(folder).filter((file) => folder.text(file).includes("class "));
  const pattern = tests.some((file) => nameOf(file).startsWith("test")) ? [] : ["-p", quote("*_test.py")];
  const startOf = (file: string): string =>
    foldersDownTo(parentOf(file)).findLast((each) => !folder.has(`${each}/__init__.py`)) ?? ".";
  const starts = [...new Set(tests.map(startOf))];
  return starts.map((start) => ["discover", ...(start === "." ? [] : ["-s", quote(start)]), ...pattern]);
}

function propose(folder: Folder): Found[] {
  if (!isPlainUnittest(folder)) return [];
  const { before, variables, flags } = recipeOf(folder, argumentsAt);
  const python = [...withImportPath(variables, needsSourcePath(folder) ? ["src"] : []), interpreter(folder)];
  const own = flags.filter((flag) => !/^(-v+|--verbose|-q|--quiet)$/.test(flag));
  const runs = isDjango(folder)
    ? [["manage.py test", ...flags, "--noinput -v 2"]]
    : (own.length > 0 ? [own] : discoveries(folder)).map((words) => ["-m unittest", ...words, "-v"]);
  return runs.map((words, at) => {
    const report = folder.report(`unittest${at > 0 ? `-${at + 1}` : ""}.txt`);
    return { runner: "unittest", folder, command: before + [...python, ...words, `2> ${report}`].join(" "), report };
  });
}

/** Python 3.11 repeats the test's name after its class. */
function caseOf(name: string, owner: string, status: ReportCase["status"], said: string): ReportCase {
  if (/^.*\nDoctest: /.test(said)) return { name, classname: owner, suites: [], status, isDoctest: true };
  const classname = owner.endsWith(`.${name}`) ? owner.slice(0, -name.length - 1) : owner;
  if (classname.startsWith("unittest.loader.")) return { name, classname: name, suites: [], status, whole: true };
  if (!FIXTURE.test(name)) return { name, classname, suites: [], status };
  if (name.endsWith("Module")) return { name, classname, suites: [], status, whole: true };
  const dot = classname.lastIndexOf(".");
  return { name: classname.slice(dot + 1), classname: classname.slice(0, dot), suites: [], status };
}

/** Reads the output of `-v`. Tests write into it too, so a pass needs its `ok`, and no entry among the failures. */
function read(output: string): Report | typeof CUT_OFF | undefined {
  const text = plainLines(output);
  const summary = [...text.matchAll(/^-{70}\nRan (\d+) tests? in ([\d.]+)s\n\n(OK|FAILED|NO TESTS)/gm)].at(-1);
  if (!summary) return new RegExp(String.raw`^${NAME} \.\.\. `, "mu").test(text) ? CUT_OFF : undefined;
  const blocks = text.slice(0, summary.index).split(/^={70}\n/m);
  const progress = blocks.filter((block) => !FAILURE.test(block)).join("");

  const cases = new Map<string, ReportCase>();
  const starts = [...progress.matchAll(START)];
  for (const [at, { 1: name = "", 2: owner = "", index }] of starts.entries()) {
    const said = progress.slice(index, starts[at + 1]?.index);
    const isSkipped = /(^| \.\.\. )(skipped ['"].*|expected failure)$/m.test(said);
    if (isSkipped || /ok$/m.test(said))
      cases.set(`${name} ${owner}`, caseOf(name, owner, isSkipped ? "skipped" : "passed", said));
  }
  for (const block of blocks) {
    const [, name, owner = ""] = FAILURE.exec(block) ?? [];
    const message = briefly(block.match(/^[\w.]+(Error|Exception)\b.*/gm)?.at(-1));
    if (name) cases.set(`${name} ${owner}`, { ...caseOf(name, owner, "failed", block), message });
  }
  const shown = [...cases.values()].filter((each) => !each.whole || each.status === "failed");
  return { cases: shown, durationMs: Number(summary[2]) * 1000 };
}

export const unittest: Runner = {
  propose: (root) => outermost(root, propose),
  read,
  narrowing: {
    files: /\.py$/,
    startedBy: (words) => argumentsAt(words) >= 0,
    narrow(step, chosen) {
      const modules = chosen.map(({ file }) => nameOf(file.replace(/(\/__init__)?\.py$/, "")));
      if (hasFlag(textsOf(step), /^-k/) || !modules.every((name) => /^\w+$/.test(name))) return undefined;
      return [...step.words, ...modules.flatMap((name) => ["-k", `${name}.*`, "-k", `*.${name}.*`])];
    },
  },
};
