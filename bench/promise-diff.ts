// Replays a repository's last commits in a temporary clone, and prints what `check --keep-promises` would stop in each.
// No test is run, so flags are counted as if every promise were proven.
//   npx tsx bench/promise-diff.ts <repository> <commits>
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promiseDiff } from "../src/anchor/diff/diff.js";
import { changeBlocks } from "../src/anchor/diff/markdown.js";
import { driftOf } from "../src/anchor/drift/drift.js";
import { seal, unbind } from "../src/anchor/locks/edits.js";
import { bindingsOf, printTestRef, testsOf } from "../src/anchor/promises/bindings.js";
import { allSubjects, lockOf } from "../src/anchor/promises/subject.js";
import { testsMeant } from "../src/anchor/promises/tests-meant.js";
import { Project } from "../src/disk/project.js";
import { adopt, bindAll } from "./adoption.js";

const [source, wanted] = [process.argv[2], Number(process.argv[3])];
if (!source || !(wanted > 0)) throw new Error("Usage: bench/promise-diff.ts <repository> <commits>");
const clone = mkdtempSync(join(tmpdir(), "intentree-replay-"));
const identity = [
  "-c",
  "user.name=Replay",
  "-c",
  "user.email=replay@example.invalid",
  "-c",
  "core.hooksPath=/dev/null",
];
const git = (...words: string[]): string =>
  execFileSync("git", [...identity, ...words], { cwd: clone, encoding: "utf8" }).trim();

/** Does what a maintainer would after a commit: drops the tests that are gone, binds what is new, and seals. */
async function settle(): Promise<void> {
  const project = new Project(clone);
  for (const subject of await allSubjects(project)) {
    for (const [promise, lines] of bindingsOf(subject, lockOf(project, subject)).of) {
      for (const test of testsOf(subject, lines)) {
        const isThere = test.name ? (await testsMeant(project, test)).length > 0 : project.isFile(test.file);
        if (!isThere) await unbind(project, subject, promise.id, [printTestRef(test)]);
      }
    }
  }
  await bindAll(project);
  for (const subject of await allSubjects(project)) await seal(project, subject, "Replayed.");
  git("add", "-A");
  git("commit", "-q", "--allow-empty", "-m", "Settle");
}

try {
  git("clone", "-q", "--shared", resolve(source), ".");
  const [base = "", ...commits] = git("rev-list", "--first-parent", "--reverse", `-${wanted + 1}`, "HEAD").split("\n");
  git("checkout", "-q", base);
  await adopt(new Project(clone));
  await settle();
  const totals = { stopped: 0, flags: 0, chances: 0 };
  for (const commit of commits) {
    git("cherry-pick", "--no-commit", "--mainline", "1", commit);
    const project = new Project(clone);
    const { weakening, changes } = await promiseDiff(project);
    totals.stopped += Number(weakening > 0);
    for (const subject of await allSubjects(project)) {
      const { state } = await driftOf(project, subject, lockOf(project, subject), true);
      totals.flags += Number(state !== "in-sync" && state !== "unsealed");
      totals.chances += Number(state !== "unsealed");
    }
    console.log(`\n## ${git("log", "-1", "--format=%h %s", commit)}\n${changeBlocks(changes).join("\n")}`);
    await settle();
  }
  console.log(
    `\nStopped: ${totals.stopped} of ${commits.length}. Flags: ${totals.flags} of ${totals.chances} chances.`,
  );
} finally {
  rmSync(clone, { recursive: true, force: true });
}
