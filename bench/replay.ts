// Replays a repository's last commits with real test runs, and prints how many proofs each one expires and how many
// specs it flags. The clone must be clean and able to run its tests. It is put back as it was.
//   npx tsx bench/replay.ts <clone> <commits> [--setup COMMAND]
// COMMAND runs after each checkout, for a project that has to be installed or built before its tests can run.
// The test commands are those of the clone's .aide/config.yaml, or else those that init would propose.
import { execFileSync, spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { seal } from "../src/anchor/locks/edits.js";
import { allSubjects } from "../src/anchor/promises/subject.js";
import { assess } from "../src/anchor/proof/assess.js";
import { packageFile } from "../src/disk/installation.js";
import { Project } from "../src/disk/project.js";
import { CONFIG_PATH } from "../src/project/config.js";
import { localFolder } from "../src/project/local.js";
import { adopt, bindAll } from "./adoption.js";

interface Standing {
  /** Each proven promise, with its basis. */
  proven: Map<string, string | undefined>;
  promises: number;
  specs: number;
  /** The specs that ask for a review, each with its state of drift. */
  flagged: [spec: string, state: string][];
}

const { values, positionals } = parseArgs({ options: { setup: { type: "string" } }, allowPositionals: true });
const [clone, wanted] = [resolve(positionals[0] ?? ""), Number(positionals[1])];
if (positionals.length !== 2 || !Number.isInteger(wanted) || wanted < 1) {
  throw new Error("Usage: bench/replay.ts <clone> <commits> [--setup COMMAND]");
}
const git = (...words: string[]): string => execFileSync("git", words, { cwd: clone, encoding: "utf8" }).trim();
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const sum = (numbers: number[]): number => numbers.reduce((total, each) => total + each, 0);

async function standing(): Promise<Standing> {
  const project = new Project(clone);
  const now: Standing = { proven: new Map(), promises: 0, specs: 0, flagged: [] };
  for (const subject of await allSubjects(project)) {
    const { promises, drift } = await assess(project, subject);
    for (const { id, proof, basis } of promises) if (proof === "proven") now.proven.set(`${subject.name} ${id}`, basis);
    if (drift.state !== "in-sync" && drift.state !== "unsealed") now.flagged.push([subject.name, drift.state]);
    now.promises += promises.length;
    now.specs += Number(drift.state !== "unsealed");
  }
  return now;
}

function verify(): void {
  const words = [packageFile("dist/intentree.js"), "verify", "--stale", "--root", clone];
  spawnSync(process.execPath, words, { cwd: clone, stdio: ["ignore", 2, 2] });
}

function setUp(): void {
  if (values.setup) spawnSync(values.setup, { cwd: clone, shell: true, stdio: ["ignore", 2, 2] });
}

/** Does what a maintainer would after a commit: binds what is new, proves it, and seals. */
async function settle(): Promise<Standing> {
  if (await bindAll(new Project(clone))) verify();
  const project = new Project(clone);
  for (const subject of await allSubjects(project)) await seal(project, subject, "Replayed.");
  return standing();
}

if (git("status", "--porcelain", "-uall", "--", ".", `:!${CONFIG_PATH}`)) {
  throw new Error(`${clone} has changes. Replay in a clean clone.`);
}
const head = git("branch", "--show-current") || git("rev-parse", "HEAD");
const [base, ...commits] = git("rev-list", "--first-parent", "--reverse", `-${wanted + 1}`, "HEAD").split("\n");
const rows: { share: number; flags: number; byCode: number; specs: number }[] = [];
try {
  git("checkout", "-qf", base ?? "");
  setUp();
  await adopt(new Project(clone));
  await bindAll(new Project(clone));
  verify();
  let before = await settle();
  const observed = [...before.proven.values()].filter((basis) => basis === "observed").length;
  console.log(`At first, ${before.proven.size} of ${before.promises} promises are proven, ${observed} as observed.\n`);
  console.log("| Commit | Proofs expired | Specs flagged | Subject |\n|---|--:|--:|---|");
  for (const commit of commits) {
    git("checkout", "-qf", commit);
    const { proven } = await standing();
    const expired = [...before.proven.keys()].filter((promise) => !proven.has(promise)).length;
    // Whether a change inside a function needs review depends on the proofs, so they are renewed first.
    setUp();
    verify();
    const { flagged, specs } = await standing();
    const byCode = flagged.filter(([, state]) => state !== "spec-changed").length;
    rows.push({ share: expired / Math.max(before.proven.size, 1), flags: flagged.length, byCode, specs });
    const cells = [commit.slice(0, 8), `${expired} of ${before.proven.size}`, `${flagged.length} of ${specs}`];
    console.log(`| ${[...cells, git("log", "-1", "--format=%s").slice(0, 70)].join(" | ")} |`);
    before = await settle();
  }
} finally {
  rmSync(join(clone, localFolder(new Project(clone))), { recursive: true, force: true });
  git("checkout", "-qf", head);
  git("clean", "-qfd");
}
const [flags, chances] = [sum(rows.map((row) => row.flags)), sum(rows.map((row) => row.specs))];
console.log(`\nProofs that expire per commit: ${percent(sum(rows.map((row) => row.share)) / rows.length)}.`);
console.log(
  `Flags: ${flags} of ${chances} chances, ${percent(flags / chances)}; ${sum(rows.map((row) => row.byCode))} for a change to code.`,
);
