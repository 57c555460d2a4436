// What one worker changed since it arrived, committed or not: neither what it found there, nor what it pulled in.

import type { Project } from "../disk/project.js";
import { MEGABYTE } from "../disk/reader.js";
import { changedPaths } from "../git/git.js";
import { basesSince, type Moment, thisMoment } from "../git/own-commits.js";
import { attempt } from "../text/failure.js";
import { shortHash } from "../text/hash.js";
import { excerpt } from "../text/phrases.js";

/** How a checkout stood. */
export interface Outset extends Moment {
  /** Each file with uncommitted changes, and a mark of its content. */
  files: [path: string, mark: string][];
  /** The keys of what those changes weakened. */
  weakened: string[];
}

interface Weakening {
  key: string;
  path: string;
  message: string;
}

export interface OwnChanges {
  paths: ReadonlySet<string>;
  weakened: Weakening[];
}

/** Without `withUncommitted`, the uncommitted changes will count as the worker's. */
export async function takeOutset(project: Project, withUncommitted: boolean): Promise<Outset> {
  const paths = withUncommitted ? await changedPaths(project) : [];
  const weakened = paths.length > 0 ? await weakenedSince(project, "HEAD") : [];
  return {
    ...(await thisMoment(project)),
    files: paths.map(({ path }) => [path, markOf(project, path)]),
    weakened: weakened.map(({ key }) => key),
  };
}

/** With no outset, these are the uncommitted changes. */
export async function ownChanges(project: Project, outset?: Outset): Promise<OwnChanges> {
  const paths = await ownPaths(project, outset);
  if (paths.size === 0) return { paths, weakened: [] };
  const lists: Weakening[][] = [];
  const { changesOnlyCode } = await import("./only-code.js");
  for (const base of await basesOf(project, outset))
    lists.push((await changesOnlyCode(project, base)) ? [] : await weakenedSince(project, base));
  const found = new Set(outset?.weakened);
  return { paths, weakened: inAll(lists, ({ key }) => key).filter(({ key }) => !found.has(key)) };
}

export async function ownPaths(project: Project, outset?: Outset): Promise<Set<string>> {
  const lists: string[][] = [];
  for (const base of await basesOf(project, outset)) {
    lists.push((await changedPaths(project, base)).map(({ path }) => path));
  }
  const changed = lists.length > 0 ? inAll(lists, (path) => path) : await project.walk();
  const found = new Map(outset?.files);
  return new Set(changed.filter((path) => !found.has(path) || found.get(path) !== markOf(project, path)));
}

async function basesOf(project: Project, outset?: Outset): Promise<string[]> {
  return outset ? project.once("own bases", () => basesSince(project, outset)) : ["HEAD"];
}

async function weakenedSince(project: Project, base: string): Promise<Weakening[]> {
  // A session that starts on a clean checkout should not wait for this to load.
  const { promiseDiff } = await import("../anchor/diff/diff.js");
  const { changes } = await promiseDiff(project, base);
  return changes
    .filter(({ weakens }) => weakens)
    .map(({ spec, promise, text, message, before, after }) => ({
      // An outcome's id changes when another is put before it, so it is known by its words.
      key: shortHash(JSON.stringify([spec, text, message, before, after])),
      path: spec,
      message: promise ? `${promise}, "${excerpt(text ?? before ?? "", 140)}": ${message}` : message,
    }));
}

function inAll<T>([first = [], ...rest]: T[][], keyOf: (item: T) => string): T[] {
  const others = rest.map((list) => new Set(list.map(keyOf)));
  return first.filter((item) => others.every((keys) => keys.has(keyOf(item))));
}

/** A large file is known by its size and time, which spares reading it. */
function markOf(project: Project, path: string): string {
  const stat = project.stat(path);
  if (!stat || stat.folder) return "";
  const hash = stat.size <= MEGABYTE && attempt(() => project.sha256(path));
  return typeof hash === "string" ? hash : `${stat.size} ${stat.modified}`;
}
