// Which commits were made in a checkout since some moment, and which only arrived there. HEAD's reflog knows.

import { findRepository, readGitFile } from "../disk/checkout/repository.js";
import type { Project } from "../disk/project.js";
import { baseCommit } from "./git.js";

/** A moment in a checkout's life. */
export interface Moment {
  /** Absent before the first commit. */
  commit?: string;
  /** The reflog's last line. */
  logged?: string;
}

const ENTRY = /^(\w+) (\w+) [^\t]*\t(.*?): (.*)$/;

export async function thisMoment(project: Project): Promise<Moment> {
  return { commit: await baseCommit(project, "HEAD"), logged: reflogOf(project).at(-1) };
}

/**
 * The commits on which the work done here since `moment` stands: its own, or what a pull, a rebase or a switch of branch
 * put in its place, and one more for each merge. What differs from all of them is that work. None, if the work began
 * the history.
 */
export async function basesSince(project: Project, moment: Moment): Promise<string[]> {
  const head = await baseCommit(project, "HEAD");
  if (head === undefined) return ["HEAD"];
  const log = reflogOf(project);
  const at = moment.logged === undefined ? -1 : log.lastIndexOf(moment.logged);
  // With no reflog to go by, all that came after the commit counts.
  if (at < 0 && moment.commit !== undefined) return [moment.commit];

  const parents = ownCommits(log.slice(at + 1));
  const reached = new Set([head]);
  for (const commit of reached) {
    for (const parent of parents.get(commit) ?? []) {
      reached.add(parent.endsWith("^2") ? ((await baseCommit(project, parent)) ?? parent) : parent);
    }
  }
  return [...reached].filter((commit) => !parents.has(commit));
}

/** Each commit that these entries made, with what it was made on. */
function ownCommits(entries: string[]): Map<string, string[]> {
  const parents = new Map<string, string[]>();
  const subjects = new Set<string>();
  for (const entry of entries) {
    const [, before = "", after = "", action = "", subject = ""] = ENTRY.exec(entry) ?? [];
    if (before === after) continue;
    if (action === "commit (merge)" || (/^(merge|pull)\b/.test(action) && subject.startsWith("Merge made by"))) {
      parents.set(after, [before, `${after}^2`]);
    } else if (/^(commit|cherry-pick|revert|am)\b/.test(action)) {
      parents.set(after, action === "commit (initial)" ? [] : [before]);
      subjects.add(subject);
    } else if (/\((pick|reword|edit|squash|fixup|continue)\)$/.test(action)) {
      // A rebase also replays the commits that the branch had before. Those come first, and are known by their subjects.
      if (subjects.has(subject) || parents.has(before)) parents.set(after, [before]);
    }
  }
  return parents;
}

function reflogOf(project: Project): string[] {
  const repository = findRepository(project.root);
  return ((repository && readGitFile(repository.gitDir, "logs/HEAD")) ?? "").split("\n").filter((line) => line !== "");
}
