import type { Basis, InputKey, Results, TestResult } from "../../../schemas/results.js";
import type { Project } from "../../disk/project.js";
import type { Subject } from "../promises/subject.js";
import { configuredIds } from "../runs/commands.js";
import { keysOf, loadResults, loadRunInputs } from "../runs/store.js";
import { listPaths } from "./inputs/changes.js";
import { Dependencies } from "./inputs/dependencies.js";
import { MAX_LABELS, type Tracer } from "./inputs/graph.js";
import { parseKey, pathOf } from "./inputs/key.js";

interface Causes {
  changed: Tracer;
  added: Tracer;
  removed(): string[];
}

// The loaded results stay the same objects until their file changes, so these last across calls.
const digestSets = new WeakMap<object, Set<string>>();

/** Whether stored results still hold for the code as it is now, and what changed if they do not. */
export class Freshness {
  readonly results: Results;
  readonly dependencies: Dependencies;

  private constructor(private readonly project: Project) {
    this.results = loadResults(project);
    this.dependencies = new Dependencies(project);
  }

  /** One graph for all that a call assesses. */
  static of(project: Project): Freshness {
    return project.once("freshness", () => new Freshness(project));
  }

  basisOf({ use }: TestResult): Basis {
    return this.results.uses[use]?.basis ?? "assumed";
  }

  /** The keys of all that a result depends on when it stands for one of a subject's promises. */
  keysFor(result: TestResult, subject: Subject): [own: InputKey, governed?: InputKey] {
    const own = this.dependencies.all(result.use, () => keysOf(this.results, result.use));
    return this.basisOf(result) === "observed" ? [own] : [own, this.dependencies.governed(subject)];
  }

  /** Whether the test file, and all that it was found to depend on, are as they were in the run. */
  async ranOnThisCode(result: TestResult, subject: Subject): Promise<boolean> {
    return result.digest === (await this.dependencies.graph.digest(this.keysFor(result, subject)[0]));
  }

  async holds(result: TestResult, subject: Subject): Promise<boolean> {
    if (result.doubt || this.commandIsGone(result) || !(await this.ranOnThisCode(result, subject))) return false;
    const [, governed] = this.keysFor(result, subject);
    if (governed === undefined) return true;
    const digests = this.results.runs[result.run] ?? [];
    if (!digestSets.has(digests)) digestSets.set(digests, new Set(digests));
    return digestSets.get(digests)?.has(await this.dependencies.graph.digest(governed)) === true;
  }

  /** Why a result does not hold, as a sentence. */
  async explain(result: TestResult, subject: Subject): Promise<string> {
    if (result.doubt) return result.doubt;
    if (this.commandIsGone(result)) return "Its test command in .aide/config.yaml changed since the run.";
    const keys = this.keysFor(result, subject).filter((key) => key !== undefined);
    for (const key of keys) await this.dependencies.graph.digest(key);
    const { changed, added, removed } = this.project.once(`causes ${result.run}`, () => this.causesSince(result.run));
    const along = (trace: Tracer): string[] => [...new Set(keys.flatMap((key) => trace(key)))];
    // What a changed file newly imports is new to the result too, and is not the cause.
    const paths = [() => along(changed), () => along(added), removed].reduce<string[]>(
      (found, next) => (found.length > 0 ? found : next()),
      [],
    );
    if (paths.length > 0) return `${listPaths(paths)} changed since the run.`;
    return "The set of files that it depends on changed since the run.";
  }

  /** The files that a test file was seen to load in its last run. */
  loadedBy(file: string): string[] | undefined {
    const use = Object.hasOwn(this.results.files, file) ? this.results.files[file]?.at(-1)?.use : undefined;
    const loaded = keysOf(this.results, use ?? "")
      .map(parseKey)
      .filter(({ kind }) => kind === "loaded" || kind === "module");
    return loaded.length > 0 ? loaded.map(({ path }) => path) : undefined;
  }

  private commandIsGone({ use }: TestResult): boolean {
    return this.results.uses[use]?.by.some((id) => !configuredIds(this.project).has(id)) === true;
  }

  private causesSince(run: string): Causes {
    const { project } = this;
    const before = loadRunInputs(project, run);
    const printOf = (key: InputKey): string | undefined => before?.printOf(key);
    const nameOf = (key: InputKey): string | undefined => {
      const { kind, path } = parseKey(key);
      // Such a node has no print of its own.
      if (kind === "module" || !before) return undefined;
      return kind === "listed" ? `the list of files in ${path}/` : pathOf(key);
    };
    const { graph } = this.dependencies;
    return {
      changed: graph.tracer((key, { print }) => ((printOf(key) ?? print) === print ? undefined : nameOf(key))),
      added: graph.tracer((key) => (printOf(key) === undefined ? nameOf(key) : undefined)),
      removed: () =>
        project.once(`removed since ${run}`, () =>
          (before?.paths() ?? [])
            .filter((path) => !project.isFile(path) && !project.isFolder(path))
            .slice(0, MAX_LABELS),
        ),
    };
  }
}
