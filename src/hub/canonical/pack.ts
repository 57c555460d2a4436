// A canonical pack, as read from its folder.
import { type CanonicalMatrix, type CanonicalMeta, canonicalMatrix, canonicalMeta } from "../../../schemas/hub.js";
import type { Project } from "../../disk/project.js";
import { attempt, Failure, outsideRoot } from "../../text/failure.js";
import { malformed, readHubFile } from "../hub-file.js";
import { conceptFolder, isPack, listConcepts, listSnapshots, requireHub, someOf } from "../layout.js";
import { type Reference, referenceText } from "../names.js";

export type Cells = Record<string, unknown>;

export interface Feature {
  id: string;
  /** A tombstone: the id stays taken, and promises nothing. */
  removed: boolean;
  spec: string;
  invariant: string;
  /** Every cell, `spec` and `invariant` included. Lists and maps stay as they are. */
  cells: Cells;
  /** Its place among the matrix's rows. */
  at: number;
  line: number;
}

export interface CanonicalPack {
  concept: string;
  folder: string;
  version: number;
  title: string;
  meta: CanonicalMeta;
  columns: string[];
  /** Every row of the matrix, as written. */
  rows: Feature[];
  /** The first row of each id, tombstones included. */
  byId: ReadonlyMap<string, Feature>;
  /** What the pack promises. */
  live: Feature[];
}

export function cellText(cell: unknown): string {
  if (cell === undefined || cell === null) return "";
  if (Array.isArray(cell)) return cell.map(cellText).join("; ");
  return typeof cell === "object" ? JSON.stringify(cell) : String(cell).trim();
}

export function toFeature(row: NonNullable<CanonicalMatrix["features"]>[number], at: number, line = 1): Feature {
  const { id, removed, cells: nested, ...flat } = row;
  const cells = { ...nested, ...flat };
  const [spec, invariant] = [cellText(cells.spec), cellText(cells.invariant)];
  return { id, removed: removed === true, spec, invariant, cells, at, line };
}

/** The pack in a folder, which need not be in a hub. */
export function readCanonical(project: Project, folder: string, concept: string): CanonicalPack {
  return project.once(`canonical ${folder} ${concept}`, () => {
    const meta = readHubFile(project, `${folder}/meta.yaml`, canonicalMeta)?.value;
    if (!meta) throw malformed(`${folder}/meta.yaml`, 1, "The file is empty.");
    const matrix = readHubFile(project, `${folder}/matrix.yaml`, canonicalMatrix);
    const rows = (matrix?.value.features ?? []).map((row, at) => toFeature(row, at, matrix?.rowLines[at]));
    const byId = new Map<string, Feature>();
    for (const row of rows) if (!byId.has(row.id)) byId.set(row.id, row);
    const live = [...byId.values()].filter((row) => !row.removed);
    const columns = (matrix?.value.column_schema ?? []).map((column) => column.id);
    return { concept, folder, version: meta.version, title: cellText(meta.title), meta, columns, rows, byId, live };
  });
}

/** A pinned version is its snapshot, or the live pack for as long as that has the version. */
export function findCanonical(project: Project, { concept, version }: Reference): CanonicalPack | undefined {
  const folder = conceptFolder(concept, version);
  if (project.leadsOutside(folder)) throw outsideRoot(folder);
  if (isPack(project, folder)) return readCanonical(project, folder, concept);
  const live = version === undefined ? undefined : findCanonical(project, { concept });
  return live?.version === version ? live : undefined;
}

export function requireCanonical(project: Project, reference: Reference): CanonicalPack {
  requireHub(project);
  const pack = findCanonical(project, reference);
  if (pack) return pack;
  const live = findCanonical(project, { concept: reference.concept });
  const versions = [...listSnapshots(project, reference.concept), ...(live ? [live.version] : [])];
  const hint = versions.length
    ? `${reference.concept} has the versions ${someOf(versions.map((version) => `@v${version}`))}.`
    : `The hub's concepts: ${someOf(listConcepts(project))}. Start one with init or scaffold.`;
  throw new Failure("canonical_not_found", `There is no canonical pack ${referenceText(reference)}.`, hint);
}

/** Every live pack that can be read. */
export function readableCanonicals(project: Project): CanonicalPack[] {
  return listConcepts(project).flatMap((concept) => {
    const pack = attempt(() => readCanonical(project, conceptFolder(concept), concept));
    return pack instanceof Failure ? [] : [pack];
  });
}

/** The row that a chain of renames ends at: the row itself if it was never renamed. */
export function afterRenames(byId: ReadonlyMap<string, Feature>, row: Feature): Feature {
  const seen = new Set<Feature>();
  let current = row;
  while (current.removed && !seen.has(current)) {
    seen.add(current);
    current = byId.get(cellText(current.cells.renamed_to)) ?? current;
  }
  return current;
}
