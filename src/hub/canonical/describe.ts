// What `list` and `get` say of canonical packs.
import type { Proposal } from "../../../schemas/hub.js";
import type { Project } from "../../disk/project.js";
import { attempt, Failure } from "../../text/failure.js";
import { conceptFolder, listConcepts, listSnapshots, requireHub, someOf } from "../layout.js";
import { checkReference } from "../names.js";
import { implementers, packMatrix } from "../overview.js";
import { type CanonicalPack, type Cells, cellText, readCanonical, requireCanonical } from "./pack.js";
import { openProposals } from "./proposals.js";

const INLINE_INDEX_BYTES = 2000;

interface ConceptSummary {
  concept: string;
  title?: string;
  version?: number;
  feature_count?: number;
  artifact_count?: number;
  error?: string;
}

export function listCanonicals(project: Project): { concepts: string[]; summaries: ConceptSummary[] } {
  requireHub(project);
  const concepts = listConcepts(project);
  const summaries = concepts.map((concept): ConceptSummary => {
    const pack = attempt(() => readCanonical(project, conceptFolder(concept), concept));
    if (pack instanceof Failure) return { concept, error: pack.message };
    const artifact_count = implementers(project).get(concept)?.length ?? 0;
    return { concept, title: pack.title, version: pack.version, feature_count: pack.live.length, artifact_count };
  });
  return { concepts, summaries };
}

export interface Outline {
  concept: string;
  title: string;
  version: number;
  path: string;
  license: string;
  snapshots: number[];
  columns: string[];
  feature_ids: string[];
  tombstones: string[];
  artifacts: { name: string; version: number; done: number; total: number }[];
  proposals?: Proposal[];
  /** Its `index.md`, when short. Asking for the column `index_md` gives one of any length. */
  index_md?: string;
  index_bytes: number;
}

export function outlinePack(project: Project, reference: string): Outline {
  const pack = requireCanonical(project, checkReference(reference));
  const { concept, title, version, folder } = pack;
  const index_bytes = project.stat(`${folder}/index.md`)?.size ?? 0;
  const proposals = attempt(() => openProposals(project, concept));
  return {
    concept,
    title,
    version,
    path: folder,
    license: cellText(pack.meta.license?.spdx),
    snapshots: listSnapshots(project, concept),
    columns: columnsOf(pack),
    feature_ids: pack.live.map(({ id }) => id),
    tombstones: [...pack.byId.values()].filter(({ removed }) => removed).map(({ id }) => id),
    artifacts: packMatrix(project, pack).artifacts.map(({ cells, ...artifact }) => {
      const all = Object.values(cells);
      return { ...artifact, done: all.filter(({ impl }) => impl === "done").length, total: all.length };
    }),
    proposals: proposals instanceof Failure || proposals.length === 0 ? undefined : proposals,
    index_md: index_bytes <= INLINE_INDEX_BYTES ? project.readTextIfAny(`${folder}/index.md`) : undefined,
    index_bytes,
  };
}

export interface Selection {
  concept: string;
  version: number;
  /** Each with the chosen cells, and the `impl` of every linked artifact. */
  features: (Cells & { id: string; artifacts: Record<string, string> })[];
  index_md?: string;
}

/** Chosen rows and columns of several packs. An id or column has to be in at least one of them; `*` means all. */
export function selectFeatures(project: Project, references: string[], ids = ["*"], columns = ["*"]): Selection[] {
  const packs = references.map((reference) => requireCanonical(project, checkReference(reference)));
  refuseUnknown(
    "feature",
    ids,
    packs.flatMap((pack) => [...pack.byId.keys()]),
  );
  refuseUnknown("column", columns, [...packs.flatMap(columnsOf), "id", "spec", "invariant", "index_md"]);
  const [wantedIds, wantedColumns] = [new Set(ids), new Set(columns)];
  const shown = ([key]: [string, unknown]): boolean =>
    wantedColumns.has(key) || key === "renamed_to" || (wantedColumns.has("*") && key !== "provenance");

  return packs.map((pack) => {
    const { artifacts } = packMatrix(project, pack);
    const features = [...pack.byId.values()]
      .filter(({ id, removed }) => wantedIds.has(id) || (wantedIds.has("*") && !removed))
      .map(({ id, removed, cells }) => ({
        id,
        removed: removed || undefined,
        ...Object.fromEntries(Object.entries(cells).filter(shown)),
        artifacts: Object.fromEntries(
          artifacts.flatMap(({ name, cells }) => (cells[id] ? [[name, cells[id].impl]] : [])),
        ),
      }));
    const index_md = wantedColumns.has("index_md") ? project.readTextIfAny(`${pack.folder}/index.md`) : undefined;
    return { concept: pack.concept, version: pack.version, features, index_md };
  });
}

function columnsOf(pack: CanonicalPack): string[] {
  return [...new Set([...pack.columns, ...pack.live.flatMap((row) => Object.keys(row.cells))])];
}

function refuseUnknown(noun: string, wanted: string[], all: string[]): void {
  const known = new Set(all);
  const unknown = wanted.filter((name) => name !== "*" && !known.has(name));
  if (unknown.length === 0) return;
  throw new Failure("not_found", `There is no ${noun} ${someOf(unknown)}.`, `Choose from ${someOf(known)}.`);
}
