// The project as it was at a commit. A file that has not changed since is read from the disk, and through its cache.

import { Project } from "../disk/project.js";
import type { Entry } from "../disk/stamp.js";
import type { FolderContents } from "../disk/walk/folder-contents.js";
import { Failure, notFound } from "../text/failure.js";
import { shortHash } from "../text/hash.js";
import { parentOf } from "../text/paths.js";
import { type ChangedPath, changedPaths, filesAt } from "./git.js";

const UNSTAMPED = { modified: 0, changed: 0, inode: 0 };

/** The project at the commit where HEAD left `base`. */
export function pastOf(project: Project, base: string): Promise<Past> {
  return project.once(`past ${base}`, async () => new Past(project, base, await changedPaths(project, base)));
}

export class Past extends Project {
  readonly changes: ReadonlyMap<string, ChangedPath["change"]>;
  /** The changed files that were asked for, and that git could not give. */
  readonly lost = new Set<string>();
  private readonly bytes = new Map<string, Buffer>();
  private readonly values = new Map<string, unknown>();
  private readonly wanted = new Set<string>();
  /** For each folder, the children that a removed file stood in, or was. */
  private readonly former = new Map<string, Set<string>>();

  constructor(
    private readonly present: Project,
    private readonly base: string,
    changes: readonly ChangedPath[],
  ) {
    super({ path: present.root, writable: false }, present.control);
    this.changes = new Map(changes.map(({ path, change }) => [path, change]));
    for (const { path, change } of changes) {
      for (let child = path; change === "removed" && child !== "."; child = parentOf(child))
        this.former.set(parentOf(child), (this.former.get(parentOf(child)) ?? new Set<string>()).add(child));
    }
  }

  /**
   * Every read has to happen in here. Reads cannot wait for git, so `compute` runs again for as long as it asks for
   * changed files that are not at hand. `likely` picks those that are fetched beforehand.
   */
  async read<T>(compute: () => T | Promise<T>, likely?: (path: string) => boolean): Promise<T> {
    for (const [path, change] of likely ? this.changes : []) if (change !== "added" && likely?.(path)) this.want(path);
    for (;;) {
      await this.fetchWanted();
      try {
        const value = await compute();
        if (this.wanted.size === 0) return value;
      } catch (error) {
        if (this.wanted.size === 0) throw error;
      }
    }
  }

  override readBytes(path: string, limit?: number): Buffer {
    const source = this.changedSource(path);
    if (!source) return super.readBytes(path, limit);
    if (this.changes.get(source) === "added") throw notFound(path);
    const bytes = this.bytes.get(source);
    if (bytes) return bytes;
    this.want(source);
    const hint = "It was a link or over 8 MB, or this clone lacks it.";
    throw new Failure("read_failed", `${path} cannot be read as it was at ${this.base}.`, hint);
  }

  override sha256(path: string): string {
    return this.changedSource(path) ? shortHash(this.readBytes(path)) : super.sha256(path);
  }

  override derive<T>(kind: string, path: string, compute: (bytes: Buffer) => T, limit?: number): T {
    if (!this.changedSource(path)) return super.derive(kind, path, compute, limit);
    return this.derived(kind, path, compute);
  }

  override async deriveAsync<T>(
    kind: string,
    path: string,
    compute: (bytes: Buffer) => Promise<T>,
    limit?: number,
  ): Promise<T> {
    return this.changedSource(path) ? this.derived(kind, path, compute) : super.deriveAsync(kind, path, compute, limit);
  }

  override contents(folder: string): FolderContents | undefined {
    return this.once(`past contents ${folder}`, () => {
      const stat = this.stat(folder);
      if (!stat?.folder) return undefined;
      const now = this.present.contents(folder);
      const former = [...(this.former.get(folder) ?? [])];
      const wasFolder = (path: string): boolean => this.former.has(path);
      const wasThere = (path: string): boolean => this.changes.get(path) !== "added";
      if (now && former.length === 0 && now.files.every(wasThere) && now.links.every(wasThere)) return now;
      const merged = (kept: readonly string[], back: string[]): string[] => [...new Set([...kept, ...back])].sort();
      return {
        files: merged(
          now?.files.filter(wasThere) ?? [],
          former.filter((path) => !wasFolder(path)),
        ),
        folders: merged(now?.folders.filter((path) => !this.changes.has(path)) ?? [], former.filter(wasFolder)),
        links: now?.links.filter(wasThere) ?? [],
        stat,
        unreadable: false,
      };
    });
  }

  override entry(path: string): Entry {
    const change = this.changes.get(path);
    const now = this.present.stat(path) ?? (this.present.leadsOutside(path) ? "outside" : "missing");
    const isFolderNow = typeof now !== "string" && now.folder;
    if (this.former.has(path)) return isFolderNow ? now : { ...UNSTAMPED, folder: true, size: 0 };
    // A folder that is said to be modified is a submodule.
    if (change === undefined || (change === "modified" && isFolderNow)) return now;
    return change === "added" ? "missing" : { ...UNSTAMPED, folder: false, size: this.bytes.get(path)?.length ?? 0 };
  }

  private derived<T>(kind: string, path: string, compute: (bytes: Buffer) => T): T {
    const key = `${kind} ${path}`;
    if (!this.values.has(key)) this.values.set(key, compute(this.readBytes(path)));
    return this.values.get(key) as T;
  }

  /** The changed file that a path is, or is a link to. */
  private changedSource(path: string): string | undefined {
    if (this.changes.has(path)) return path;
    const target = this.present.contents(parentOf(path))?.links.includes(path) && this.present.linkedTo(path);
    return target && this.changes.has(target) ? target : undefined;
  }

  private want(path: string): void {
    if (!this.bytes.has(path) && !this.lost.has(path)) this.wanted.add(path);
  }

  private async fetchWanted(): Promise<void> {
    if (this.wanted.size === 0) return;
    const found = await filesAt(this.present, this.base, this.wanted);
    for (const path of this.wanted) {
      const bytes = found.get(path);
      if (bytes) this.bytes.set(path, bytes);
      else this.lost.add(path);
    }
    this.wanted.clear();
    this.refresh();
  }
}
