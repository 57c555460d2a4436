// A repository as isomorphic-git reads it, for a machine with no git. The index is never read, so its version does not matter.
import { createHash } from "node:crypto";
import { existsSync, promises, readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import git, { type PromiseFsClient, type ReadCommitResult, type TreeEntry } from "isomorphic-git";
import { type GitSettings, isOn } from "../disk/checkout/git-settings.js";
import { type Repository, readGitFile, repositoryAt } from "../disk/checkout/repository.js";
import { Project } from "../disk/project.js";
import { MEGABYTE } from "../disk/reader.js";
import { attempt, Failure } from "../text/failure.js";
import { childOf, foldersDownTo, isWithin, parentOf, relativeTo, toProjectPath } from "../text/paths.js";
import {
  ambiguousHash,
  type Checkout,
  type Entry,
  HASHED_IN_MEMORY,
  type History,
  MODES,
  notInClone,
  type Tracked,
  unreadable,
} from "./history.js";

/** The library reads a whole pack to get one object from it, which is too dear for an answer that only helps. */
const OPTIONAL_PACKS = 100 * MEGABYTE;
const RECENT_CHANGES_MS = 1500;

export class LibraryGit implements History {
  private readonly store: { fs: PromiseFsClient; gitdir: string; cache: object };
  private readonly prefix: string;

  constructor(
    private readonly project: Project,
    private readonly repository: Repository,
    private readonly settings: GitSettings,
  ) {
    const formats = ["extensions.objectformat", "extensions.refstorage"].map((name) => settings.values.get(name));
    const format = formats.find((value) => value === "sha256" || value === "reftable");
    if (format) {
      const message = `This repository is stored in git's ${format} format, which only an installed git can read.`;
      throw new Failure("no_git", message, "Install or upgrade git, and see that `git status` works here.");
    }
    this.store = { fs: objectFiles(repository), gitdir: repository.commonDir, cache: {} };
    this.prefix = toProjectPath(repository.workTree, project.root) ?? ".";
  }

  head(): Promise<string | undefined> {
    return this.named("HEAD");
  }

  /** A branch, tag or hash, followed by any number of `~n`, `^n` and `^{commit}`. */
  async resolve(revision: string): Promise<string | undefined> {
    const [, name, moves = ""] = /^([^~^\s]{1,250})((?:[~^]\d*|\^\{(?:commit)?\}){0,50})$/.exec(revision) ?? [];
    const named = name && (await this.named(name === "@" ? "HEAD" : name));
    let commit = await this.commit(named);
    for (const [, sign, digits] of moves.replace(/\^\{\w*\}/g, "").matchAll(/([~^])(\d*)/g)) {
      const amount = Number(digits || 1);
      const [steps, parent] = sign === "~" ? [amount, 0] : [Math.min(amount, 1), amount - 1];
      for (let step = 0; commit && step < steps; step++) commit = await this.commit(commit.commit.parent[parent]);
    }
    return commit?.oid;
  }

  async mergeBase(a: string, b: string): Promise<string | undefined> {
    return (await this.found(git.findMergeBase({ ...this.store, oids: [a, b] })))?.[0];
  }

  async time(commit: string): Promise<number> {
    return (await this.commit(commit))?.commit.committer.timestamp ?? 0;
  }

  files(commit: string): Promise<ReadonlyMap<string, Entry>> {
    return this.project.once(`git files ${commit}`, async () => new Map(await this.differences(undefined, commit)));
  }

  async blobs(oids: string[], limit: number): Promise<Map<string, Buffer | undefined>> {
    const blobs = new Map<string, Buffer | undefined>();
    for (const oid of oids) {
      const bytes = await this.blob(oid);
      if (bytes) blobs.set(oid, bytes.length > limit ? undefined : bytes);
    }
    return blobs;
  }

  async blobStarting(digits: string): Promise<Buffer | undefined> {
    const oid = this.isVast() ? undefined : await this.found(git.expandOid({ ...this.store, oid: digits }));
    return oid ? this.blob(oid) : undefined;
  }

  async recentChanges(head: string, commits: number): Promise<string[]> {
    const log = this.isVast() ? [] : await this.found(git.log({ ...this.store, ref: head, depth: commits }));
    const deadline = Date.now() + RECENT_CHANGES_MS;
    const changes: [string, Entry][][] = [];
    for (const { oid, commit } of log ?? []) {
      const parent = commit.parent.length === 1 && Date.now() < deadline && (await this.commit(commit.parent[0]));
      if (parent) changes.push(await this.differences(parent.oid, oid));
    }
    return changes.flat().map(([path]) => path);
  }

  /** HEAD stands in for the index, to say what is tracked. */
  async checkout(): Promise<Checkout> {
    const head = await this.head();
    const isSparse = isOn(this.settings.values.get("core.sparsecheckout"));
    const tracked = new Map<string, Tracked>();
    for (const [path, entry] of head ? await this.files(head) : []) {
      tracked.set(path, { ...entry, vouched: false, optional: isSparse && !this.project.isFolder(parentOf(path)) });
    }
    const known = new Set([...tracked.keys()].map((path) => path.normalize()));
    const knownFolders = new Set([".", ...[...known].flatMap((path) => foldersDownTo(parentOf(path)))]);

    // Ignore files above the project's root count too.
    const top = this.prefix === "." ? this.project : new Project({ path: this.repository.workTree, writable: false });
    const untracked: string[] = [];
    const pending = [this.prefix];
    for (let folder = pending.pop(); folder !== undefined; folder = pending.pop()) {
      const { files = [], links = [], folders = [] } = top.contents(folder) ?? {};
      for (const [at, fromTop] of [...folders, ...files, ...links].entries()) {
        const path = relativeTo(this.prefix, fromTop);
        const isFolder = at < folders.length;
        const isKnown = isFolder ? tracked.get(path)?.mode === MODES.submodule : known.has(path.normalize());
        if (isKnown || top.isIgnored(fromTop)) continue;
        if (isFolder && (knownFolders.has(path) || !repositoryAt(top.systemPath(fromTop)))) pending.push(fromTop);
        else untracked.push(path);
      }
      await this.project.tick("Comparing with git");
    }
    return { tracked, untracked };
  }

  /** The library converts nothing. This leaves the files that were too large to be given an id. */
  async converted(files: ReadonlyMap<string, Entry>): Promise<string[]> {
    const same: string[] = [];
    for (const [path, { oid }] of files) {
      const bytes = (this.project.stat(path)?.size ?? 0) > HASHED_IN_MEMORY && (await this.blob(oid));
      const hash = bytes && createHash("sha256").update(bytes).digest("hex");
      if (hash && hash === attempt(() => this.project.sha256(path))) same.push(path);
    }
    return same;
  }

  private async named(name: string): Promise<string | undefined> {
    // A linked worktree has its own HEAD, and shares all other refs.
    const own = /^(?:[A-Z_]+_)?HEAD$/.test(name) ? readGitFile(this.repository.gitDir, name) : undefined;
    const ref = own === undefined ? name : /^(?:ref: *)?(\S+)/.exec(own)?.[1];
    if (!ref || /\.\.|[\\:\0]|^\//.test(ref)) return undefined;
    const oid = await git.resolveRef({ ...this.store, ref }).catch(() => undefined);
    if (oid || !/^[0-9a-f]{4,40}$/i.test(ref)) return oid;
    return this.found(git.expandOid({ ...this.store, oid: ref.toLowerCase() }));
  }

  private async commit(oid: string | undefined): Promise<ReadCommitResult | undefined> {
    return oid ? this.found(git.readCommit({ ...this.store, oid })) : undefined;
  }

  private async blob(oid: string): Promise<Buffer | undefined> {
    const read = await this.found(git.readBlob({ ...this.store, oid }));
    return read && Buffer.from(read.blob.buffer, read.blob.byteOffset, read.blob.byteLength);
  }

  /** The project's files that differ between two commits or trees, each with its later entry if it has one. */
  private async differences(from?: string, to?: string, folder = "."): Promise<[string, Entry][]> {
    const [before, after] = [await this.tree(from), await this.tree(to)];
    const subtree = (entry?: TreeEntry): string | undefined => (entry?.type === "tree" ? entry.oid : undefined);
    const found: [string, Entry][][] = [];
    for (const name of new Set([...before.keys(), ...after.keys()])) {
      const [path, was, is] = [childOf(folder, name), before.get(name), after.get(name)];
      const isInside = isWithin(path.normalize(), this.prefix.normalize());
      if (was?.oid === is?.oid || !(isInside || isWithin(this.prefix.normalize(), path.normalize()))) continue;
      const file = [is, was].find((entry) => entry && entry.type !== "tree");
      const depth = this.prefix === "." ? 0 : this.prefix.split("/").length;
      if (file && isInside) found.push([[path.split("/").slice(depth).join("/"), { mode: file.mode, oid: file.oid }]]);
      if (subtree(was) || subtree(is)) found.push(await this.differences(subtree(was), subtree(is), path));
    }
    return found.flat();
  }

  private tree(oid: string | undefined): Promise<ReadonlyMap<string, TreeEntry>> {
    return this.project.once(`git tree ${oid}`, async () => {
      const read = oid ? await this.found(git.readTree({ ...this.store, oid })) : { tree: [] };
      if (!read) throw notInClone(`Git's tree ${oid}`);
      return new Map(read.tree.map((entry) => [entry.path, entry]));
    });
  }

  private isVast(): boolean {
    const folder = join(this.repository.commonDir, "objects", "pack");
    const packs = existsSync(folder) ? readdirSync(folder) : [];
    const sizes = packs.map((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0);
    return sizes.reduce((sum, size) => sum + size, 0) > OPTIONAL_PACKS;
  }

  private async found<T>(reading: Promise<T>): Promise<T | undefined> {
    try {
      return await reading;
    } catch (error) {
      const { code, message } = error as { code?: string; message: string };
      if (code === "NotFoundError" || code === "ObjectTypeError" || code === "ENOENT") return undefined;
      throw code === "AmbiguousError" ? ambiguousHash() : unreadable(message.trim().split("\n").at(-1) ?? "");
    } finally {
      await this.project.tick("Reading history");
    }
  }
}

/**
 * The library's view of the disk. It knows nothing of objects borrowed from another repository, so those are shown as
 * this one's own. It makes several small reads for each object, each far quicker without a trip to the thread pool.
 */
function objectFiles({ commonDir }: Repository): PromiseFsClient {
  const own = join(commonDir, "objects");
  const stores = new Set([own]);
  for (const store of stores) {
    for (const line of readGitFile(store, "info/alternates")?.match(/^[^#\r\n].*/gm) ?? [])
      stores.add(resolve(store, line));
  }
  const places = (path: string): string[] => {
    const inside = stores.size > 1 ? toProjectPath(own, path) : undefined;
    const found = inside ? [...stores].map((store) => join(store, inside)).filter(existsSync) : [];
    return found.length > 0 ? found : [path];
  };
  return {
    promises: {
      ...promises,
      readFile: async (path: string, options?: BufferEncoding) => readFileSync(places(path)[0] ?? path, options),
      readdir: async (path: string) => places(path).flatMap((place) => readdirSync(place)),
      stat: async (path: string) => statSync(path),
    },
  };
}
