// Measures generated faults on a copy of any folder: how many compile, and whether tracing changes its tests' results.
//   tsx bench/faults.ts FOLDER --compile COMMAND [--test COMMAND] [--sources PATTERN] [--edits 200] [--batch 10]
// The commands run in a shell, in the copy. PATTERN is a regular expression for the paths of the files to edit.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import fc from "fast-check";
import { type Edit, sitesIn, traced } from "../src/code/faults/faults.js";
import { languageOf } from "../src/code/languages.js";
import { isTestFile } from "../src/code/test-files.js";

const SEED = 1;

type Source = { path: string; text: string };
type Fault = Source & { site: number; edit: Edit };

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    compile: { type: "string" },
    test: { type: "string" },
    sources: { type: "string", default: "" },
    edits: { type: "string", default: "200" },
    batch: { type: "string", default: "10" },
  },
});
const [folder] = positionals;
if (!folder || !options.compile) throw new Error("Give a folder and --compile COMMAND.");
const compile = options.compile;
const scratch = mkdtempSync(join(tmpdir(), "intentree-faults-"));
const copy = join(scratch, "copy");

function run(command: string): { passed: boolean; output: string } {
  const { status, stdout, stderr } = spawnSync(command, {
    cwd: copy,
    shell: true,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  return { passed: status === 0, output: stdout + stderr };
}

function restore(sources: Source[]): void {
  for (const { path, text } of sources) writeFileSync(join(copy, path), text);
}

/** The faults that do not compile. They are compiled together, and a batch that fails is halved. */
function refused(faults: Fault[]): Fault[] {
  const lastFirst = faults.toSorted((one, other) => other.edit.start - one.edit.start);
  const shareSite = new Set(faults.map(({ path, site }) => `${site} ${path}`)).size < faults.length;
  const overlap = lastFirst.some((one, at) =>
    lastFirst.slice(0, at).some(({ path, edit }) => path === one.path && edit.start < one.edit.end),
  );
  if (!shareSite && !overlap) {
    for (const { path, edit } of lastFirst) {
      const text = readFileSync(join(copy, path), "utf8");
      writeFileSync(join(copy, path), text.slice(0, edit.start) + edit.replace + text.slice(edit.end));
    }
    const { passed, output } = run(compile);
    restore(faults);
    if (passed) return [];
    if (faults.length === 1) {
      for (const { path, edit } of faults) console.log(`${path}:${edit.line} ${edit.says}\n${output.slice(0, 400)}`);
      return faults;
    }
  }
  const half = faults.length >> 1;
  return [...refused(faults.slice(0, half)), ...refused(faults.slice(half))];
}

async function measureEdits(sources: Source[]): Promise<void> {
  const all: Fault[] = [];
  for (const source of sources) {
    const sites = await sitesIn(source.path, source.text);
    all.push(...sites.flatMap(({ edits }, site) => edits.map((edit) => ({ ...source, site, edit }))));
  }
  const size = Math.min(Number(options.edits), all.length);
  const [sample = []] = fc.sample(fc.shuffledSubarray(all, { minLength: size, maxLength: size }), {
    seed: SEED,
    numRuns: 1,
    unbiased: true,
  });
  const batch = Number(options.batch);
  const failed: Fault[] = [];
  for (let at = 0; at < size; at += batch) failed.push(...refused(sample.slice(at, at + batch)));
  const share = (kind: string): string => {
    const [tried, lost] = [sample, failed].map((faults) => faults.filter(({ edit }) => edit.kind === kind).length);
    return `${kind} ${(tried ?? 0) - (lost ?? 0)}/${tried}`;
  };
  const kinds = ["body", "condition", "operator", "constant"].map(share).join(", ");
  console.log(`Compiled: ${size - failed.length} of ${size} (${kinds}), from ${all.length} in ${sources.length} files`);
}

/** A run's output without its times and its order. */
function resultLines(output: string): string[] {
  return output
    .replace(/ *\(?\d[\d.:]* ?(?:m?s\b|seconds)\)?|\d\d:\d\d:\d\d|duration_ms.*|^Time: .*/gm, "")
    .split("\n");
}

async function measureTrace(sources: Source[]): Promise<void> {
  const log = join(scratch, `it's a "log" \\ é😀`.replace(process.platform === "win32" ? /["\\]/g : /^$/, ""));
  const before = options.test ? run(options.test) : undefined;
  let sites = 0;
  for (const [label, { path, text }] of sources.entries()) {
    sites += (await sitesIn(path, text)).length;
    writeFileSync(join(copy, path), (await traced(path, text, log, String(label))) ?? text);
  }
  const compiled = run(compile);
  console.log(compiled.passed ? "Traced: compiles" : `Traced: does not compile\n${compiled.output.slice(0, 2000)}`);
  if (options.test && before) {
    const after = run(options.test);
    const [old, now] = [new Set(resultLines(before.output)), new Set(resultLines(after.output))];
    const changed = [...[...old].filter((line) => !now.has(line)), ...[...now].filter((line) => !old.has(line))];
    const reached = new Set(existsSync(log) ? readFileSync(log, "utf8").trimEnd().split("\n") : []).size;
    console.log(`Tests pass: ${before.passed} before, ${after.passed} traced. Reached: ${reached} of ${sites} sites`);
    console.log([`Lines of output that differ: ${changed.length} of ${old.size}`, ...changed.slice(0, 12)].join("\n"));
  }
}

try {
  cpSync(folder, copy, { recursive: true, verbatimSymlinks: true });
  const sources = readdirSync(copy, { recursive: true, encoding: "utf8" })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => languageOf(path)?.faults && !isTestFile(path) && !/(?:^|\/)node_modules\//.test(path))
    .filter((path) => new RegExp(options.sources).test(path))
    .sort()
    .map((path) => ({ path, text: readFileSync(join(copy, path), "utf8").replaceAll("\r\n", "\n") }));
  const control = run(compile);
  if (!control.passed) throw new Error(`It does not compile as it is:\n${control.output.slice(0, 2000)}`);
  await measureEdits(sources);
  await measureTrace(sources);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
