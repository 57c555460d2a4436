// All that a trial needs to know of the project, gathered before anything is copied or run.
import type { TestCommand } from "../../../schemas/config.js";
import type { Finding } from "../../../schemas/strengths.js";
import type { Project } from "../../disk/project.js";
import { changedPaths } from "../../git/git.js";
import { soundConfig } from "../../project/config.js";
import { promiseDiff } from "../diff/diff.js";
import { Freshness } from "../proof/freshness.js";
import { tracePaths } from "../proof/inputs/changes.js";
import { keyOf } from "../proof/inputs/key.js";
import { type Claim, findingOf, type Inputs, inputsOf, keyOfInputs } from "../proof/strength/store.js";
import { type Selected, shareOut } from "../runs/selection.js";
import { faultedFilesLoaded } from "./loading.js";

export interface Plan {
  claim: Claim;
  inputs: Inputs;
  shares: ReadonlyMap<TestCommand, Selected[]>;
  /** The files of written faults that the tests load in the original, as far as is known. */
  loads: ReadonlySet<string>;
  /** What an earlier challenge found, if it still holds and settles the promise. */
  known?: Finding;
}

export async function planOf(project: Project, claim: Claim): Promise<Plan> {
  const inputs = await inputsOf(project, claim);
  const files = [...new Set(claim.tests.map(({ file }) => file))].map((file) => ({ file, failing: false }));
  const known = await findingOf(project, claim);
  return {
    claim,
    inputs,
    shares: shareOut(project, soundConfig(project).tests, files),
    loads: await faultedFilesLoaded(project, claim, inputs),
    known: known?.strength === "untried" ? undefined : known,
  };
}

/** Those of some promises whose words, tests, faults or code have changed since `base`. */
export async function touchedClaims(project: Project, claims: readonly Claim[], base: string): Promise<Claim[]> {
  const changed = new Set((await changedPaths(project, base)).map(({ path }) => path));
  const named = new Set((await promiseDiff(project, base)).changes.map(({ spec, promise }) => `${spec} ${promise}`));
  const trace = tracePaths(project, Freshness.of(project).dependencies.graph, changed);
  const touched: Claim[] = [];
  for (const claim of claims) {
    const keys = [
      keyOfInputs(project, await inputsOf(project, claim)),
      ...claim.faults.map(({ file }) => keyOf("loaded", file)),
    ];
    if (named.has(`${claim.subject.name} ${claim.promise.id}`) || keys.some((key) => trace(key).length > 0))
      touched.push(claim);
  }
  return touched;
}
