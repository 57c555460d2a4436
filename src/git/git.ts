// History and changes. Paths are project paths, wherever the root lies in the repository.

import { gitSettings } from "../disk/checkout/git-settings.js";
import { findRepository, readGitFile } from "../disk/checkout/repository.js";
import type { Project } from "../disk/project.js";
import { attempted, Failure } from "../text/failure.js";
import { excerpt } from "../text/phrases.js";
import { type ChangedPath, changesSince } from "./changes.js";
import { type History, LARGEST_BLOB, notInClone } from "./history.js";
import { historyOf, repositoryOf } from "./open.js";

export { gitSetting } from "../disk/checkout/git-settings.js";
export type { ChangedPath };

const DEEPEN = "Fetch more history: `git fetch --unshallow`, or `fetch-depth: 0` in CI.";

/**
 * What differs between the working tree, untracked files included, and the commit where HEAD left `base`. A rename is
 * a removal and an addition. CRLF in place of LF is no change. The list is shared within a call, and must not be altered.
 */
export async function changedPaths(project: Project, base = "HEAD"): Promise<ChangedPath[]> {
  const commit = await baseCommit(project, base);
  return project.once(`git changes ${commit}`, () => changesSince(project, commit));
}

/**
 * The id of the commit where HEAD left `base`, so that what `base` gained since is not laid at HEAD's door. Nothing
 * before the first commit.
 */
export function baseCommit(project: Project, base: string): Promise<string | undefined> {
  return project.once(`git base ${base}`, async () => {
    const history = await historyOf(project);
    const head = await history.head();
    if (base === "HEAD" || base === "@") return head;
    const shallow = Boolean(readGitFile(repositoryOf(project).commonDir, "shallow"));
    const commit = await history.resolve(base);
    if (!commit) {
      const message = `"${excerpt(base, 100)}" names no commit in this ${shallow ? "shallow clone" : "repository"}.`;
      const hint = shallow ? DEEPEN : "Give a branch, a tag or a hash, such as main, origin/main or HEAD~2.";
      throw new Failure("bad_ref", message, hint);
    }
    const common = head && (await history.mergeBase(head, commit));
    if (common || !head || !shallow) return common ?? commit;
    throw new Failure("bad_ref", `This shallow clone ends before the commit where HEAD left ${base}.`, DEEPEN);
  });
}

/**
 * The bytes that these paths had in `baseCommit`, less those that were absent, no plain file, or over 8 MB. A file
 * that a partial clone has not fetched is a failure: left out, it would pass for a new one.
 */
export async function filesAt(project: Project, base: string, paths: Iterable<string>): Promise<Map<string, Buffer>> {
  const [history, commit] = [await historyOf(project), await baseCommit(project, base)];
  const entries = commit === undefined ? undefined : await history.files(commit);
  const wanted = [...paths].flatMap((path) => {
    const entry = entries?.get(path) ?? entries?.get(path.normalize());
    return entry?.mode.startsWith("100") ? [{ path, oid: entry.oid }] : [];
  });
  const known = project.once("git blobs", () => new Map<string, Buffer | undefined>());
  const unread = wanted.map(({ oid }) => oid).filter((oid) => !known.has(oid));
  for (const [oid, bytes] of await history.blobs(unread, LARGEST_BLOB)) known.set(oid, bytes);

  const files = new Map<string, Buffer>();
  for (const { path, oid } of wanted) {
    if (!known.has(oid)) throw notInClone(`The earlier text of ${path}`);
    const bytes = known.get(oid);
    if (bytes) files.set(path, bytes);
  }
  return files;
}

/** When the commit that is checked out was made, in milliseconds. */
export function headTime(project: Project): Promise<number> {
  return project.once("git head time", async () => {
    const history = await historyOf(project);
    const head = await history.head();
    return head ? (await history.time(head)) * 1000 : 0;
  });
}

/** Whether this checkout is a linked worktree, or has a remote. */
export function hasOtherCheckouts(project: Project): boolean {
  const repository = findRepository(project.root);
  if (!repository) return false;
  const names = [...gitSettings(repository).values.keys()];
  return repository.gitDir !== repository.commonDir || names.some((name) => /^remote\..*\.url$/.test(name));
}

/** The blob whose id starts so. Nothing if the repository lacks it, has several, or cannot be read. */
export async function blobStarting(project: Project, digits: string): Promise<Buffer | undefined> {
  return /^[0-9a-f]{4,40}$/.test(digits) ? ifReadable(project, (history) => history.blobStarting(digits)) : undefined;
}

/** For each path, how many of the latest commits changed it. It only ranks, so it is empty where history cannot be read. */
export async function churn(project: Project, maxCommits: number): Promise<Map<string, number>> {
  const paths = await ifReadable(project, async (history) => {
    const head = await history.head();
    return head ? history.recentChanges(head, maxCommits) : [];
  });
  const counts = new Map<string, number>();
  for (const path of paths ?? []) counts.set(path, (counts.get(path) ?? 0) + 1);
  return counts;
}

async function ifReadable<T>(project: Project, read: (history: History) => Promise<T>): Promise<T | undefined> {
  const found = await attempted(historyOf(project).then(read));
  return found instanceof Failure ? undefined : found;
}
