// Takes in what changed in the artifacts' code, and says what that was.

import { isDeepStrictEqual } from "node:util";
import { artifactDrift } from "../../../schemas/hub.js";
import type { Project } from "../../disk/project.js";
import { Failure } from "../../text/failure.js";
import { nameOf } from "../../text/paths.js";
import type { FeatureProofs } from "../feature-proofs.js";
import { editHubFile, setIn } from "../hub-edit.js";
import { readHubFile } from "../hub-file.js";
import { artifactFolders, changeHub, HUB, requireHub } from "../layout.js";
import { promiseEntries } from "../tiers.js";
import { artifactSymbols } from "./api-index.js";
import { type Artifact, linkedPacks, readArtifact, readArtifactMeta, requireArtifactFolder } from "./pack.js";
import { type Refreshed, refreshArtifact } from "./refresh.js";
import { addMissingRows } from "./rows.js";
import {
  byPath,
  currentFiles,
  ecosystemOf,
  fileChanges,
  locateSource,
  recordedFiles,
  type SourceFile,
} from "./source.js";

/** A change as AE's `drift.yaml` spells it. */
interface FileChange {
  path: string;
  change: "added" | "modified" | "removed";
  hash_was?: string;
  hash_is?: string;
}

export interface Synced extends Partial<Refreshed> {
  pack: string;
  code_drift_count?: number;
  intent_drift_count?: number;
  code_drift?: FileChange[];
  rows_added?: string[];
  pruned?: true;
  error?: string;
}

export interface SyncResult {
  hub_path: string;
  pruned: string[];
  results: Synced[];
  warnings?: string[];
}

interface SyncOptions {
  pack?: string;
  prune?: boolean;
  proofOf: FeatureProofs;
}

export async function sync(project: Project, options: SyncOptions): Promise<SyncResult> {
  requireHub(project);
  const { pack } = options;
  const folders = pack === undefined ? [...artifactFolders(project).values()] : [requireArtifactFolder(project, pack)];
  const results: Synced[] = [];
  const warnings: string[] = [];
  for (const folder of folders) {
    await project.tick("Syncing artifacts", results.length, folders.length);
    try {
      results.push(await syncArtifact(project, folder, options, warnings));
    } catch (error) {
      if (!(error instanceof Failure) || ["cancelled", "write_failed", "unsafe_root"].includes(error.code)) throw error;
      results.push({ pack: nameOf(folder), error: error.message });
    }
  }
  const pruned = results.filter((result) => result.pruned).map((result) => result.pack);
  return { hub_path: HUB, pruned, results, warnings: warnings.length > 0 ? warnings : undefined };
}

async function syncArtifact(
  project: Project,
  folder: string,
  options: SyncOptions,
  warnings: string[],
): Promise<Synced> {
  const pack = nameOf(folder);
  const meta = readArtifactMeta(project, folder);
  const source = locateSource(project, meta);
  if (source.state === "gone" && options.prune) {
    await changeHub(project, () => removePack(project, folder));
    return { pack, pruned: true };
  }
  if (source.state === "gone") {
    warnings.push(`${pack}: ${source.folder} is gone. Scan if it moved, or pass prune to delete the artifact.`);
  } else if (source.state === "elsewhere" && meta.source?.path) {
    warnings.push(`${pack}: its code is outside this project, so it is neither compared nor pruned.`);
  }

  const symbols = source.state === "here" ? await artifactSymbols(project, readArtifact(project, folder)) : [];
  return changeHub(project, async () => {
    const rows_added = await addMissingRows(project, readArtifact(project, folder));
    const artifact = readArtifact(project, folder);
    const ecosystem = ecosystemOf(project, meta, source.folder);
    const recorded = source.state === "elsewhere" ? [] : recordedFiles(artifact.meta);
    const files = source.state === "elsewhere" ? [] : await currentFiles(project, source.folder, ecosystem, recorded);
    const changes = codeDrift(recorded, files);
    const intentDrift = await recordDrift(project, artifact, changes, options.proofOf);
    const refreshed =
      source.state === "here"
        ? await refreshArtifact(project, artifact, { folder: source.folder, files, symbols })
        : undefined;
    return {
      pack,
      ...refreshed,
      changed: !!refreshed?.changed || rows_added.length > 0,
      code_drift_count: changes.length,
      intent_drift_count: intentDrift,
      code_drift: changes.map(({ path, change }) => ({ path, change })),
      rows_added,
    };
  });
}

function codeDrift(recorded: SourceFile[], files: SourceFile[]): FileChange[] {
  const [before, after] = [byPath(recorded), byPath(files)];
  return fileChanges(recorded, files, "bytes").map(({ name, change }) => ({
    path: name,
    change: change === "changed" ? "modified" : change,
    hash_was: before.get(name)?.sha256,
    hash_is: after.get(name)?.sha256,
  }));
}

/** Writes what this sync found to `drift.yaml`, round the `accepted` list. Returns the count of violated invariants. */
async function recordDrift(
  project: Project,
  artifact: Artifact,
  changes: FileChange[],
  proofOf: FeatureProofs,
): Promise<number> {
  const packs = new Map(linkedPacks(project, artifact).map((pack) => [pack.concept, pack]));
  const intent_drift = promiseEntries(project, artifact, proofOf).flatMap(
    ({ tier, feature_id, canonical = "", message: reason }) => {
      if (tier !== 1 || feature_id === undefined) return [];
      return [{ feature_id, canonical, invariant: packs.get(canonical)?.byId.get(feature_id)?.invariant, reason }];
    },
  );
  const path = `${artifact.folder}/drift.yaml`;
  const stored = readHubFile(project, path, artifactDrift)?.value;
  // A sync that finds nothing new leaves the last report, so that syncing twice changes no file.
  if (changes.length > 0 || !isDeepStrictEqual(stored?.intent_drift ?? [], intent_drift)) {
    const report = { generated_by: "intentree", generated_at: new Date().toISOString() };
    const fields = Object.entries({ ...report, code_drift: changes, intent_drift });
    await editHubFile(
      project,
      path,
      (document) => {
        for (const [key, value] of fields) setIn(document, [key], value);
      },
      { schema: "ae.artifact.drift.v1", ...report, accepted: [] },
    );
  }
  return intent_drift.length;
}

/** `meta.yaml` goes last, so that what a kill leaves is still a pack for the next prune to find. */
async function removePack(project: Project, folder: string): Promise<void> {
  const { files, folders } = project.listAll(folder);
  for (const path of [...folders, ...files]) {
    if (nameOf(path) !== "meta.yaml") await project.remove(path);
  }
  await project.remove(folder);
}
