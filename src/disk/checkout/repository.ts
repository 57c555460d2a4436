import { readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

/** Where a git checkout keeps its parts, as system paths. */
export interface Repository {
  workTree: string;
  /** Holds this checkout's HEAD. */
  gitDir: string;
  /** Holds objects and refs. It differs from `gitDir` in a linked worktree. */
  commonDir: string;
}

/** The checkout that holds `folder`, if any. */
export function findRepository(folder: string): Repository | undefined {
  for (let workTree = folder; ; workTree = dirname(workTree)) {
    const repository = repositoryAt(workTree);
    if (repository || dirname(workTree) === workTree) return repository;
  }
}

export function repositoryAt(workTree: string): Repository | undefined {
  try {
    const dotGit = join(workTree, ".git");
    const named = statSync(dotGit).isFile() ? /^gitdir: *(.+)/.exec(readFileSync(dotGit, "utf8"))?.[1] : ".git";
    if (!named) return undefined;
    const gitDir = realpathSync.native(resolve(workTree, named.trim()));
    const common = readGitFile(gitDir, "commondir")?.trim() ?? ".";
    return { workTree, gitDir, commonDir: realpathSync.native(resolve(gitDir, common)) };
  } catch {
    return undefined;
  }
}

/** One of git's own small files, such as `info/exclude`. A pipe counts as missing: a read of it may never return. */
export function readGitFile(...parts: string[]): string | undefined {
  try {
    const path = join(...parts);
    return statSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path, "utf8") : undefined;
  } catch {
    return undefined;
  }
}
