// Writes the rows of an artifact's matrix.
import { artifactCells, deviation, impl, tested } from "../../../schemas/hub.js";
import type { Project } from "../../disk/project.js";
import { Failure } from "../../text/failure.js";
import { afterRenames, type CanonicalPack, type Cells } from "../canonical/pack.js";
import { isUnexplained } from "../findings.js";
import { appendRows, editHubFile, setCells } from "../hub-edit.js";
import { changeHub, someOf } from "../layout.js";
import { withoutVersion } from "../names.js";
import { type Artifact, linkedPacks, type Row, requireArtifact } from "./pack.js";

export const BLANK_MATRIX = {
  schema: "ae.artifact_matrix.v1",
  column_schema: [
    { id: "impl", type: "enum", values: impl.options },
    { id: "tests", type: "enum", values: tested.options },
    { id: "notes", type: "text" },
  ],
  features: [],
};

export function rowData({ id, canonical, impl, tests, cells }: Row): Cells & { id: string; canonical: string } {
  return { id, canonical, impl, tests, ...cells };
}

/** Gives each live feature a row, and returns the new ids. A renamed feature starts from its old row, which stays. */
export async function addMissingRows(
  project: Project,
  artifact: Artifact,
  packs: CanonicalPack[] = linkedPacks(project, artifact),
): Promise<string[]> {
  const rows = packs.flatMap(({ concept: canonical, byId, live }) => {
    const former = new Map<string, Row>();
    for (const tombstone of byId.values()) {
      const row = tombstone.removed && artifact.row(canonical, tombstone.id);
      if (row) former.set(afterRenames(byId, tombstone).id, row);
    }
    return live
      .filter(({ id }) => !artifact.row(canonical, id))
      .map(({ id }) => {
        const old = former.get(id);
        return old ? { ...rowData(old), id, canonical } : { id, canonical, impl: "missing" };
      });
  });
  if (rows.length > 0) {
    await editHubFile(
      project,
      `${artifact.folder}/matrix.yaml`,
      (document) => appendRows(document, rows),
      BLANK_MATRIX,
    );
  }
  return rows.map((row) => row.id);
}

export interface SetResult {
  pack: string;
  canonical: string;
  id: string;
  changed: boolean;
  row: Cells;
}

/** Sets cells of one row. A null cell is removed. `canonical` is needed only where two linked packs share the id. */
export function setRow(
  project: Project,
  pack: string,
  id: string,
  given: Cells,
  canonical?: string,
): Promise<SetResult> {
  const cells = checkCells(given);
  return changeHub(project, async () => {
    const artifact = requireArtifact(project, pack);
    const concept = conceptOfRow(project, artifact, id, canonical && withoutVersion(canonical));
    const row = artifact.row(concept, id);
    const merged = { id, canonical: concept, impl: "missing", ...(row && rowData(row)), ...cells };
    if (
      isUnexplained({ impl: merged.impl, cells: merged }) &&
      ["impl", "deviation", "notes"].some((key) => key in cells)
    ) {
      const hint = `Set deviation to one of ${deviation.options.join(", ")}, and notes to the reason.`;
      throw new Failure("validation_error", `A row that deviates has to say how and why; ${id} would not.`, hint);
    }
    const after = Object.fromEntries(Object.entries(merged).filter(([, cell]) => cell !== null && cell !== undefined));
    const changed = await editHubFile(
      project,
      `${artifact.folder}/matrix.yaml`,
      (document) => (row ? setCells(document, row.at, cells) : appendRows(document, [after])),
      BLANK_MATRIX,
    );
    return { pack, canonical: concept, id, changed, row: after };
  });
}

function checkCells(given: Cells): Cells {
  const refuse = (message: string): Failure => {
    const words = Object.entries({ impl, tests: tested, deviation }).map(
      ([cell, { options }]) => `${cell} is one of ${options.join(", ")}.`,
    );
    return new Failure("validation_error", message, `${words.join(" ")} Other cells are free.`);
  };
  if (Object.keys(given).length === 0) throw refuse("cells is empty.");
  const fixed = ["id", "canonical", "cells", ""].find((key) => key in given);
  if (fixed !== undefined) throw refuse(`"${fixed}" is not a cell that can be set.`);
  const parsed = artifactCells.extend({ deviation: deviation.nullish() }).safeParse(given);
  if (parsed.success) return parsed.data;
  const cell = String(parsed.error.issues[0]?.path[0]);
  throw refuse(`${cell} cannot be ${JSON.stringify(given[cell])}.`);
}

function conceptOfRow(project: Project, artifact: Artifact, id: string, wanted?: string): string {
  const packs = linkedPacks(project, artifact);
  const promising = packs.filter((pack) => pack.byId.get(id)?.removed === false).map((pack) => pack.concept);
  const written = artifact.rows.filter((row) => row.id === id).map((row) => row.canonical);
  const concepts = [...new Set(promising.length > 0 ? promising : written)];
  const [concept, other] = concepts.filter((each) => wanted === undefined || each === wanted);
  if (other !== undefined) {
    const hint = `Pass canonical: one of ${someOf(concepts)}.`;
    throw new Failure("validation_error", `Several packs that ${artifact.name} links to have ${id}.`, hint);
  }
  if (concept !== undefined) return concept;
  const ids = packs.flatMap((pack) => pack.live.map((feature) => feature.id));
  const hint = ids.length > 0 ? `Its features: ${someOf(ids)}.` : "Link it to a canonical pack first.";
  throw new Failure("not_found", `${artifact.name} has no feature ${id}${wanted ? ` of ${wanted}` : ""}.`, hint);
}
