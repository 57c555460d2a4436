// Starts a canonical pack from the public symbols of artifacts, and keeps it in step with them.
import type { Project } from "../../disk/project.js";
import { artifactSymbols } from "../artifact/api-index.js";
import { type Artifact, readArtifact, requireArtifact } from "../artifact/pack.js";
import { addMissingRows } from "../artifact/rows.js";
import { sourceFolder } from "../artifact/source.js";
import { appendRows, setCells } from "../hub-edit.js";
import { changeHub, someOf } from "../layout.js";
import { idPart } from "../names.js";
import { implementers } from "../overview.js";
import { type Created, createCanonical, editMatrix } from "./create.js";
import { type Cells, cellText, requireCanonical } from "./pack.js";
import { type Reconciled, type Rename, reconcile, SCAFFOLDED } from "./reconcile.js";

export interface Scaffolded extends Created {
  feature_count: number;
  authored: string;
  from_artifacts: string[];
  warnings?: string[];
}

export interface Updated extends Omit<Reconciled, "edits" | "appended"> {
  concept: string;
  mode: "update";
  unchanged: number;
  from_artifacts: string[];
  warnings?: string[];
}

export async function scaffold(
  project: Project,
  { concept, title, overwrite }: { concept: string; title: string; overwrite?: boolean },
  from_artifacts: string[],
): Promise<Scaffolded> {
  const { artifacts, fresh, warnings } = await symbolRows(project, from_artifacts);
  const created = await createCanonical(project, {
    concept,
    title,
    overwrite,
    provenance: { authored: "scaffolded" },
    sources: artifacts.map((artifact) => asSource(project, artifact)),
    rows: [...fresh].map(([id, cells]) => ({ id, ...cells })),
  });
  return { ...created, feature_count: fresh.size, authored: "scaffolded", from_artifacts, warnings };
}

export async function updateScaffold(
  project: Project,
  concept: string,
  from_artifacts: string[],
  renames: Rename[],
): Promise<Updated> {
  requireCanonical(project, { concept });
  const { fresh, warnings } = await symbolRows(project, from_artifacts);
  const prefixes = from_artifacts.map((name) => `${idPart(name)}.`);
  return changeHub(project, async () => {
    const pack = requireCanonical(project, { concept });
    const { edits, appended, ...outcome } = reconcile(pack.rows, fresh, prefixes, renames);
    if (edits.size + appended.length > 0) {
      await editMatrix(project, pack, (document) => {
        appendRows(document, appended);
        for (const [at, cells] of edits) setCells(document, at, cells);
      });
    }
    for (const { artifact, followed } of implementers(project).get(concept) ?? []) {
      if (followed.folder === pack.folder)
        await addMissingRows(project, readArtifact(project, artifact.folder), [followed]);
    }
    const touched = outcome.added.length + outcome.removed.length + 2 * outcome.renamed.length;
    const unchanged = Math.max(pack.rows.length + appended.length - touched, 0);
    return { concept, mode: "update", ...outcome, unchanged, from_artifacts, warnings };
  });
}

/** An artifact as an entry of a pack's `sources`. */
export function asSource(project: Project, { name, meta, folder }: Artifact): object {
  const url = cellText(meta.source?.url) || (sourceFolder(project, meta) ?? folder);
  return { kind: "code", title: cellText(meta.title) || name, url };
}

async function symbolRows(
  project: Project,
  names: string[],
): Promise<{ artifacts: Artifact[]; fresh: Map<string, Cells>; warnings?: string[] }> {
  const artifacts = [...new Set(names)].map((name) => requireArtifact(project, name, "artifact_not_found"));
  const fresh = new Map<string, Cells>();
  const warnings: string[] = [];
  for (const artifact of artifacts) {
    const symbols = await artifactSymbols(project, artifact);
    const owners = new Map<string, string>();
    const shadowed = new Set<string>();
    for (const { name, kind, headline } of symbols) {
      const id = `${idPart(artifact.name)}.${idPart(name)}`;
      if ((owners.get(id) ?? name) !== name) shadowed.add(name);
      if (fresh.has(id)) continue;
      owners.set(id, name);
      const spec = `${name} (${kind}): ${headline || "not described yet."}`;
      fresh.set(id, { spec, invariant: "", provenance: SCAFFOLDED });
    }
    if (symbols.length === 0) warnings.push(`${artifact.name} has no public symbols.`);
    if (shadowed.size > 0) warnings.push(`These share an id, and a row, with an earlier symbol: ${someOf(shadowed)}.`);
  }
  return { artifacts, fresh, warnings: warnings.length > 0 ? warnings : undefined };
}
