// The hub's column of the tier table.

import type { Proof } from "../../schemas/lock.js";
import type { Project } from "../disk/project.js";
import { attempt, Failure } from "../text/failure.js";
import { driftEntries } from "../tree/drift.js";
import { type Entry, entry, REMEDIES } from "../tree/status-entry.js";
import {
  type Artifact,
  acceptedDrift,
  linkedPacks,
  linksOf,
  type Row,
  readArtifact,
  readableArtifacts,
  requireArtifactFolder,
  requirementsOf,
} from "./artifact/pack.js";
import { currentFiles, ecosystemOf, fileChanges, locateSource, recordedFiles } from "./artifact/source.js";
import { blockerEntries } from "./blockers.js";
import type { Feature } from "./canonical/pack.js";
import type { FeatureProofs } from "./feature-proofs.js";
import { artifactFolders, conceptFolder, hasHub, listConcepts } from "./layout.js";
import { editedFiles, flagOf, itemFolder, readRecords, recordOf } from "./lock.js";
import { withoutVersion } from "./names.js";

type Gap = [tier: 1 | 3, state: string, fix: string];

const PROOF_GAPS: Partial<Record<Proof, Gap>> = {
  failing: [1, "has a failing test", REMEDIES.failing],
  missing: [1, "is bound to a test that is gone", REMEDIES.missing],
  stale: [3, "has a stale proof", REMEDIES.stale],
  unrun: [3, "is bound to a test that has not run", REMEDIES.unrun],
  reworded: [3, "was reworded since its test was bound", REMEDIES.reworded],
};

/** What needs attention in the hub, or in one artifact, by tier. An unknown `pack` is a `validation_error`. */
export async function hubEntries(project: Project, proofOf: FeatureProofs, pack?: string): Promise<Entry[]> {
  if (!hasHub(project)) return [];
  const folders =
    pack === undefined ? artifactFolders(project) : [[pack, requireArtifactFolder(project, pack)] as const];
  const entries: Entry[][] = [];
  for (const [name, folder] of folders) {
    await project.tick("Checking artifacts", entries.length);
    const artifact = attempt(() => readArtifact(project, folder));
    if (artifact instanceof Failure) entries.push([unreadable(name, folder, artifact)]);
    else entries.push([...promiseEntries(project, artifact, proofOf), ...(await codeDriftEntries(project, artifact))]);
  }
  const artifacts = readableArtifacts(project);
  entries.push(blockerEntries(project, artifacts, proofOf, pack), unreferencedEntries(project, artifacts));
  if (pack === undefined) entries.push(editedEntries(project));
  return entries.flat().sort((a, b) => a.tier - b.tier);
}

/** Tier 1, or breaking a file would be a way through the gate. */
function unreadable(artifact: string, folder: string, failure: Failure, canonical?: string): Entry {
  const path = typeof failure.details?.path === "string" ? failure.details.path : folder;
  const message = `${artifact} cannot be checked. ${failure.message}`;
  return entry(1, { message, fix: failure.hint, path, artifact, canonical });
}

/** What is wrong with an artifact's own links and rows. */
export function promiseEntries(project: Project, artifact: Artifact, proofOf: FeatureProofs): Entry[] {
  const { name, folder } = artifact;
  const entries: Entry[] = [];
  const accepted = attempt(() => acceptedDrift(project, artifact));
  for (const file of [accepted, attempt(() => requirementsOf(project, artifact))]) {
    if (file instanceof Failure) entries.push(unreadable(name, folder, file));
  }

  for (const { reference, concept: canonical, pack } of linksOf(project, artifact)) {
    if (pack instanceof Failure) entries.push(unreadable(name, folder, pack, canonical));
    if (pack) continue;
    const message = `${name} has a dangling reference: there is no canonical pack ${reference}.`;
    const fix = "Create or import that pack, or correct references_canonical in this file.";
    entries.push(entry(1, { message, fix, path: `${folder}/meta.yaml`, artifact: name, canonical }));
  }

  for (const { concept: canonical, live } of linkedPacks(project, artifact)) {
    for (const feature of live) {
      const known = proofOf(name, canonical, feature.id);
      const gap = gapOf(feature, artifact.row(canonical, feature.id), known?.proof ?? "unbound");
      if (!gap) continue;
      const [tier, state, fix] = gap;
      const isAccepted =
        known?.accepted !== undefined || (!(accepted instanceof Failure) && accepted(canonical, feature.id));
      entries.push(
        entry(tier, {
          message: `${name}: ${feature.id} ${state}.${known?.proof === "stale" ? ` ${known.detail}` : ""}`,
          fix,
          path: `${folder}/matrix.yaml`,
          artifact: name,
          canonical,
          feature_id: feature.id,
          accepted_drift: isAccepted || undefined,
          proof: known?.proof,
        }),
      );
    }
  }
  return entries;
}

