// Sets intentree up in someone else's repository with no judgement of a person, so that a replay can be repeated.
import { stringify } from "yaml";
import { bind, unbind } from "../src/anchor/locks/edits.js";
import { allSubjects } from "../src/anchor/promises/subject.js";
import { assessPromises } from "../src/anchor/proof/assess.js";
import { declarationsOf } from "../src/anchor/runs/reports/declarations.js";
import { mayHoldTests } from "../src/anchor/runs/reports/test-files.js";
import type { Project } from "../src/disk/project.js";
import { CONFIG_PATH, loadConfig } from "../src/project/config.js";
import { detectRunners } from "../src/runners/index.js";
import { runTool } from "../tools/run.js";

const TIMEOUT_SECONDS = 3600;

/**
 * Configures the commands that init would. A repository with no specs gets one for each test file, kept apart from the
 * code, with one promise that is bound to the whole file.
 */
export async function adopt(project: Project): Promise<void> {
  if (loadConfig(project).config.tests.length === 0) {
    const tests = detectRunners(project).map(({ test }) => ({ ...test, timeout_seconds: TIMEOUT_SECONDS }));
    await project.write(CONFIG_PATH, stringify({ version: 1, tests }));
  }
  if ((await allSubjects(project)).some(({ promises }) => promises.length > 0)) return;
  for (const file of (await project.walk()).filter(mayHoldTests)) {
    if ((await declarationsOf(project, file)).fixed.length === 0) continue;
    const path = `openspec/specs/${file.replace(/\W+/g, "-")}/spec.md`;
    await project.write(path, `# Tests\n\n## Requirements\n\n### Requirement: Passes\nThe tests SHALL pass.\n`);
    const subject = (await allSubjects(project)).find(({ name }) => name === path);
    if (subject?.promises[0]) await bind(project, subject, subject.promises[0].id, [file]);
  }
}

/** Binds every promise that has no test, or has lost it, to the first suggestion. Says whether it bound any. */
export async function bindAll(project: Project): Promise<boolean> {
  let bound = false;
  for (const subject of await allSubjects(project)) {
    let wanting = false;
    for (const { id, proof } of await assessPromises(project, subject)) {
      if (proof === "missing" || proof === "reworded") await unbind(project, subject, id, undefined);
      wanting ||= ["missing", "reworded", "unbound"].includes(proof);
    }
    if (!wanting) continue;
    const input = { operation: "suggest", [subject.spec ? "spec" : "pack"]: subject.name };
    const { data } = await runTool("aide_anchor", input, { roots: { given: project.root }, unpaged: true });
    const { suggestions = [] } = (data ?? {}) as { suggestions?: { promise: string; tests: { test: string }[] }[] };
    for (const { promise, tests } of suggestions) {
      if (!tests[0]) continue;
      await bind(project, subject, promise, [tests[0].test]);
      bound = true;
    }
  }
  return bound;
}
