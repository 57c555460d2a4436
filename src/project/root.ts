import { existsSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import { findRepository } from "../disk/checkout/repository.js";
import { realLocation } from "../disk/links.js";
import type { Root } from "../disk/project.js";
import { systemPath } from "../disk/system-path.js";
import { Failure } from "../text/failure.js";
import { toProjectPath } from "../text/paths.js";

/** What the host or the person said about where the project is. */
export interface RootSources {
  /** `--root`. */
  given?: string;
  /** The client's roots, as paths or `file:` URIs. */
  clientRoots?: string[];
  cwd?: string;
}

/** The project root; or, with `argument`, the allowed folder that it names. */
export function resolveRoot(sources: RootSources, argument?: string): Root {
  const cwd = sources.cwd ?? process.cwd();
  const clientRoots = (sources.clientRoots ?? []).map((root) => realLocation(systemPath(root))).filter(isFolder);
  const root = sources.given ? givenRoot(resolve(cwd, systemPath(sources.given))) : inferRoot(cwd, clientRoots);
  if (argument === undefined) return root;

  const path = realLocation(resolve(root.path, systemPath(argument)));
  if (path === root.path) return root;
  const allowed = [root.path, ...clientRoots].some((folder) => toProjectPath(folder, path) !== undefined);
  if (!allowed && !inSiblingWorktree(root.path, path)) {
    throw new Failure(
      "outside_root",
      `${argument} is outside the project root.`,
      "Name a folder inside the root, one of the client's roots, or a worktree of the same repository.",
    );
  }
  return { ...givenRoot(path), writable: !isTooBroad(path) };
}

/**
 * The project that an agent is working in. Its host goes on naming the folder where the session began, though the agent
 * has moved to a worktree, so that only counts when `cwd` is in no project of its own.
 */
export function rootAround(cwd: string): Root {
  const began = inferRoot(cwd, []);
  const here = markedFolder(realLocation(resolve(cwd)));
  if (here === undefined) return began;
  if (hasOurFolder(here)) return { path: here, writable: true };
  if (inSiblingWorktree(began.path, here)) {
    // The project may lie below the top of its repository, in each worktree alike.
    const twin = join(here, relative(findRepository(began.path)?.workTree ?? began.path, began.path));
    return { path: isFolder(twin) ? twin : here, writable: true };
  }
  const isNested = toProjectPath(here, began.path) !== undefined || toProjectPath(began.path, here) !== undefined;
  return isNested ? began : { path: here, writable: true };
}

function givenRoot(path: string): Root {
  if (!isFolder(path))
    throw new Failure("not_found", `${path} is not a folder.`, "Name an existing folder as the root.");
  return { path: realLocation(path), writable: true };
}

/** The folder that the host names in the environment. It comes before the client's roots. */
export function namedRoot(): string | undefined {
  const named = process.env.CLAUDE_PROJECT_DIR;
  return named && isFolder(named) ? resolve(named) : undefined;
}

function inferRoot(cwd: string, clientRoots: string[]): Root {
  const start = realLocation(namedRoot() ?? clientRoots[0] ?? cwd);
  const path = markedFolder(start) ?? start;
  return { path, writable: !isTooBroad(path) };
}

/** The search stops short of the home folder, where a dotfiles repository would claim every project. */
function markedFolder(start: string): string | undefined {
  let lastResort: string | undefined;
  for (let path = start; !isTooBroad(path); path = dirname(path)) {
    const git = join(path, ".git");
    if (hasOurFolder(path)) return path;
    if (!existsSync(git)) continue;
    // While a command runs, Codex's sandbox keeps an empty `.git` in the working folder.
    if (isFolder(git) ? existsSync(join(git, "HEAD")) : statSync(git, { throwIfNoEntry: false })?.size) return path;
    lastResort ??= path;
  }
  return lastResort;
}

function hasOurFolder(path: string): boolean {
  return isFolder(join(path, ".aide")) || isFolder(join(path, ".ae_hub"));
}

function isTooBroad(path: string): boolean {
  return dirname(path) === path || path === realLocation(homedir());
}

function inSiblingWorktree(root: string, path: string): boolean {
  const [ours, theirs] = [findRepository(root), findRepository(path)];
  return !!ours && !!theirs && ours.commonDir === theirs.commonDir && ours.workTree !== theirs.workTree;
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
