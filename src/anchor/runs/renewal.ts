// An edit expires all that used a file which was built from it. If the build then writes that file again with the same
// content, a test that used nothing else which changed would run on what it ran on before. Its results are renewed.
import type { InputKey, Results, TestResult } from "../../../schemas/results.js";
import type { Dependencies } from "../proof/inputs/dependencies.js";
import { keysOf, resultsOf } from "./store.js";

/** The results of a test file that are stale only through what its built files were made from. */
export interface Waiting {
  cases: TestResult[];
  /** What it used itself. */
  keys: InputKey[];
  by: string[];
  ranAs?: string;
}

/** The key for what a test file used itself, without what that was made from. */
export function ownKey(dependencies: Dependencies, use: string, keys: readonly InputKey[]): InputKey {
  return dependencies.all(`${use} own`, () => keys);
}

export async function waitingForBuild(
  results: Results,
  dependencies: Dependencies,
  file: string,
): Promise<Waiting | undefined> {
  const cases = resultsOf(results, file);
  const { use = "", digest, ownDigest } = cases[0] ?? {};
  const { built, by = [], ranAs } = results.uses[use] ?? {};
  const isAlike = (each: TestResult): boolean => each.digest === digest && !each.doubt && each.status !== "failed";
  if (!built || !cases.every(isAlike)) return undefined;

  const { graph } = dependencies;
  const all = keysOf(results, use);
  const keys = all.slice(0, built.ownKeys);
  if ((await graph.digest(ownKey(dependencies, use, keys))) !== ownDigest) return undefined;
  if ((await graph.digest(dependencies.all(use, () => all))) === digest) return undefined;
  return { cases, keys, by, ranAs };
}
