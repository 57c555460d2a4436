import { type InstallRecord, RECORD_PATH, type Resolution } from "../../schemas/install.js";
import type { Project } from "../disk/project.js";
import { MEGABYTE } from "../disk/reader.js";
import { backUp } from "../project/local.js";
import { Failure } from "../text/failure.js";
import { type Decision, decide, type Situation } from "./decide.js";
import { readRecord, writeRecord } from "./record.js";
import { Malformed } from "./regions/region.js";
import { moveRootSpec } from "./root-spec.js";
import type { Setup } from "./setup.js";
import type { Target } from "./targets/target.js";

const FILE_LIMIT = 2 * MEGABYTE;
const EXECUTABLE = 0o755;

export interface Change extends Omit<Decision, "backup"> {
  target: Target;
  before?: string;
  backsUp?: boolean;
  /** Where the old file was saved. */
  backup?: string;
}

export type Choice = Pick<Situation, "named"> & { resolve?: Resolution };

/** What applying would do. Nothing is written. */
export function preview(setup: Setup, target: Target, choice: Choice = {}, record = setup.record): Change {
  try {
    const readsFile = target.kind !== "manual" && target.kind !== "version";
    const before = readsFile ? setup.project.readTextIfAny(target.path, FILE_LIMIT) : undefined;
    const situation = { mode: setup.mode, record, bundleHash: setup.bundle.hash, ...choice };
    const { backup, ...decision } = decide(target, before, situation);
    return { ...decision, target, before, backsUp: backup };
  } catch (error) {
    if (!(error instanceof Malformed || error instanceof Failure)) throw error;
    const note = error instanceof Failure ? `${error.message} ${error.hint}` : error.message;
    return { target, status: "malformed", result: "malformed", note };
  }
}

/**
 * Applies each target, deciding afresh under its file's lock. The record is written last: after a kill, a file that
 * already has the new text is recognised by that text, and the next run completes the record.
 */
export async function apply(setup: Setup, targets: Target[], choice: Choice = {}): Promise<Change[]> {
  const { project, bundle } = setup;
  await moveRootSpec(project);
  return project.withLock(RECORD_PATH, async () => {
    const stored = readRecord(project);
    const record: InstallRecord = structuredClone(stored) ?? {
      version: 1,
      bundle: bundle.hash,
      hosts: [],
      bases: {},
      kept: [],
    };
    const changes: Change[] = [];
    try {
      for (const target of targets) {
        const change = await applyOne(project, target, () => preview(setup, target, choice, stored));
        changes.push(change);
        remember(record, change, bundle.hash);
      }
    } finally {
      record.hosts = [...new Set([...record.hosts, ...setup.hosts.map((host) => host.id)])];
      if (changes.some(({ base, target }) => base !== undefined || target.kind === "version")) {
        await writeRecord(project, record);
        setup.record = record;
      }
    }
    return changes;
  });
}

async function applyOne(project: Project, target: Target, plan: () => Change): Promise<Change> {
  const unlocked = plan();
  if (unlocked.after === undefined) return unlocked;
  return project.withLock(target.path, async () => {
    const change = plan();
    const { after, before } = change;
    if (change.backsUp) change.backup = await backUp(project, target.path);
    if (after === null) await project.remove(target.path);
    else if (after !== undefined) {
      const executable = before === undefined && target.kind === "tracked" && target.executable;
      await project.update(target.path, () => after, { mode: executable ? EXECUTABLE : undefined });
    }
    return change;
  });
}

function remember(record: InstallRecord, { target, base, result }: Change, bundleHash: string): void {
  const key = target.kind === "tracked" ? target.key : target.path;
  if (target.kind === "version") record.bundle = bundleHash;
  if (typeof base === "string") record.bases[key] = base;
  if (base === null) delete record.bases[key];
  if (base === null && result === "customized") record.kept.push(key);
}
