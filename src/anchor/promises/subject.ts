import type { Project } from "../../disk/project.js";
import { MEGABYTE } from "../../disk/reader.js";
import { decodeText } from "../../text/encoding.js";
import { attempt, Failure } from "../../text/failure.js";
import { shortHash } from "../../text/hash.js";
import { childOf, isWithin, nameOf, parentOf, relativeTo } from "../../text/paths.js";
import { findTreeFiles, loadTreeFiles } from "../../tree/files.js";
import { classify } from "../../tree/formats/index.js";
import { moduleOf } from "../../tree/modules.js";
import { promisesOf } from "../../tree/openspec-changes.js";
import type { Operation, TreeFile } from "../../tree/tree-file.js";
import { withArchived } from "../locks/archived.js";
import { carriedOver, keptPromises } from "../locks/carry-over.js";
import { emptyLock, type Lock, parseLock } from "../locks/lock.js";

export const LOCK_LIMIT = 32 * MEGABYTE;

/** An outcome of a spec, or a feature of a linked pack. `Promise` is taken. */
export interface Promised {
  id: string;
  /** The id that the lock holds. For a feature it includes the concept, since two concepts may share an id. */
  key: string;
  text: string;
  wording: string;
  line?: number;
  operation?: Operation;
  /** Its id is made of its first words. */
  unnamed?: true;
  /** A feature that its artifact's drift.yaml accepts. */
  waived?: boolean;
}

/** What promises belong to: a spec, or an artifact of the hub. */
export interface Subject {
  /** The spec's path, or the artifact's name. */
  name: string;
  /** Absent for an artifact. */
  spec?: TreeFile;
  lockPath: string;
  /** The folder of its code. Nothing for a spec that sits apart from the code. */
  folder?: string;
  promises: Promised[];
  /** Whether a promise keeps its id when promises are reordered or reworded. */
  stableIds: boolean;
}

export function specSubject(project: Project, spec: TreeFile): Subject {
  const format = classify(project, spec.path)?.format;
  const lockPath = `${spec.path}.lock`;
  const kept = keptPromises(spec, () => (project.isFile(lockPath) ? readLock(project, lockPath) : NO_LOCK));
  return {
    name: spec.path,
    spec,
    lockPath,
    folder: format?.id === "aide" ? moduleOf(project, spec.path) : undefined,
    promises: [...promisesOf(project, spec), ...kept].map((outcome) => ({ ...outcome, key: outcome.id })),
    stableIds: format?.stableIds ?? false,
  };
}

export async function packSubjects(project: Project): Promise<Subject[]> {
  if (!project.isFolder(".ae_hub")) return [];
  const { linkedArtifacts } = await import("../../hub/linked-features.js");
  return (await linkedArtifacts(project)).map(({ name, folder, source, features }) => {
    const ids = features.map((feature) => feature.id);
    const shared = new Set(new Set(ids).size < ids.length ? ids.filter((id, at) => ids.indexOf(id) !== at) : []);
    const promises = features.map(({ id, canonical, text, waived }) => {
      const key = featureKey(canonical, id);
      return { id: shared.has(id) ? key : id, key, text, waived, wording: shortHash(text.replace(/\s+/g, " ").trim()) };
    });
    return { name, lockPath: childOf(folder, "pack.lock"), folder: source, promises, stableIds: true };
  });
}

export function featureKey(canonical: string, id: string): string {
  return `${canonical}#${id}`;
}

export async function packSubject(project: Project, name: string): Promise<Subject> {
  if (!project.isFolder(".ae_hub")) {
    throw new Failure("no_hub", "This project has no .ae_hub.", "Create it with aide_artifact, operation scan.");
  }
  const subject = (await packSubjects(project)).find((each) => each.name === name);
  if (subject) return subject;
  throw new Failure(
    "artifact_not_found",
    `There is no artifact named ${name}.`,
    "aide_artifact, operation list, names them.",
  );
}

async function specSubjects(project: Project, under = "."): Promise<Subject[]> {
  const paths = (await findTreeFiles(project, under)).filter((path) => classify(project, path)?.type === "intent");
  return (await loadTreeFiles(project, paths)).map((spec) => specSubject(project, spec));
}

export async function allSubjects(project: Project): Promise<Subject[]> {
  return [...(await specSubjects(project)), ...(await packSubjects(project))];
}

/** Where the subject's lock is now. Someone who renames `.aide` to `intent.aide` by hand leaves it behind. */
export function presentLockPath(project: Project, { lockPath }: Subject): string | undefined {
  if (project.stat(lockPath) || project.leadsOutside(lockPath)) return lockPath;
  const former = { ".aide.lock": "intent.aide", "intent.aide.lock": ".aide" }[nameOf(lockPath)];
  const formerSpec = former && childOf(parentOf(lockPath), former);
  return formerSpec && project.isFile(`${formerSpec}.lock`) && !project.isFile(formerSpec)
    ? `${formerSpec}.lock`
    : undefined;
}

export function readLock(project: Project, path: string): Lock | Failure {
  return attempt(() => project.derive("lock", path, (bytes) => parseLock(decodeText(bytes, path), path), LOCK_LIMIT));
}

const NO_LOCK = emptyLock();

/** The subject's lock. One that cannot be read proves nothing, and validation reports it. */
export function lockOf(project: Project, subject: Subject): Lock {
  const path = presentLockPath(project, subject);
  const lock = path ? readLock(project, path) : NO_LOCK;
  return lock instanceof Failure ? NO_LOCK : asItStands(project, subject, lock);
}

/** A stored lock, brought up to today's reading of its spec and to the changes that were archived since. */
export function asItStands(project: Project, subject: Subject, lock: Lock): Lock {
  return withArchived(project, subject.spec, carriedOver(project, subject, lock), (path) => readLock(project, path));
}

/** As `lockOf`, but fails for a lock that cannot be read. */
export function soundLockOf(project: Project, subject: Subject): Lock {
  const path = presentLockPath(project, subject);
  const lock = path && readLock(project, path);
  if (lock instanceof Failure) throw lock;
  return lockOf(project, subject);
}

/** Why a subject's promises or bindings are absent from every answer, if they are. */
export function unreadablePart(project: Project, subject: Subject): string | undefined {
  const fault = subject.spec?.frontmatter.fault;
  if (fault) return `${subject.name}:${fault.line}: ${fault.message}`;
  const path = presentLockPath(project, subject);
  const lock = path && readLock(project, path);
  return lock instanceof Failure ? `${lock.message} ${lock.hint}` : undefined;
}

/** Paths in the module are stored from the module, so that they move with it. */
export function toStoredPath({ folder }: Subject, path: string): string {
  return folder !== undefined && folder !== "." && isWithin(path, folder) ? `./${relativeTo(folder, path)}` : path;
}

export function fromStoredPath({ folder = "." }: Subject, stored: string): string {
  return stored.startsWith("./") ? childOf(folder, stored.slice(2)) : stored;
}
