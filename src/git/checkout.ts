import { createHash } from "node:crypto";
import { type Dirent, lstatSync, readdirSync, readlinkSync } from "node:fs";
import ignore, { type Ignore } from "ignore";
import type { TreeEntry } from "isomorphic-git";
import { isTransient } from "../project/atomic.js";
import { attempt, Failure } from "../project/errors.js";
import { gitSetting, personalExcludes } from "../project/git-settings.js";
import { ignoreRulesIn } from "../project/ignore-rules.js";
import { childOf, compareText, joinPath, parentOf, toProjectPath, withSlashes } from "../project/paths.js";
import { Project } from "../project/project.js";
import { MEGABYTE } from "../project/reader.js";
import { repositoryAt } from "../project/repository.js";
import { type Commit, History, subtree } from "./history.js";

export interface ChangedPath {
  path: string;
  change: "added" | "modified" | "removed";
}

const HASHED_IN_MEMORY = 64 * MEGABYTE;
const LFS_POINTER = /^version https:\/\/git-lfs\S+\n(?:.*\n)*?oid sha256:([0-9a-f]{64})\n/;

/** The files that differ between two trees. A submodule counts as one file. */
export async function treeChanges(
  history: History,
  folder: string,
  from?: string,
  to?: string,
): Promise<ChangedPath[]> {
  if (from === to) return [];
  const [before, after] = [await history.tree(from), await history.tree(to)];
  const changes: ChangedPath[] = [];
  for (const name of new Set([...before.keys(), ...after.keys()])) {
    for (const change of await entryChanges(history, childOf(folder, name), before.get(name), after.get(name))) {
      changes.push(change);
    }
  }
  return changes;
}

async function entryChanges(history: History, path: string, from?: TreeEntry, to?: TreeEntry): Promise<ChangedPath[]> {
  if (from?.oid === to?.oid && from?.mode === to?.mode) return [];
  const changes = await treeChanges(history, path, subtree(from), subtree(to));
  const [was, is] = [from, to].map((entry) => entry && entry.type !== "tree");
  if (was || is) changes.push({ path, change: was && is ? "modified" : was ? "removed" : "added" });
  return changes;
}

/** The files on disk that differ from a commit, sorted. */
export async function checkoutChanges(project: Project, history: History, base?: Commit): Promise<ChangedPath[]> {
  const comparison = new Comparison(project, history);
  const trees = [
    await history.treeAt(base, comparison.prefix),
    await history.treeAt(await history.head(), comparison.prefix),
  ];
  await comparison.folder(".", trees[0], trees[1]);
  return comparison.changes.sort((a, b) => compareText(a.path, b.path));
}

/** One walk of the disk beside two trees: the base, and HEAD, which stands in for the index to say what is tracked. */
class Comparison {
  readonly changes: ChangedPath[] = [];
  /** The project's root, as seen from the top of the checkout. */
  readonly prefix: string;
  /** Ignore files above the project's root count too. */
  private readonly top: Project;
  private readonly personal: Ignore;
  private readonly modesCount: boolean;
  private readonly sparse: boolean;

  constructor(
    private readonly project: Project,
    private readonly history: History,
  ) {
    const { repository } = history;
    this.prefix = toProjectPath(repository.workTree, project.root) ?? ".";
    this.top = this.prefix === "." ? project : new Project({ path: repository.workTree, writable: false });
    this.personal = ignore({ ignorecase: false }).add(personalExcludes(repository));
    this.modesCount = process.platform !== "win32" && gitSetting(repository, "core.fileMode") !== "false";
    this.sparse = gitSetting(repository, "core.sparseCheckout") === "true";
  }

  async folder(folder: string, baseTree?: string, headTree?: string): Promise<void> {
    const [base, head] = [await this.history.tree(baseTree), await this.history.tree(headTree)];
    const onDisk = this.entriesOf(folder);
    if (!onDisk) return;
    for (const name of new Set([...base.keys(), ...onDisk.keys(), ...head.keys()])) {
      const [was, tracked, entry] = [base.get(name), head.get(name), onDisk.get(name)];
      const path = childOf(folder, entry?.name ?? name);
      if (entry && (was || tracked || !this.isIgnored(path, entry))) {
        await (entry.isDirectory() ? this.subfolder(path, was, tracked) : this.file(path, entry, was));
      } else {
        // A folder that a sparse checkout leaves out is as HEAD has it.
        await this.addDifference(path, was, this.sparse && subtree(tracked) ? tracked : undefined);
      }
      await this.project.tick("Comparing with git");
    }
  }

