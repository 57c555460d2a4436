// From what a test file was seen to use, to what its results depend on.
import type { Basis } from "../../../schemas/results.js";
import { isSource } from "../../code/facts.js";
import { languageOf } from "../../code/languages.js";
import { packageDirOf } from "../../code/manifests.js";
import { isInstalledPath } from "../../code/resolvers/script/workspaces.js";
import type { Project } from "../../project/project.js";
import type { Seen } from "../../watch/watcher.js";
import { snapshotsOf } from "./assumed.js";
import type { BuildCheck } from "./build-check.js";
import { buildOf, inputsOfBuild } from "./builds.js";
import { changeTime } from "./clocks.js";
import { doubtOfCopy, originalOf } from "./copies.js";
import { takenOutByConfig } from "./file-sets.js";
import { keyOf } from "./key.js";
import { declaresDependencies } from "./prints.js";
import { isToolOutput } from "./quiet.js";
import { isEnvFile } from "./settings.js";

/** What the results of one test file depend on. */
export interface Use {
  basis: Basis;
  keys: string[];
  /** Why the basis is `assumed` though the file was watched, as a clause. */
  unseen?: string;
  /** Why the code that ran was not the code on disk. */
  doubt?: string;
}

export interface Watching {
  project: Project;
  builds: BuildCheck;
  /** What the writer of each file that was made during the run had used. */
  made: ReadonlyMap<string, Seen>;
  startedAt: number;
}

type Way = "loaded" | "module" | "read";

/** `ranAs` is the build of the test file that the runner was given. */
export function assumedUse(test: string, ranAs?: string): Use {
  return { basis: "assumed", keys: [test, ...(ranAs ? [ranAs] : [])].map((file) => keyOf("test", file)) };
}

export function joinUses(a: Use, b: Use): Use {
  return {
    basis: a.basis === "observed" ? b.basis : a.basis,
    keys: [...new Set([...a.keys, ...b.keys])],
    unseen: a.unseen ?? b.unseen,
    doubt: a.doubt ?? b.doubt,
  };
}

/** Whatever was not seen is assumed, on top of what was. */
export async function observedUse(test: string, seen: Seen, watching: Watching): Promise<Use> {
  const tracing = new Tracing(test, watching);
  await tracing.addAll(seen);
  const { keys, unseen, doubt } = tracing;
  if (unseen) keys.add(keyOf("test", test));
  return { basis: unseen ? "assumed" : "observed", keys: [...keys].sort(), unseen, doubt };
}

class Tracing {
  readonly keys: Set<string>;
  unseen?: string;
  doubt?: string;
  private readonly project: Project;
  private readonly writers = new Set<Seen>();
  private readonly isTakenOut: ((path: string) => boolean) | undefined;

  constructor(
    private readonly test: string,
    private readonly watching: Watching,
  ) {
    this.project = watching.project;
    this.isTakenOut = takenOutByConfig(this.project);
    // A snapshot that the run has only just written is compared with in the next.
    this.keys = new Set([keyOf("loaded", test), ...snapshotsOf(test).map((path) => keyOf("read", path))]);
  }

  async addAll(seen: Seen): Promise<void> {
    const { project, test } = this;
    this.doubt ??= seen.doubt;
    // In a compiled language the toolchain has named all the source, whatever the program goes on to do.
    const mayRunAnySource = ["script", "python"].includes(languageOf(test)?.family ?? "");
    if (seen.blind) this.assume(seen.blind, mayRunAnySource ? test : undefined);
    for (const path of seen.loaded) await this.add(path, "loaded");
    for (const path of seen.withImports) await this.add(path, "module");
    for (const path of seen.read) await this.add(path, "read");
    for (const path of seen.listed) if (this.counts(path)) this.keys.add(keyOf("listed", path));
    for (const path of seen.probed) {
      // What it looked for and then made, such as a golden file, is there to be read next time.
      const madeNow = this.isNew(path) && project.isFile(path) && !project.isIgnored(path);
      if (this.counts(path)) this.keys.add(keyOf(madeNow ? "read" : "probed", path));
    }
  }

  private async add(path: string, way: Way): Promise<void> {
    const { project, keys } = this;
    if (isInstalledPath(path)) return this.addCopy(path, way);
    if (!this.counts(path)) return;
    const build = buildOf(project, path);
    const writer = this.watching.made.get(path);
    if (build) this.doubt ??= await this.watching.builds.doubt(path);
    if (build?.mapped) {
      for (const source of await inputsOfBuild(project, path, build)) keys.add(keyOf("loaded", source));
      for (const data of writer?.read ?? []) {
        if (!isSource(data) && !declaresDependencies(data) && this.counts(data)) keys.add(keyOf("read", data));
      }
      return;
    }
    keys.add(keyOf(way, path));
    if (writer) {
      if (this.writers.has(writer)) return;
      this.writers.add(writer);
      return this.addAll(writer);
    }
    if (!project.isFile(path) || isEnvFile(path) || declaresDependencies(path)) return;
    if (build || project.isIgnored(path) || this.isNew(path)) {
      this.assume(`it uses ${path}, and what that was made from was not seen`, path);
    }
  }

  private async addCopy(copy: string, way: Way): Promise<void> {
    const original = await originalOf(this.project, copy, this.test);
    if (original === undefined) return;
    this.doubt ??= doubtOfCopy(this.project, copy, original);
    await this.add(original, way);
  }

  /** With `near`, all the source of that file's package counts too. */
  private assume(reason: string, near?: string): void {
    this.unseen ??= reason;
    if (near !== undefined) this.keys.add(keyOf("source", packageDirOf(this.project, near)));
  }

  private counts(path: string): boolean {
    return !this.isTakenOut?.(path) && !isToolOutput(this.project, path);
  }

  private isNew(path: string): boolean {
    return changeTime(this.project, path) > this.watching.startedAt;
  }
}
