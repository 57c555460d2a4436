// Holds the files on disk against those of a commit.
import { accessSync, constants, lstatSync, readlinkSync } from "node:fs";
import { gitSettings, isOn } from "../disk/checkout/git-settings.js";
import { repositoryAt } from "../disk/checkout/repository.js";
import { Project } from "../disk/project.js";
import { isTransient } from "../disk/write/atomic.js";
import { attempt } from "../text/failure.js";
import { compareText, parentOf, withSlashes } from "../text/paths.js";
import { hashBehind, possibleIds } from "./blobs.js";
import { type Entry, HASHED_IN_MEMORY, type History, MODES, type Tracked } from "./history.js";
import { bytesOf } from "./names.js";
import { historyOf, repositoryOf } from "./open.js";

export interface ChangedPath {
  path: string;
  change: "added" | "modified" | "removed";
}

/** What stands at a path. It has an id where that is known without reading a file. */
interface Present {
  mode: string;
  oid?: string;
}

const FOLDER = "040000";
const LFS_POINTER = /^version https:\/\/git-lfs\S+\n(?:.*\n)*?oid sha256:([0-9a-f]{64})\n/;

/** The paths on disk that differ from a commit, sorted. */
export async function changesSince(project: Project, commit: string | undefined): Promise<ChangedPath[]> {
  const history = await historyOf(project);
  const [before, { tracked, untracked }] = await Promise.all([
    commit === undefined ? new Map<string, Entry>() : history.files(commit),
    history.checkout(),
  ]);
  const present = new Set([...tracked.keys(), ...untracked.filter((path) => !path.split("/").some(isTransient))]);
  const changes = new Map<string, ChangedPath["change"]>();
  const unlike = new Map<string, Entry>();
  for (const path of new Set([...before.keys(), ...present])) {
    const was = before.get(path);
    const now = present.has(path) ? presentAt(project, path, tracked.get(path), was) : undefined;
    if (!was || !now) {
      if (was || now) changes.set(path, was ? "removed" : "added");
    } else if (was.mode !== now.mode || !(await isSame(project, path, was, now))) {
      changes.set(path, "modified");
      if (was.mode === now.mode && isReadableFile(project, path)) unlike.set(path, was);
    }
    await project.tick("Comparing with git");
  }
  for (const path of await history.converted(unlike)) changes.delete(path);
  // Only a blob that is checked out is sure to be in a partial clone.
  const checkedOut = [...unlike].filter(([path, { oid }]) => changes.has(path) && tracked.get(path)?.oid === oid);
  for (const path of await fetchedByLfs(project, history, checkedOut)) changes.delete(path);
  const sorted = [...changes].map(([path, change]) => ({ path: bytesOf(path).toString(), change }));
  return sorted.sort((a, b) => compareText(a.path, b.path));
}

function presentAt(project: Project, path: string, tracked?: Tracked, was?: Entry): Present | undefined {
  if (tracked?.vouched && tracked.mode !== MODES.submodule) return tracked;
  const mode = modeOnDisk(project, path);
  if (mode === undefined) return tracked?.optional ? tracked : undefined;
  if (mode === MODES.link) return { mode };
  if (mode === FOLDER) {
    const inner = repositoryAt(project.systemPath(path));
    if (tracked?.mode === MODES.submodule) return inner ? { mode: MODES.submodule } : tracked;
    // A worktree kept inside the project is a second copy of it.
    return inner && inner.gitDir === inner.commonDir ? { mode: MODES.submodule } : undefined;
  }
  // Where the file system has no links or no modes, git keeps the mode that it knew.
  const known = (tracked ?? was)?.mode;
  const { values } = project.once("git settings", () => gitSettings(repositoryOf(project)));
  const has = (feature: string): boolean => isOn(values.get(feature) ?? "true");
  if (known === MODES.link) return { mode: has("core.symlinks") ? mode : known };
  const modesCount = process.platform !== "win32" && has("core.filemode");
  return { mode: modesCount || !known?.startsWith("100") ? mode : known };
}

/** Nothing for a pipe or a device, or for a path that leads through a link. */
function modeOnDisk(project: Project, path: string): string | undefined {
  if (path === ".") return FOLDER;
  const folder = parentOf(path);
  if (project.once(`git mode ${folder}`, () => modeOnDisk(project, folder)) !== FOLDER) return undefined;
  try {
    const stats = lstatSync(bytesOf(project.systemPath(path)));
    if (stats.isFile()) return stats.mode & constants.S_IXUSR ? MODES.program : MODES.file;
    if (stats.isSymbolicLink()) return MODES.link;
    return stats.isDirectory() ? FOLDER : undefined;
  } catch {
    return undefined;
  }
}

async function isSame(project: Project, path: string, was: Entry, now: Present): Promise<boolean> {
  if (now.oid === was.oid) return true;
  const hash = hashBehind(was.oid);
  if (now.mode === MODES.submodule) {
    if (now.oid) return false;
    const inner = new Project({ path: project.systemPath(path), writable: false }, project.control);
    return (await (await historyOf(inner)).head()) === was.oid && (await changesSince(inner, was.oid)).length === 0;
  }
  if (modeOnDisk(project, path) === MODES.link) {
    const target = readlinkSync(bytesOf(project.systemPath(path)), "buffer");
    const stored = process.platform === "win32" ? Buffer.from(withSlashes(target.toString())) : target;
    return possibleIds(stored, hash)[0] === was.oid;
  }
  const ids = attempt(() => project.derive(`git-${hash}`, path, (bytes) => possibleIds(bytes, hash), HASHED_IN_MEMORY));
  return Array.isArray(ids) && ids.includes(was.oid);
}

function isReadableFile(project: Project, path: string): boolean {
  try {
    accessSync(bytesOf(project.systemPath(path)), constants.R_OK);
    return modeOnDisk(project, path)?.startsWith("100") === true;
  } catch {
    return false;
  }
}

/** The files that a commit holds as a Git LFS pointer to just these bytes. */
async function fetchedByLfs(project: Project, history: History, files: [string, Entry][]): Promise<string[]> {
  const blobs = await history.blobs(
    files.map(([, { oid }]) => oid),
    1024,
  );
  return files
    .filter(([path, { oid }]) => {
      const expected = LFS_POINTER.exec(blobs.get(oid)?.toString("latin1") ?? "")?.[1];
      return expected !== undefined && attempt(() => project.sha256(path)) === expected;
    })
    .map(([path]) => path);
}
