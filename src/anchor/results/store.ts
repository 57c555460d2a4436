import { RESULTS_VERSION, type Results, results, runInputs } from "../../../schemas/results.js";
import { attempt, Failure } from "../../project/errors.js";
import { ensureLocalFolder, localFolder } from "../../project/local.js";
import { childOf, nameOf } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { MEGABYTE } from "../../project/reader.js";

const LIMIT = 400 * MEGABYTE;
const NONE: Results = { version: RESULTS_VERSION, runs: {}, files: {} };

const resultsPath = (project: Project): string => childOf(localFolder(project), "results.json");
const runsFolder = (project: Project): string => childOf(localFolder(project), "runs");

/** The recorded results. A damaged file counts as none, since running the tests again gives them back. */
export function loadResults(project: Project): Results {
  const path = resultsPath(project);
  if (!project.isFile(path)) return NONE;
  const loaded = attempt(() =>
    project.derive("results", path, (bytes) => results.safeParse(parseJson(bytes)).data ?? NONE, LIMIT),
  );
  return loaded instanceof Failure ? NONE : loaded;
}

/** The print that each file had in a run. */
export function loadRunInputs(project: Project, run: string): Record<string, string> | undefined {
  return project.once(`run ${run}`, () => {
    const bytes = attempt(() => project.readBytes(childOf(runsFolder(project), `${run}.json`), LIMIT));
    return bytes instanceof Failure ? undefined : runInputs.safeParse(parseJson(bytes)).data?.prints;
  });
}

/** Changes the results under their lock, keeps the inputs of the new runs, and drops runs that no result is from. */
export async function updateResults(
  project: Project,
  prints: Map<string, string>,
  change: (before: Results) => Results,
): Promise<void> {
  await ensureLocalFolder(project);
  await project.withLock(resultsPath(project), async () => {
    const after = change(loadResults(project));
    const used = new Set(Object.values(after.files).flatMap((each) => each.map((result) => result.run)));
    const runs = Object.fromEntries(Object.entries(after.runs).filter(([run]) => used.has(run)));
    const known = loadResults(project).runs;
    for (const run of Object.keys(runs).filter((each) => !Object.hasOwn(known, each))) {
      const inputs = { version: RESULTS_VERSION, prints: Object.fromEntries(prints) };
      await project.write(childOf(runsFolder(project), `${run}.json`), JSON.stringify(inputs));
    }
    await project.write(resultsPath(project), JSON.stringify({ ...after, runs }));
    for (const path of project.listAll(runsFolder(project)).files) {
      if (!used.has(nameOf(path).replace(/\.json$/, ""))) await project.remove(path);
    }
  });
}

function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
}
