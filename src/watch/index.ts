import type { Project } from "../disk/project.js";
import { cargoWatcher } from "./cargo.js";
import { goWatcher } from "./go.js";
import { nodeWatcher } from "./node.js";
import { pythonWatcher } from "./python.js";
import type { InCopy, Observation, Watched, Watcher } from "./watcher.js";

const WATCHERS: Watcher[] = [nodeWatcher, pythonWatcher, goWatcher, cargoWatcher];

/** The whole environment for a command that is to be watched. */
export async function startWatching(project: Project, run: Watched): Promise<Watched["env"]> {
  let { env } = run;
  for (const watcher of WATCHERS) env = { ...env, ...(await watcher.start(project, { ...run, env })) };
  return env;
}

/** What the command's test files were seen to use. Each is of one language, and so has one watcher. */
export async function finishWatching(
  project: Project,
  run: Watched,
  testFiles: readonly string[],
): Promise<Observation> {
  const all: Observation = { byFile: new Map(), made: new Map() };
  if (testFiles.length === 0) return all;
  for (const watcher of WATCHERS) {
    const { byFile, made } = await watcher.finish(project, run, testFiles);
    for (const [file, seen] of byFile) all.byFile.set(file, seen);
    for (const [file, seen] of made) all.made.set(file, seen);
  }
  return all;
}

/** The whole environment for a command in a scratch copy. */
export async function isolated(run: InCopy): Promise<InCopy["env"]> {
  let { env } = run;
  for (const watcher of WATCHERS) env = { ...env, ...(await watcher.isolate({ ...run, env })) };
  return env;
}