/** The worst that can be said of one feature. A bound test speaks before any cell does. */
function gapOf(feature: Feature, row: Row | undefined, proof: Proof): Gap | undefined {
  const proofGap = PROOF_GAPS[proof];
  if (proofGap) return proofGap;
  const impl = row?.impl ?? "missing";
  if (proof === "unbound" && feature.invariant && row?.tests !== "yes") {
    const fix = impl === "n_a" || impl === "deviates" ? "Accept the deviation" : "Write a test for it, and bind it";
    return [1, "has an invariant that no test covers", `${fix} with aide_anchor.`];
  }
  if (impl === "missing" || impl === "partial" || impl === "planned") {
    const fix = proof === "proven" ? "Its tests pass: if it is finished," : "Finish it, then";
    return [3, `is ${impl}`, `${fix} set impl: done with aide_artifact.`];
  }
  if (proof === "unbound" && row?.tests === "yes") {
    return [
      3,
      "is only claimed: it says tests: yes, and no test is bound",
      "Name the test with aide_anchor, operation bind.",
    ];
  }
  return undefined;
}

async function codeDriftEntries(project: Project, { name, folder, meta }: Artifact): Promise<Entry[]> {
  const source = locateSource(project, meta);
  const where = { path: `${folder}/meta.yaml`, artifact: name };
  if (source.state === "gone") {
    const message = `${name} has code drift: its folder ${source.folder} is gone.`;
    return [entry(3, { kind: "drift", ...where, message, fix: "Scan again if it moved, or sync with prune: true." })];
  }
  // An artifact that lists no files at all was written by hand, and has nothing to drift from.
  if (source.state === "elsewhere" || !meta.source?.files) return [];
  const recorded = recordedFiles(meta);
  const files = await currentFiles(project, source.folder, ecosystemOf(project, meta, source.folder), recorded);
  return driftEntries(
    "sync",
    `${name} has code drift since the last sync`,
    fileChanges(recorded, files, "meaning"),
    where,
  );
}

/** Items that match none of their records. A lock that cannot be read is validate's to report. */
function editedEntries(project: Project): Entry[] {
  const records = attempt(() => readRecords(project));
  if (records instanceof Failure) return [];
  return records.flatMap((record) => {
    const { kind, name, origin } = record;
    const edited = editedFiles(project, record);
    if (!edited?.length || recordOf(project, kind, name) !== record) return [];
    return entry(3, {
      kind: "customized",
      message: `${name} was edited here, and differs from what ${origin} had: ${edited.join(", ")}.`,
      fix: `A pull keeps the edit. To share it: intentree hub push ${flagOf(kind)} ${name}.`,
      path: itemFolder(record),
      canonical: kind === "canonical" ? name : undefined,
    });
  });
}

function unreferencedEntries(project: Project, artifacts: Artifact[]): Entry[] {
  const referenced = new Set(artifacts.flatMap((artifact) => artifact.references.map(withoutVersion)));
  return listConcepts(project)
    .filter((canonical) => !referenced.has(canonical))
    .map((canonical) =>
      entry(4, {
        message: `No artifact references ${canonical}.`,
        fix: "Link the package that implements it with aide_artifact, or delete the pack.",
        path: conceptFolder(canonical),
        canonical,
      }),
    );
}
