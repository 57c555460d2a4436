// Git's history, read without the git program. Paths are project paths, wherever the root lies in the repository.
import { Failure } from "../project/errors.js";
import { joinPath, nameOf, parentOf, toProjectPath } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { MEGABYTE } from "../project/reader.js";
import { findRepository } from "../project/repository.js";
import { type ChangedPath, checkoutChanges, treeChanges } from "./checkout.js";
import { History } from "./history.js";
import { startingPoint, takeNewest } from "./revisions.js";

export { gitSetting } from "../project/git-settings.js";
export type { ChangedPath };

const CHURN_MS = 1500;
const CHURN_PACKS = 300 * MEGABYTE;

/**
 * What differs between the working tree, untracked files included, and the commit where HEAD left `base`. A rename is
 * a removal and an addition. CRLF in place of LF is no change.
 */
export function changedPaths(project: Project, base = "HEAD"): Promise<ChangedPath[]> {
  return project.once(`git changes ${base}`, async () => {
    const history = await historyOf(project);
    return checkoutChanges(project, history, await startingPoint(project, history, base));
  });
}

/** The id of the commit where HEAD left `base`. Nothing before the first commit. */
export async function baseCommit(project: Project, base: string): Promise<string | undefined> {
  return (await startingPoint(project, await historyOf(project), base))?.oid;
}

/** The bytes that these paths had in `baseCommit`, less those that were absent, no plain file, or over 8 MB. */
export async function filesAt(project: Project, base: string, paths: Iterable<string>): Promise<Map<string, Buffer>> {
  const history = await historyOf(project);
  const commit = await startingPoint(project, history, base);
  const files = new Map<string, Buffer>();
  for (const path of paths) {
    const folder = joinPath(toProjectPath(history.repository.workTree, project.root) ?? ".", parentOf(path));
    const entry = (await history.tree(await history.treeAt(commit, folder))).get(nameOf(path).normalize());
    const bytes = entry?.mode.startsWith("100") ? await history.blob(entry.oid) : undefined;
    if (bytes && bytes.length <= 8 * MEGABYTE) files.set(path, bytes);
  }
  return files;
}

/** When the commit that is checked out was made, in milliseconds. */
export async function headTime(project: Project): Promise<number> {
  return ((await (await historyOf(project)).head())?.time ?? 0) * 1000;
}

/**
 * For each path, how many of the latest commits changed it. It only ranks, so it settles for the commits that it can
 * read in a moment, and for none where there is no history or a vast one.
 */
export async function churn(project: Project, maxCommits: number): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  try {
    const history = await historyOf(project);
    const head = history.packedBytes() > CHURN_PACKS ? undefined : await history.head();
    const prefix = toProjectPath(history.repository.workTree, project.root) ?? ".";
    const deadline = Date.now() + CHURN_MS;
    const queue = head ? [head] : [];
    const seen = new Set<string>();
    for (let read = 0; queue.length > 0 && read < maxCommits && Date.now() < deadline; read++) {
      const commit = takeNewest(queue);
      for (const oid of commit.parents) {
        const parent = await history.commit(oid);
        if (parent && !seen.has(oid)) queue.push(parent);
        seen.add(oid);
        // A merge repeats what its branch did, and a first commit says nothing of change.
        if (!parent || commit.parents.length > 1) continue;
        const [from, to] = [await history.treeAt(parent, prefix), await history.treeAt(commit, prefix)];
        for (const { path } of await treeChanges(history, ".", from, to)) counts.set(path, (counts.get(path) ?? 0) + 1);
      }
      await project.tick("Reading history", read, maxCommits);
    }
  } catch (error) {
    if (!(error instanceof Failure) || error.code === "cancelled") throw error;
  }
  return counts;
}

function historyOf(project: Project): Promise<History> {
  const repository = findRepository(project.root);
  if (repository) return project.once("git history", () => History.open(repository));
  throw new Failure(
    "no_git",
    "The project is not in a git repository, so there is nothing to compare it with.",
    "Run `git init` and commit the starting point. All that needs no history works without git.",
  );
}
