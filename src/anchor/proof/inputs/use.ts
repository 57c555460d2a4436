// From what a test file was seen to use, to what its results depend on.

import type { Basis, InputKey } from "../../../../schemas/results.js";
import { isSource } from "../../../code/facts.js";
import { languageOf, snapshotsOf } from "../../../code/languages.js";
import { packageDirOf } from "../../../code/manifests.js";
import { isInstalledPath } from "../../../code/resolvers/script/workspaces.js";
import type { Project } from "../../../disk/project.js";
import type { Seen } from "../../../watch/watcher.js";
import { buildOf, inputsOfBuild } from "./builds/build.js";
import type { BuildCheck } from "./builds/check.js";
import { doubtOfCopy } from "./builds/copies.js";
import { changeTime } from "./clocks.js";
import { takenOutByConfig } from "./file-sets.js";
import { keyOf } from "./key.js";
import { declaresDependencies } from "./prints.js";
import { isToolOutput } from "./quiet.js";
import { isEnvFile } from "./settings.js";
import { originalsAmong } from "./toolchains/node.js";

/** What the results of one test file depend on. */
export interface Use {
  basis: Basis;
  keys: InputKey[];
  /** The built files among them that no source map explains. Nothing, unless all that the test used was seen. */
  built?: string[];
  /** The keys of what those were made from. The results depend on these too. */
  origins?: InputKey[];
  /** Why the basis is `assumed` though the file was watched, as a clause. */
  unseen?: string;
  /** Why the code that ran was not the code on disk. */
  doubt?: string;
}

interface Watching {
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
    built: a.built && b.built && [...new Set([...a.built, ...b.built])],
    origins: [...new Set([...(a.origins ?? []), ...(b.origins ?? [])])],
    unseen: a.unseen ?? b.unseen,
    doubt: a.doubt ?? b.doubt,
  };
}

/** Whatever was not seen is assumed, on top of what was. */
export async function observedUse(test: string, seen: Seen, watching: Watching): Promise<Use> {
  const tracing = new Tracing(test, watching);
  await tracing.addAll(seen);
  // A snapshot that the run has only just written is compared with in the next.
  const own = [keyOf("loaded", test), ...snapshotsOf(test).map((path) => keyOf("read", path))];
  const keys = [...new Set([...own, ...tracing.keys])].sort();
  const use = await useOfBuilt(test, [...tracing.built], watching);
  // What a built file imports was not seen, and may be built too.
  const isWhole = !seen.blind && !use.built?.some((path) => tracing.keys.has(keyOf("module", path)));
  const itself: Use = { basis: "observed", keys, built: isWhole ? [] : undefined, doubt: tracing.doubt };
  return joinUses(seen.blind ? joinUses(itself, { ...assumedUse(test), unseen: seen.blind }) : itself, use);
}

/** What a test file depends on through built files: what their writers used, or else all that they could have. */
export async function useOfBuilt(test: string, built: string[], watching: Watching): Promise<Use> {
  const { project, made, builds } = watching;
  const tracing = new Tracing(test, watching, built);
  const writers = new Set<Seen>();
  let unseen: string | undefined;
  // A writer may have used built files in turn, which join the set.
  for (const path of tracing.built) {
    tracing.doubt ??= await builds.doubt(path);
    const writer = made.get(path);
    if (!writer) {
      unseen ??= `it uses ${path}, and what that was made from was not seen`;
      tracing.addSourceNear(path);
    } else if (!writers.has(writer)) {
      writers.add(writer);
      unseen ??= writer.blind;
      await tracing.addAll(writer);
    }
    await project.tick("Checking builds");
  }
  const origins = [...tracing.keys, ...(unseen ? [keyOf("test", test)] : [])].sort();
  return { basis: unseen ? "assumed" : "observed", keys: [], built, origins, unseen, doubt: tracing.doubt };
}

class Tracing {
  readonly keys = new Set<InputKey>();
  /** The files that were made from others, of which no source map tells. */
  readonly built: Set<string>;
  doubt?: string;
  private readonly project: Project;
  /** The writers of mapped builds whose data is counted. One may have read and written thousands of files. */
  private readonly compilers = new Set<Seen>();
  private readonly isTakenOut: ((path: string) => boolean) | undefined;

  constructor(
    private readonly test: string,
    private readonly watching: Watching,
    built: readonly string[] = [],
  ) {
    this.project = watching.project;
    this.isTakenOut = takenOutByConfig(this.project);
    this.built = new Set(built);
  }

  async addAll(seen: Seen): Promise<void> {
    const { project, test } = this;
    this.doubt ??= seen.doubt;
    // In a compiled language the toolchain has named all the source, whatever the program goes on to do.
    if (seen.blind && languageOf(test)?.interpreted) this.addSourceNear(test);
    const originals = await originalsAmong(project, test, [...seen.loaded, ...seen.withImports, ...seen.read]);
    for (const [copy, original] of originals) this.doubt ??= doubtOfCopy(project, copy, original);
    for (const path of seen.loaded) await this.add(originals.get(path) ?? path, "loaded");
    for (const path of seen.withImports) await this.add(originals.get(path) ?? path, "module");
    for (const path of seen.read) await this.add(originals.get(path) ?? path, "read");
    for (const path of seen.listed) if (this.counts(path)) this.keys.add(keyOf("listed", path));
    for (const folder of seen.hooksIn) if (this.counts(folder)) this.keys.add(keyOf("hooks", folder));
    for (const folder of seen.mocksBelow) this.keys.add(keyOf("mocks", folder));
    for (const path of seen.probed) {
      // What it looked for and then made, such as a golden file, is there to be read next time.
      const madeNow = this.isNew(path) && project.isFile(path) && !project.isIgnored(path);
      if (this.counts(path)) this.keys.add(keyOf(madeNow ? "read" : "probed", path));
    }
  }

  private async add(path: string, way: Way): Promise<void> {
    const { project, keys } = this;
    if (isInstalledPath(path) || !this.counts(path)) return;
    const build = buildOf(project, path);
    const writer = this.watching.made.get(path);
    if (build?.mapped) {
      this.doubt ??= await this.watching.builds.doubt(path);
      for (const source of await inputsOfBuild(project, path, build)) keys.add(keyOf("loaded", source));
      if (!writer || this.compilers.has(writer)) return;
      this.compilers.add(writer);
      for (const data of writer.read) {
        if (!isSource(data) && !declaresDependencies(data) && this.counts(data)) keys.add(keyOf("read", data));
      }
      return;
    }
    keys.add(keyOf(way, path));
    const mayBeBuilt = project.isFile(path) && !isEnvFile(path) && !declaresDependencies(path);
    if (writer || (mayBeBuilt && (build || project.isIgnored(path) || this.isNew(path)))) this.built.add(path);
  }

  /** All the source of that file's package. */
  addSourceNear(path: string): void {
    this.keys.add(keyOf("source", packageDirOf(this.project, path)));
  }

  private counts(path: string): boolean {
    const { project } = this;
    return project.once(`inputs:counts:${path}`, () => !this.isTakenOut?.(path) && !isToolOutput(project, path));
  }

  private isNew(path: string): boolean {
    return changeTime(this.project, path) > this.watching.startedAt;
  }
}