  private async subfolder(path: string, was?: TreeEntry, tracked?: TreeEntry): Promise<void> {
    const inner = subtree(was) || subtree(tracked) ? undefined : repositoryAt(this.project.systemPath(path));
    if (was?.type === "commit" && (inner || tracked?.type === "commit")) {
      let same = tracked?.oid === was.oid;
      if (inner) {
        const history = await History.open(inner);
        const head = await history.head();
        const submodule = new Project({ path: inner.workTree, writable: false }, this.project.control);
        same = head?.oid === was.oid && (await checkoutChanges(submodule, history, head)).length === 0;
      }
      if (!same) this.changes.push({ path, change: "modified" });
    } else if (tracked?.type === "commit" || (inner && inner.gitDir === inner.commonDir)) {
      await this.addDifference(path, was, { path, type: "commit", mode: "160000", oid: "" });
    } else if (!inner) {
      // The case left over is a worktree kept inside the project, which is a second copy of it.
      if (was && was.type !== "tree") this.changes.push({ path, change: "removed" });
      await this.folder(path, subtree(was), subtree(tracked));
    }
  }

  private async file(path: string, entry: Dirent, was?: TreeEntry): Promise<void> {
    if (was && was.type !== "tree") {
      if (!(await this.isSame(path, entry, was))) this.changes.push({ path, change: "modified" });
    } else {
      await this.addDifference(path, was, undefined);
      this.changes.push({ path, change: "added" });
    }
  }

  private async addDifference(path: string, from?: TreeEntry, to?: TreeEntry): Promise<void> {
    for (const change of await entryChanges(this.history, path, from, to)) this.changes.push(change);
  }

  private async isSame(path: string, entry: Dirent, was: TreeEntry): Promise<boolean> {
    const { project } = this;
    if (entry.isSymbolicLink()) {
      const target = readlinkSync(project.systemPath(path));
      return blobId(Buffer.from(process.platform === "win32" ? withSlashes(target) : target)) === was.oid;
    }
    const stats = lstatSync(project.systemPath(path), { throwIfNoEntry: false });
    if (!stats || (this.modesCount && (stats.mode & 0o100) > 0 !== (was.mode === "100755"))) return false;
    const ids = attempt(() => project.derive("git-blob", path, blobIds, HASHED_IN_MEMORY));
    if (!(ids instanceof Failure) && ids.includes(was.oid)) return true;

    const blob = await this.history.blob(was.oid);
    const stored = blob && LFS_POINTER.exec(blob.toString("latin1", 0, 1024))?.[1];
    const whole = blob && blob.length === stats.size ? createHash("sha256").update(blob).digest("hex") : undefined;
    const expected = stored ?? whole;
    return expected !== undefined && attempt(() => project.sha256(path)) === expected;
  }

  private isIgnored(path: string, entry: Dirent): boolean {
    const fromTop = joinPath(this.prefix, path);
    if (this.top.isIgnored(fromTop)) return true;
    const asRule = entry.isDirectory() ? `${fromTop}/` : fromTop;
    if (!ignore.isPathValid(asRule) || !this.personal.ignores(asRule)) return false;
    return !ignoreRulesIn(this.top, parentOf(fromTop)).matcher().test(asRule).unignored;
  }

  /** Nothing for a folder that cannot be listed: git passes over it too. */
  private entriesOf(folder: string): Map<string, Dirent> | undefined {
    try {
      const entries = readdirSync(this.project.systemPath(folder), { withFileTypes: true })
        .filter((entry) => entry.name !== ".git" && !isTransient(entry.name))
        .filter((entry) => entry.isFile() || entry.isDirectory() || entry.isSymbolicLink());
      return new Map(entries.map((entry) => [entry.name.normalize(), entry]));
    } catch {
      return undefined;
    }
  }
}

/** What git may have stored for a file: its bytes, or for a text file with CRLF, the same with LF. */
function blobIds(bytes: Buffer): string[] {
  if (!bytes.includes("\r\n") || bytes.subarray(0, 8000).includes(0)) return [blobId(bytes)];
  return [blobId(bytes), blobId(Buffer.from(bytes.toString("latin1").replaceAll("\r\n", "\n"), "latin1"))];
}

function blobId(bytes: Buffer): string {
  return createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}
