import type { Project } from "../disk/project.js";
import { parentOf } from "../text/paths.js";

/**
 * What one test file used, with the processes that it started and the runner's set-up. Paths are from the project's
 * root, and include what git ignores. Other people's packages are left out: the lock file stands for them.
 */
export interface Seen {
  /** Loaded or compiled as code, so that layout and comments do not matter. */
  loaded: Set<string>;
  /** As `loaded`, and all that they import counts too, because the watcher could not see that part. */
  withImports: Set<string>;
  /** Opened as data. A file that the test itself had made is no input. */
  read: Set<string>;
  /** Folders whose names were listed. */
  listed: Set<string>;
  /** Paths of which it only asked whether they exist, and those that it looked for in vain. */
  probed: Set<string>;
  /** Folders whose test files share its process, so that a hook outside any suite in one of them runs around it. */
  hooksIn: Set<string>;
  /** Folders below which its runner uses any mock of a package without being asked. */
  mocksBelow: Set<string>;
  /** Why this may not be all, as a clause: "it starts git, which cannot be watched". The basis is then `assumed`. */
  blind?: string;
  /** Why the code that ran was not the code on disk, as a sentence with a remedy. The result is then stale. */
  doubt?: string;
}

export interface Observation {
  /** A test file that is not here was not watched. */
  byFile: Map<string, Seen>;
  /** Files that a build step or set-up wrote during the run, each with what its writer had used. */
  made: Map<string, Seen>;
}

/** One test command that is about to run, or has just run. */
export interface Watched {
  command: string;
  /** Its folder, from the project's root. */
  cwd: string;
  env: Readonly<Record<string, string | undefined>>;
  /** An empty folder outside the project, as a system path, for the probes' logs. The caller removes it. */
  logs: string;
  /** If false, no probe is loaded. A watcher still guards against its toolchain's caches, and may raise a `doubt`. */
  watching: boolean;
}

/** A test command that is about to run in a scratch copy of the project. Folders are system paths. */
export interface InCopy extends Pick<Watched, "env"> {
  original: string;
  copy: string;
  /** A folder outside both. */
  apart: string;
  testFiles: readonly string[];
}

/** Sees what the tests of one toolchain use. Every watcher is asked about every command. */
export interface Watcher {
  /** What to add to the command's environment: nothing, if the command cannot be of this toolchain. */
  start(project: Project, run: Watched): Promise<Record<string, string>>;
  /** Reads the logs. `testFiles` are all those that the command's reports name, in any language. */
  finish(project: Project, run: Watched, testFiles: readonly string[]): Promise<Observation>;
  /** What to add to the environment so that the copy's code runs as it is now, and the original is left alone. */
  isolate(run: InCopy): Promise<Record<string, string>>;
}

export function nothingSeen(): Seen {
  return {
    loaded: new Set(),
    withImports: new Set(),
    read: new Set(),
    listed: new Set(),
    probed: new Set(),
    hooksIn: new Set(),
    mocksBelow: new Set(),
  };
}

export function addSeen(to: Seen, from: Seen): Seen {
  for (const kind of ["loaded", "withImports", "read", "listed", "probed", "hooksIn", "mocksBelow"] as const) {
    for (const path of from[kind]) to[kind].add(path);
  }
  to.blind ??= from.blind;
  to.doubt ??= from.doubt;
  return to;
}

/** A file that a test writes is no input, but the folder that it needs for that is, unless git ignores it. */
export function addFolderOf(project: Project, seen: Seen, written: string): void {
  const folder = parentOf(written);
  if (folder !== "." && project.isFolder(folder) && !project.isIgnored(folder)) seen.probed.add(folder);
}
