import { promises, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { TreeEntry } from "isomorphic-git";
import { Failure } from "../project/errors.js";
import { gitSetting } from "../project/git-settings.js";
import { type Repository, readGitFile } from "../project/repository.js";

type Git = typeof import("isomorphic-git");

export interface Commit {
  oid: string;
  tree: string;
  /** None at the edge of a shallow clone. */
  parents: string[];
  time: number;
}

export type Tree = ReadonlyMap<string, TreeEntry>;

// The library makes several small reads for each object, and each is far quicker without a trip to the thread pool.
const fs = {
  promises: {
    ...promises,
    readFile: async (path: string, options?: BufferEncoding) => readFileSync(path, options),
    readdir: async (path: string) => readdirSync(path),
    stat: async (path: string) => statSync(path),
  },
};

/** A repository's refs and objects. The index is never read, so its version does not matter. */
export class History {
  readonly shallow: ReadonlySet<string>;
  /** The repository, then those that it borrows objects from. */
  private readonly stores: string[];
  private readonly cache = {};
  private readonly commits = new Map<string, Commit>();
  private readonly trees = new Map<string, Tree>();

  private constructor(
    private readonly git: Git,
    readonly repository: Repository,
  ) {
    const lines = (name: string): string[] => readGitFile(repository.commonDir, name)?.match(/^[^#\r\n].*/gm) ?? [];
    this.shallow = new Set(lines("shallow"));
    const borrowed = lines("objects/info/alternates").map((path) => resolve(repository.commonDir, "objects", path));
    this.stores = [repository.commonDir, ...borrowed.map((path) => dirname(path))];
  }

  static async open(repository: Repository): Promise<History> {
    const format = [
      gitSetting(repository, "extensions.objectFormat"),
      gitSetting(repository, "extensions.refStorage"),
    ].find((value) => value === "sha256" || value === "reftable");
    if (format) {
      const message = `This repository is stored in git's ${format} format, which intentree cannot read.`;
      throw new Failure("no_git", message, "Use a clone with SHA-1 objects and refs kept in files.");
    }
    return new History((await import("isomorphic-git")).default as unknown as Git, repository);
  }

  /** The commit that is checked out. Nothing before the first commit. */
  head(): Promise<Commit | undefined> {
    return this.named("HEAD");
  }

  /** The commit that a branch, tag, hash or pseudo-ref names, before any `~` or `^`. */
  async named(name: string): Promise<Commit | undefined> {
    // A linked worktree has its own HEAD, and shares all other refs.
    const own = /^(?:[A-Z_]+_)?HEAD$/.test(name) ? readGitFile(this.repository.gitDir, name) : undefined;
    const ref = own === undefined ? name : /^(?:ref: *)?(\S+)/.exec(own)?.[1];
    if (!ref || /\.\.|[\\:\0]|^\//.test(ref)) return undefined;
    const gitdir = this.repository.commonDir;
    let oid = await this.git.resolveRef({ fs, gitdir, ref }).catch(() => undefined);
    if (!oid && /^[0-9a-f]{4,40}$/i.test(ref)) {
      oid = await this.find((store) => this.git.expandOid({ ...store, oid: ref.toLowerCase() }));
    }
    return oid ? this.commit(oid) : undefined;
  }

  /** A commit, or the one that an annotated tag points to. */
  async commit(oid: string): Promise<Commit | undefined> {
    const known = this.commits.get(oid);
    if (known) return known;
    const read = await this.find((store) => this.git.readCommit({ ...store, oid }));
    if (!read) return undefined;
    const { tree, parent, committer } = read.commit;
    const commit = {
      oid: read.oid,
      tree,
      parents: this.shallow.has(read.oid) ? [] : parent,
      time: committer.timestamp,
    };
    this.commits.set(oid, commit);
    return commit;
  }

  /** A folder's entries by name, in Unicode's composed form. */
  async tree(oid: string | undefined): Promise<Tree> {
    if (!oid) return new Map();
    let tree = this.trees.get(oid);
    if (!tree) {
      const read = await this.find((store) => this.git.readTree({ ...store, oid }));
      if (!read) {
        const hint = "In a partial clone, run `git fetch --refetch --no-filter`; otherwise `git fsck`.";
        throw new Failure("bad_ref", `Git's tree ${oid} is missing from this clone.`, hint);
      }
      tree = new Map(read.tree.map((entry) => [entry.path.normalize(), entry]));
      this.trees.set(oid, tree);
    }
    return tree;
  }

  /** The tree that a commit has at a folder, if any. */
  async treeAt(commit: Commit | undefined, folder: string): Promise<string | undefined> {
    let oid = commit?.tree;
    for (const name of folder === "." ? [] : folder.split("/")) {
      oid = subtree((await this.tree(oid)).get(name.normalize()));
    }
    return oid;
  }

  /** Nothing for a blob that a partial clone has not fetched. */
  async blob(oid: string): Promise<Buffer | undefined> {
    const read = await this.find((store) => this.git.readBlob({ ...store, oid }));
    return read && Buffer.from(read.blob.buffer, read.blob.byteOffset, read.blob.byteLength);
  }

  /** The library reads a whole pack to get one object from it. */
  packedBytes(): number {
    const folder = join(this.repository.commonDir, "objects", "pack");
    const packs = statSync(folder, { throwIfNoEntry: false }) ? readdirSync(folder) : [];
    return packs.reduce((sum, name) => sum + (statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0), 0);
  }

  private async find<T>(
    read: (store: { fs: typeof fs; gitdir: string; cache: object }) => Promise<T>,
  ): Promise<T | undefined> {
    for (const gitdir of this.stores) {
      try {
        return await read({ fs, gitdir, cache: this.cache });
      } catch (error) {
        const { code, message } = error as { code?: string; message: string };
        if (code === "NotFoundError" || code === "ObjectTypeError" || code === "ENOENT") continue;
        if (code === "AmbiguousError") {
          throw new Failure("bad_ref", "That short hash names several objects.", "Give more of its digits.");
        }
        const cause = message.trim().split("\n").at(-1);
        throw new Failure("read_failed", `Git's history cannot be read: ${cause}`, "Check it with `git fsck`.");
      }
    }
    return undefined;
  }
}

export function subtree(entry: TreeEntry | undefined): string | undefined {
  return entry?.type === "tree" ? entry.oid : undefined;
}
