// Times `challenge` on one spec of any project: each promise that has one written fault against a run of its bound
// tests, and the whole spec against Stryker on the code that it governs, if the project has Stryker set up.
//   npx tsx bench/challenge.ts <project> <spec> [--turns N]
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { governedFiles } from "../src/anchor/drift/reviewed-state.js";
import { lockOf, specSubject } from "../src/anchor/promises/subject.js";
import type { Claim } from "../src/anchor/proof/strength/store.js";
import { claimsOf } from "../src/anchor/proof/strength/strength.js";
import { shareOut } from "../src/anchor/runs/selection.js";
import { Project } from "../src/disk/project.js";
import { soundConfig } from "../src/project/config.js";
import { launchOf, withoutLint } from "../src/runners/index.js";
import { specNamedBy } from "../src/tree/modules.js";
import { BIN, medians, timed } from "./timing.js";

const STRYKER = "node_modules/@stryker-mutator/core/bin/stryker.js";

const { values, positionals } = parseArgs({
  options: { turns: { type: "string", default: "3" } },
  allowPositionals: true,
});
const [given, spec] = positionals;
if (!given || !spec) throw new Error("Usage: bench/challenge.ts <project> <spec> [--turns N]");
const project = new Project(resolve(given));
const subject = specSubject(project, specNamedBy(project, spec));
const turns = Number(values.turns);
const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(1)} s`;

let said = "";
function challenge(...words: string[]): void {
  const { stdout } = spawnSync(process.execPath, [BIN, "challenge", subject.name, ...words, "--again", "--json"], {
    cwd: project.root,
    encoding: "utf8",
  });
  const { strengths, runs } = JSON.parse(stdout).data;
  if (strengths.untried) throw new Error(`A promise was left untried: ${stdout}`);
  said = `${JSON.stringify(strengths)} in ${runs} runs`;
}

function runBoundTests({ tests }: Claim): void {
  const files = [...new Set(tests.map(({ file }) => file))].map((file) => ({ file, failing: false }));
  for (const [test, share] of shareOut(project, soundConfig(project).tests, files)) {
    const chosen = share.map(({ file, runAs }) => ({
      file: runAs,
      names: tests.flatMap((each) => (each.file === file && each.name) || []),
    }));
    const { command, env } = launchOf(project, { ...test, command: withoutLint(test.command) }, chosen);
    const cwd = resolve(project.root, test.cwd ?? ".");
    if (spawnSync(command, { cwd, shell: true, env: { ...process.env, ...env } }).status !== 0)
      throw new Error(`${command} failed.`);
  }
}

for (const claim of claimsOf(project, subject).filter(({ tests, faults }) => tests.length > 0 && faults.length === 1)) {
  const [ours, plain] = await medians(
    turns,
    () => timed(() => challenge(claim.promise.id)),
    () => timed(() => runBoundTests(claim)),
  );
  const ratio = (ours / (3 * plain + 1000)).toFixed(2);
  console.log(
    `${claim.promise.id}: ${seconds(ours)}, ${said}. One run: ${seconds(plain)}. Ratio to three runs and a second: ${ratio}.`,
  );
}

if (project.isFile(STRYKER)) {
  const files = (await governedFiles(project, subject, lockOf(project, subject))).join(",");
  let mutants = "";
  const stryker = (): void => {
    const { status, stdout } = spawnSync(process.execPath, [STRYKER, "run", "--mutate", files], {
      cwd: project.root,
      encoding: "utf8",
    });
    mutants = /(\d+) mutant/.exec(stdout)?.[1] ?? "";
    if (status !== 0 || !mutants) throw new Error(`Stryker failed: ${stdout}`);
  };
  const [ours, theirs] = await medians(
    turns,
    () => timed(challenge),
    () => timed(stryker),
  );
  console.log(
    `The spec: ${seconds(ours)}, ${said}. Stryker: ${seconds(theirs)}, ${mutants} mutants. Ratio: ${(ours / theirs).toFixed(2)}.`,
  );
}
