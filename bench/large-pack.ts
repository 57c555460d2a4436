// What a large pack adds to `check --base`: the same project and change, with and without 750 MB of dead history.
//   tsx bench/large-pack.ts [PATH/TO/intentree.js]
import { execFileSync, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MEGABYTE } from "../src/disk/reader.js";
import { BIN, medians, timed } from "./timing.js";

const MODULES = 20;
const [MORE_MS, MORE_MB] = [3000, 200];
const program = process.argv[2] ?? BIN;
const scratch = mkdtempSync(join(tmpdir(), "intentree-pack-"));

const spec = (scope: string, outcome: string): string =>
  `---\nscope: ${scope}\ndescription: Adds.\nintent: Sums are right.\noutcomes:\n  desired:\n    - ${outcome}\n  undesired:\n    - A sum is lost.\n---\n`;

/** A branch that edits one file and one spec, in a repository whose one pack also holds this much that was deleted. */
function repository(name: string, megabytes: number): string {
  const root = join(scratch, name);
  const settings = [
    "user.name=Bench",
    "user.email=bench@example.invalid",
    "core.compression=0",
    "core.bigFileThreshold=1m",
  ];
  const git = (...words: string[]): unknown =>
    execFileSync("git", [...settings.flatMap((each) => ["-c", each]), ...words], { cwd: root });
  const commit = (): unknown => [
    git("add", "-A"),
    git("commit", "-q", "--no-gpg-sign", "--allow-empty", "-m", "change"),
  ];
  for (let at = 0; at < MODULES; at++) {
    mkdirSync(join(root, `m${at}`), { recursive: true });
    writeFileSync(join(root, `m${at}/.aide`), spec(`m${at}`, "One and one make two."));
    writeFileSync(join(root, `m${at}/sum.js`), "export const sum = (a, b) => a + b;\n");
  }
  mkdirSync(join(root, "assets"));
  for (let at = 0; at < megabytes / 50; at++) writeFileSync(join(root, `assets/${at}`), randomBytes(50 * MEGABYTE));
  git("init", "-q", "-b", "main");
  commit();
  rmSync(join(root, "assets"), { recursive: true });
  commit();
  git("checkout", "-q", "-b", "feature");
  writeFileSync(join(root, "m0/sum.js"), "export const sum = (a, b) => b + a;\n");
  writeFileSync(join(root, "m1/.aide"), spec("m1", "Two and two make four."));
  commit();
  git("repack", "-adq");
  return root;
}

function packSize(root: string): number {
  const folder = join(root, ".git/objects/pack");
  return readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0) / MEGABYTE;
}

/** GNU time gives the peak of the largest process, whether that is Node or a git that it started. */
function check(root: string, peaks: number[]): () => Promise<number> {
  const words = ["-f", "%M", process.execPath, program, "check", "--base", "main"];
  const env = { ...process.env, XDG_CACHE_HOME: join(scratch, "cache") };
  return () =>
    timed(() => {
      const { status, stdout, stderr, error } = spawnSync("/usr/bin/time", words, { cwd: root, env, encoding: "utf8" });
      if (status !== 0) throw new Error(`check failed, or GNU time is not installed: ${error ?? stdout + stderr}`);
      peaks.push(Number(stderr.trim().split("\n").at(-1)) / 1024);
    });
}

try {
  const [small, large] = [repository("small", 0), repository("large", 750)];
  const peaks: [number[], number[]] = [[], []];
  const [smallMs, largeMs] = await medians(5, check(small, peaks[0]), check(large, peaks[1]));
  const [smallMb, largeMb] = [Math.max(...peaks[0]), Math.max(...peaks[1])];
  console.log(`pack ${packSize(small).toFixed(2)} MB: ${smallMs.toFixed(0)} ms, ${smallMb.toFixed(0)} MB`);
  console.log(`pack ${packSize(large).toFixed(0)} MB: ${largeMs.toFixed(0)} ms, ${largeMb.toFixed(0)} MB`);
  console.log(`ratios: ${(largeMs / smallMs).toFixed(2)} in time, ${(largeMb / smallMb).toFixed(2)} in memory`);
  process.exitCode = largeMs - smallMs < MORE_MS && largeMb - smallMb < MORE_MB ? 0 : 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
