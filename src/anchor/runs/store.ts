import {
  firstResults,
  type InputKey,
  RESULTS_VERSION,
  type Results,
  results,
  runInputs,
} from "../../../schemas/results.js";
import { requireHeap } from "../../disk/heap.js";
import type { Project } from "../../disk/project.js";
import { MEGABYTE } from "../../disk/reader.js";
import { ensureLocalFolder, localFolder } from "../../project/local.js";
import { attempt, Failure } from "../../text/failure.js";
import { parseJson } from "../../text/json.js";
import { childOf, nameOf } from "../../text/paths.js";
import { pathOf } from "../proof/inputs/key.js";

const LIMIT = 400 * MEGABYTE;
/** The heap that a character of results takes once it is parsed and checked. */
const CHARACTER_BYTES = 6;
const MAX_SEARCHES = 100;
const KEPT_REPORTS = 2000;
const NONE: Results = {
  version: RESULTS_VERSION,
  runs: {},
  files: {},
  uses: {},
  keys: [],
  outputs: [],
  builds: {},
  reports: {},
};

const resultsPath = (project: Project): string => childOf(localFolder(project), "results.json");
const runsFolder = (project: Project): string => childOf(localFolder(project), "runs");

/** The recorded results. A damaged file counts as none, since running the tests again gives them back. */
export function loadResults(project: Project): Results {
  const path = resultsPath(project);
  if (!project.isFile(path)) return NONE;
  const loaded = attempt(() => project.derive("results", path, (bytes) => parseResults(parseRecord(bytes)), LIMIT));
  if (!(loaded instanceof Failure)) return loaded;
  if (loaded.code === "too_large") throw loaded;
  return NONE;
}

function parseResults(value: unknown): Results {
  const first = firstResults.safeParse((value as { version?: unknown })?.version === 1 && value).data;
  if (!first) return results.safeParse(value).data ?? NONE;
  const doubt = "It was recorded by an earlier intentree, which knew less of what it depends on.";
  const files = Object.entries(first.files).map(([file, all]) => [
    file,
    all.map((result) => ({ ...result, use: "", doubt })),
  ]);
  return { ...NONE, files: Object.fromEntries(files) };
}

export function resultsOf({ files }: Results, file: string): Results["files"][string] {
  return (Object.hasOwn(files, file) && files[file]) || [];
}

/** The keys of what one use depends on. */
export function keysOf({ uses, keys }: Results, use: string): InputKey[] {
  return (uses[use]?.keys ?? []).flatMap((at) => keys[at] ?? []);
}

/** The print that each file had in a run. */
class RunInputs {
  private searches = 0;
  private prints: Record<string, string> | undefined;

  constructor(private readonly bytes: Buffer) {}

  /** One edit asks for a few of a large project's prints, which are quicker to find in the text than to parse. */
  printOf(key: InputKey): string | undefined {
    if (this.prints || ++this.searches > MAX_SEARCHES)
      return Object.hasOwn(this.all(), key) ? this.all()[key] : undefined;
    const name = Buffer.from(`${JSON.stringify(key)}:"`);
    const at = this.bytes.indexOf(name);
    if (at < 0) return undefined;
    const print = this.bytes.toString("utf8", at + name.length, this.bytes.indexOf('"', at + name.length));
    const isPlain = "{,".includes(this.bytes.toString("latin1", at - 1, at)) && !print.includes("\\");
    return isPlain ? print : this.all()[key];
  }

  /** The files and folders that were there. */
  paths(): string[] {
    const present = Object.entries(this.all()).filter(([, print]) => print !== "absent");
    return [...new Set(present.flatMap(([key]) => pathOf(key as InputKey) ?? []))];
  }

  private all(): Record<string, string> {
    this.prints ??= runInputs.safeParse(attempt(() => parseRecord(this.bytes))).data?.prints ?? {};
    return this.prints;
  }
}

export function loadRunInputs(project: Project, run: string): RunInputs | undefined {
  return project.once(`run ${run}`, () => {
    const bytes = attempt(() => project.readBytes(childOf(runsFolder(project), `${run}.json`), LIMIT));
    return bytes instanceof Failure ? undefined : new RunInputs(bytes);
  });
}

/** Changes the results under their lock, keeps the inputs of the new runs, and drops what no result refers to. */
export async function updateResults(
  project: Project,
  prints: Record<string, string>,
  change: (before: Results) => Results,
): Promise<void> {
  await ensureLocalFolder(project);
  await project.withLock(resultsPath(project), async () => {
    const before = loadResults(project);
    const after = pruned(project, change(before));
    for (const run of Object.keys(after.runs).filter((each) => !Object.hasOwn(before.runs, each))) {
      const inputs = { version: RESULTS_VERSION, prints };
      await project.write(childOf(runsFolder(project), `${run}.json`), JSON.stringify(inputs));
    }
    await project.write(resultsPath(project), JSON.stringify(after));
    for (const path of project.listAll(runsFolder(project)).files) {
      if (!Object.hasOwn(after.runs, nameOf(path).replace(/\.json$/, ""))) await project.remove(path);
    }
  });
}

function pruned(project: Project, all: Results): Results {
  const keep = <T>(entries: Record<string, T>, wanted: (key: string) => boolean): Record<string, T> =>
    Object.fromEntries(Object.entries(entries).filter(([key]) => wanted(key)));
  const isThere = (path: string): boolean => project.isFile(path);
  const files = keep(all.files, isThere);
  const kept = Object.values(files).flat();
  const [runs, used] = [new Set(kept.map(({ run }) => run)), new Set(kept.map(({ use }) => use))];

  const places = new Map<InputKey, number>();
  const placeOf = (key: InputKey): number => {
    if (!places.has(key)) places.set(key, places.size);
    return places.get(key) as number;
  };
  const uses = Object.entries(keep(all.uses, (id) => used.has(id))).map(([id, use]) => [
    id,
    { ...use, keys: keysOf(all, id).map(placeOf) },
  ]);
  return {
    version: RESULTS_VERSION,
    runs: keep(all.runs, (run) => runs.has(run)),
    files,
    uses: Object.fromEntries(uses),
    keys: [...places.keys()],
    outputs: [...new Set(all.outputs)].filter(isThere),
    builds: keep(all.builds, isThere),
    reports: Object.fromEntries(Object.entries(all.reports).slice(-KEPT_REPORTS)),
  };
}

function parseRecord(bytes: Buffer): unknown {
  requireHeap("The record of test results", bytes.length * CHARACTER_BYTES);
  return parseJson(bytes.toString());
}
