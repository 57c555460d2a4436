import { Failure } from "../project/errors.js";
import type { Project } from "../project/project.js";
import { excerpt } from "../project/text.js";
import type { Commit, History } from "./history.js";

const DEEPEN = "Fetch more history: `git fetch --unshallow`, or `fetch-depth: 0` in CI.";
const [OURS, THEIRS, BOTH, BELOW_COMMON] = [1, 2, 3, 4];

/** The commit to compare with: where HEAD left `base`, so that what `base` gained since is not laid at HEAD's door. */
export async function startingPoint(project: Project, history: History, base: string): Promise<Commit | undefined> {
  const head = await history.head();
  if (base === "HEAD" || base === "@") return head;
  const commit = await resolveRevision(history, base);
  const common = head && (await mergeBase(project, history, head, commit));
  if (common || !head || history.shallow.size === 0) return common ?? commit;
  throw new Failure("bad_ref", `This shallow clone ends before the commit where HEAD left ${base}.`, DEEPEN);
}

/** A branch, tag or hash, followed by any number of `~n`, `^n` and `^{commit}`. */
async function resolveRevision(history: History, revision: string): Promise<Commit> {
  const [, name, moves = ""] = /^([^~^\s]{1,250})((?:[~^]\d*|\^\{(?:commit)?\}){0,50})$/.exec(revision) ?? [];
  let commit = name ? await history.named(name === "@" ? "HEAD" : name) : undefined;
  for (const [, sign, digits] of moves.replace(/\^\{\w*\}/g, "").matchAll(/([~^])(\d*)/g)) {
    const amount = digits ? Number(digits) : 1;
    const [steps, which] = sign === "~" ? [amount, 0] : [Math.min(amount, 1), amount - 1];
    for (let step = 0; commit && step < steps; step++) {
      const parent = commit.parents[which];
      commit = parent ? await history.commit(parent) : undefined;
    }
  }
  if (commit) return commit;
  const shallow = history.shallow.size > 0;
  throw new Failure(
    "bad_ref",
    `"${excerpt(revision, 100)}" names no commit in this ${shallow ? "shallow clone" : "repository"}.`,
    shallow ? DEEPEN : "Give a branch, a tag or a hash, such as main, origin/main or HEAD~2.",
  );
}

/** Newest first, stopping at the common commits. The library's own search reads the history down to its first commit. */
async function mergeBase(project: Project, history: History, a: Commit, b: Commit): Promise<Commit | undefined> {
  const marks = new Map([[a.oid, OURS]]);
  const marksOf = (commit: Commit): number => marks.get(commit.oid) ?? 0;
  marks.set(b.oid, marksOf(b) | THEIRS);
  const queue = [a, b];
  const common = new Set<Commit>();
  const best = (): Commit[] => [...common].filter((commit) => !(marksOf(commit) & BELOW_COMMON));
  // Clocks can be wrong or equal, so while two candidates stand, one may yet prove to lie below the other.
  while (queue.some((commit) => !(marksOf(commit) & BELOW_COMMON)) || (queue.length > 0 && best().length > 1)) {
    const commit = takeNewest(queue);
    let passed = marksOf(commit);
    if (passed === BOTH) {
      common.add(commit);
      passed |= BELOW_COMMON;
    }
    for (const oid of commit.parents) {
      const parent = await history.commit(oid);
      if (!parent || (marksOf(parent) & passed) === passed) continue;
      marks.set(oid, marksOf(parent) | passed);
      queue.push(parent);
    }
    await project.tick("Reading history", marks.size);
  }
  return best()[0];
}

/** Takes the newest commit out of a queue that is not empty. */
export function takeNewest(queue: Commit[]): Commit {
  const newest = queue.reduce((best, commit) => (commit.time > best.time ? commit : best));
  queue.splice(queue.indexOf(newest), 1);
  return newest;
}
