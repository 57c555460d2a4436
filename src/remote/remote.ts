// A git repository and a folder, behind one interface: both are read as a folder.
import { join, relative } from "node:path";
import type { ErrorCode } from "../../schemas/errors.js";
import { kindAt } from "../disk/outside.js";
import { Project } from "../disk/project.js";
import type { Replacements } from "../disk/write/together.js";
import { type Refs, RemoteRepository } from "../git/remote.js";
import { sizeLimit } from "../hub/hub-file.js";
import { HUB, HUB_CONFIG, someOf, withHubLock, writeHub } from "../hub/layout.js";
import { Failure } from "../text/failure.js";
import { nameOf, withSlashes } from "../text/paths.js";
import { excerpt } from "../text/phrases.js";
import type { Address } from "./address.js";
import { neededPaths } from "./items.js";

/** A remote as it is at one ref. */
export interface Tree {
  store: Project;
  ref: string | null;
  commit: string | null;
  /** The ref is a tag or a commit. */
  pinned: boolean;
}

export interface Remote {
  address: Address;
  /** The branch that is meant when none is named. */
  branch: string | null;
  hasBranch(name: string): boolean;
  /** With no ref, at `branch`. */
  at(ref?: string): Promise<Tree>;
  /** Runs `work`, which reads the remote and then sends, with other pushes to a folder kept waiting. */
  exclusively<T>(work: () => Promise<T>): Promise<T>;
  /** Returns the new commit. */
  send(onto: Tree, branch: string | null, files: Replacements, message: string): Promise<string | null>;
}

/** A checkout is read as the folder that it is, unless `wantsRef`. */
export async function withRemote<T>(
  project: Project,
  address: Address,
  { code, wantsRef = false }: { code: ErrorCode; wantsRef?: boolean },
  work: (remote: Remote) => Promise<T>,
): Promise<T> {
  const has = (name: string): boolean => kindAt(join(address.location, name)) !== undefined;
  if (!address.isUrl && !(has("HEAD") && has("objects")) && !(wantsRef && has(".git"))) {
    if ([project.root, project.systemPath(HUB)].some((own) => relative(own, address.location) === "")) {
      throw new Failure(code, `${address.origin} is this project's own hub.`, "Name another remote.");
    }
    if (kindAt(address.location) === "folder" || (address.origin === "user" && code === "hub_push_failed"))
      return work(folderRemote(address));
    throw new Failure(code, `The remote ${address.origin} is not a folder that exists.`, "Check its path.");
  }
  const repository = RemoteRepository.at(project.root, address.location, code);
  try {
    return await work(gitRemote(address, repository, await repository.refs()));
  } finally {
    repository.close();
  }
}

/** Whether a remote is a hub's own folder, rather than a project that holds one. */
export function isHubItself(store: Project): boolean {
  return nameOf(withSlashes(store.root)) === HUB || store.isFile(nameOf(HUB_CONFIG));
}

function folderRemote(address: Address): Remote {
  const store = new Project(address.location);
  const hub = isHubItself(store) ? "." : HUB;
  return {
    address,
    branch: null,
    hasBranch: () => false,
    async at(ref) {
      if (ref === undefined) return { store, ref: null, commit: null, pinned: false };
      throw new Failure("bad_ref", `${address.origin} is a folder, and has no refs.`, "Name no ref or branch.");
    },
    exclusively: (work) => withHubLock(store, work, hub),
    send: (_onto, _branch, files) => writeHub(store, files, hub).then(() => null),
  };
}

function gitRemote(address: Address, repository: RemoteRepository, { head, branches, tags }: Refs): Remote {
  const isEmpty = branches.size === 0;
  const usual = address.named && (isEmpty || branches.has("main")) ? "main" : head;
  const branch = address.named?.branch ?? usual ?? (branches.size === 1 ? [...branches.keys()].join() : "main");
  const trees = new Map<string, Promise<Tree>>();
  const open = async (ref: string): Promise<Tree> => {
    const full = branches.has(ref) ? `refs/heads/${ref}` : tags.has(ref) ? `refs/tags/${ref}` : undefined;
    const isUnborn = isEmpty && ref === branch;
    const commit = full ? await repository.fetchRef(full) : isUnborn ? undefined : await repository.fetchCommit(ref);
    if (!commit && !isUnborn) {
      const hint = `Its branches: ${someOf(branches.keys())}. Its tags: ${someOf(tags)}. Name one with --ref.`;
      throw new Failure("bad_ref", `${address.origin} has no branch, tag or commit ${excerpt(ref, 100)}.`, hint);
    }
    const store = new Project({ path: await repository.unpack(commit, neededPaths, sizeLimit), writable: false });
    return { store, ref, commit: commit ?? null, pinned: !branches.has(ref) && !isUnborn };
  };
  return {
    address,
    branch,
    hasBranch: (name) => branches.has(name),
    at(ref = branch) {
      const tree = trees.get(ref) ?? open(ref);
      trees.set(ref, tree);
      return tree;
    },
    exclusively: (work) => work(),
    send: (onto, to, files, message) => repository.push(onto.commit ?? undefined, to ?? branch, files, message),
  };
}
