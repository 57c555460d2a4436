// Times `verify` against a project's plain test run, and checks that watching changes no test's result. With --edit, it
// also adds a constant to that file, times `verify --stale`, and puts the file back.
//   npx tsx bench/verify.ts <project> [--turns N] [--edit FILE]
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { readReports, reportFiles } from "../src/anchor/runs/report-files.js";
import { Project } from "../src/disk/project.js";
import { soundConfig } from "../src/project/config.js";
import { launchOf } from "../src/runners/index.js";
import { joinPath } from "../src/text/paths.js";
import { BIN, medians, timed } from "./timing.js";

const ADDITIONS: Record<string, string> = { py: "ADDED = 1", go: "const Added = 1", rs: "pub const ADDED: u8 = 1;" };

const { values, positionals } = parseArgs({
  options: { turns: { type: "string", default: "1" }, edit: { type: "string" } },
  allowPositionals: true,
});
if (!positionals[0]) throw new Error("Usage: bench/verify.ts <project> [--turns N] [--edit FILE]");
const root = resolve(positionals[0]);
const { tests } = soundConfig(new Project(root));

function runPlain(): void {
  for (const test of tests) {
    const { command, env } = launchOf(new Project(root), test);
    const cwd = resolve(root, test.cwd ?? ".");
    spawnSync(command, { cwd, shell: true, env: { ...process.env, ...env }, stdio: ["ignore", 2, 2] });
  }
}

function verify(...flags: string[]): void {
  spawnSync(process.execPath, [BIN, "verify", ...flags], { cwd: root, stdio: ["ignore", 2, 2] });
}

/** Each case of the last reports, with its result. */
async function results(): Promise<string[]> {
  const project = new Project(root);
  const paths = await Promise.all(tests.map(({ cwd = ".", report }) => reportFiles(project, joinPath(cwd, report))));
  const cases = (await readReports(project, paths.flat())).flatMap((report) => report.cases);
  return cases.map(({ classname, name, status }) => `${status}: ${classname} ${name}`);
}

const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(1)} s`;
const runs: Set<string>[] = [];
const noting = (run: () => void) => async (): Promise<number> => {
  const time = await timed(run);
  runs.push(new Set(await results()));
  return time;
};
const [alone, whole] = await medians(Number(values.turns), noting(runPlain), noting(verify));
const all = new Set(runs.flatMap((run) => [...run]));
const differing = [...all].filter((result) => !runs.every((run) => run.has(result)));
console.log(`Plain run: ${seconds(alone)}. verify: ${seconds(whole)}. Ratio: ${(whole / alone).toFixed(2)}.`);
console.log(`Distinct results: ${all.size}. Not in every run: ${differing.length}.`);
for (const result of differing) console.log(`  ${result}`);

if (values.edit) {
  const file = resolve(root, values.edit);
  const text = readFileSync(file, "utf8");
  try {
    writeFileSync(file, `${text}\n${ADDITIONS[file.split(".").at(-1) ?? ""] ?? "export const added = 1;"}\n`);
    const stale = await timed(() => verify("--stale"));
    console.log(`verify --stale after the edit: ${seconds(stale)}. Ratio to verify: ${(stale / whole).toFixed(2)}.`);
  } finally {
    writeFileSync(file, text);
  }
}
process.exitCode = differing.length > 0 || all.size === 0 ? 1 : 0;
