// What a scratch copy holds. All that a run may write is copied. Other people's packages are only linked.
import { type Dirent, existsSync, lstatSync, readdirSync, statSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { findRepository, repositoryAt } from "../../../src/disk/checkout/repository.js";
import { realLocation } from "../../../src/disk/links.js";
import type { Project } from "../../../src/disk/project.js";
import { MEGABYTE } from "../../../src/disk/reader.js";
import { localFolder } from "../../../src/project/local.js";
import { childOf, toProjectPath } from "../../../src/text/paths.js";

/** Each `path` and `target` is a system path in or beside the original. */
export type Item =
  | { kind: "folder"; path: string }
  /** `built` says that git ignores it. */
  | { kind: "file"; path: string; built: boolean }
  /** `inside` says that the link leads to the copy's own `target`. */
  | { kind: "link"; path: string; target: string; inside: boolean };

export interface Contents {
  /** The highest folder that a copy has the likeness of. */
  top: string;
  items: Item[];
  /** What git ignores and is too large to copy, as project paths. */
  leftOut: string[];
}

const MAX_IGNORED = { bytes: 1000 * MEGABYTE, files: 100_000 };
const MAX_NEIGHBOURS = 500;
const CACHES = /^(\.git|__pycache__|\.(pytest|mypy|ruff)_cache|\.tox|\.nox)$/;
const PACKAGE_STORES = /^\.(pnpm|store|bun|deno|prisma)$/;

export async function contentsOf(project: Project, scratch: string): Promise<Contents> {
  const lister = new Lister(project, scratch);
  lister.surroundings();
  await lister.walk(".");
  return lister;
}

class Lister implements Contents {
  readonly top: string;
  readonly items: Item[] = [];
  readonly leftOut: string[] = [];

  constructor(
    private readonly project: Project,
    private readonly scratch: string,
  ) {
    this.top = dirname(findRepository(project.root)?.workTree ?? project.root);
  }

  /** Settings and dependencies may name the folders beside the project, and Node looks for packages above it. */
  surroundings(): void {
    const way: string[] = [];
    for (let inner = this.project.root; inner !== this.top; inner = dirname(inner)) way.unshift(inner);
    for (const inner of way) {
      const entries = entriesOf(dirname(inner));
      this.items.push({ kind: "folder", path: dirname(inner) });
      for (const { name } of entries) {
        const path = join(dirname(inner), name);
        const isOurs = path === inner || name === ".git" || `${this.scratch}${sep}`.startsWith(`${path}${sep}`);
        if (name === "node_modules") this.packages(path);
        else if (!isOurs && entries.length <= MAX_NEIGHBOURS) this.link(path);
      }
    }
  }

  /** Says false once an ignored folder has outgrown its allowance. */
  async walk(folder: string, allowance?: typeof MAX_IGNORED): Promise<boolean> {
    const { project, items } = this;
    items.push({ kind: "folder", path: project.systemPath(folder) });
    for (const entry of entriesOf(project.systemPath(folder))) {
      const child = childOf(folder, entry.name);
      const path = project.systemPath(child);
      if (CACHES.test(entry.name) || child === localFolder(project) || path === this.scratch) continue;
      if (entry.name === "node_modules" && isFolder(path)) this.packages(path);
      else if (entry.isSymbolicLink()) this.link(path);
      else if (entry.isFile()) this.file(child, allowance);
      else if (entry.isDirectory() && !isWorktree(path)) await this.folder(child, allowance);
      if (allowance && (allowance.bytes < 0 || allowance.files < 0)) return false;
    }
    await project.tick("Listing what to copy", items.length);
    return true;
  }

  private file(child: string, allowance: typeof MAX_IGNORED | undefined): void {
    const path = this.project.systemPath(child);
    const built = allowance !== undefined || this.project.isIgnored(child);
    const size = built ? (lstatSync(path, { throwIfNoEntry: false })?.size ?? 0) : 0;
    if (allowance) Object.assign(allowance, { bytes: allowance.bytes - size, files: allowance.files - 1 });
    if (!allowance && size > MAX_IGNORED.bytes) this.leftOut.push(child);
    else this.items.push({ kind: "file", path, built });
  }

  private async folder(child: string, allowance: typeof MAX_IGNORED | undefined): Promise<void> {
    const path = this.project.systemPath(child);
    const before = this.items.length;
    if (isPythonEnvironment(path)) this.items.push({ kind: "link", path, target: path, inside: false });
    else if (allowance || !this.project.isIgnored(child)) await this.walk(child, allowance);
    else if (!(await this.walk(child, { ...MAX_IGNORED }))) {
      this.items.length = before;
      this.leftOut.push(child);
    }
  }

  /** Each package is linked by itself: a workspace's links have to lead into the copy, and tools keep caches here. */
  private packages(folder: string): void {
    this.items.push({ kind: "folder", path: folder });
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name);
      if (entry.isFile()) this.items.push({ kind: "file", path, built: true });
      else if (entry.name === ".bin" || entry.name.startsWith("@")) this.packages(path);
      else if (!entry.name.startsWith(".") || PACKAGE_STORES.test(entry.name)) this.link(path);
    }
  }

  private link(path: string): void {
    const target = realLocation(path);
    const inside = toProjectPath(this.project.root, target)?.split("/").includes("node_modules") === false;
    this.items.push({ kind: "link", path, target, inside });
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    // The tests cannot read it either.
    return [];
  }
}

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function isWorktree(path: string): boolean {
  const repository = existsSync(join(path, ".git")) && repositoryAt(path);
  return !!repository && repository.gitDir !== repository.commonDir;
}

function isPythonEnvironment(path: string): boolean {
  return existsSync(join(path, "pyvenv.cfg")) || existsSync(join(path, "conda-meta"));
}
