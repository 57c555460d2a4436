// Checks a distillation draft against its pack, shows what it would change, and saves it when asked.
import { type Draft, draft as draftSchema, type Proposal } from "../../../schemas/hub.js";
import type { Project } from "../../disk/project.js";
import { Failure } from "../../text/failure.js";
import { type Artifact, requireArtifact } from "../artifact/pack.js";
import { declareColumns, setCells } from "../hub-edit.js";
import { changeHub, conceptFolder, someOf } from "../layout.js";
import { FEATURE_ID_FORM, isFeatureId } from "../names.js";
import { createCanonical, editMatrix } from "./create.js";
import { BOOKKEEPING, compareFeatures, type Difference, summarize } from "./diff.js";
import { type CanonicalPack, type Cells, findCanonical, toFeature } from "./pack.js";
import { saveProposals } from "./proposals.js";
import { asSource } from "./scaffold.js";

interface DistillRequest {
  pack: string;
  concept: string;
  draft: unknown;
  mode?: string;
  apply?: boolean;
  /** Who wrote the draft. */
  executor: string;
}

export interface Distilled {
  concept: string;
  version: number;
  applied: boolean;
  feature_count: number;
  feature_count_received: number;
  feature_count_after_merge: number;
  mode: string;
  executor_used: string;
  diff: Difference;
  replaces_index: boolean;
  proposed_concepts?: Proposal[];
  warnings?: string[];
}

export function distill(project: Project, request: DistillRequest): Promise<Distilled> {
  const run = async (): Promise<Distilled> => {
    const { concept, apply = false, executor } = request;
    const artifact = requireArtifact(project, request.pack, "artifact_not_found");
    const draft = checkDraft(request.draft, concept);
    const pack = findCanonical(project, { concept });
    const warnings: string[] = [];
    const edits = draftedCells(draft, concept, pack, warnings);
    if (pack && (draft.concept_version ?? pack.version) !== pack.version) {
      warnings.push(`The draft is for version ${draft.concept_version}, and the pack is at ${pack.version}.`);
    }
    const patterns = project.readTextIfAny(`${artifact.folder}/patterns.md`);
    if (patterns && draft.patterns_md?.trim() && patterns !== prose(draft.patterns_md)) {
      warnings.push(`${artifact.folder}/patterns.md exists, so patterns_md is not saved.`);
    }

    const before = pack?.byId ?? new Map();
    const after = new Map(before);
    for (const row of pack?.live ?? []) {
      after.set(row.id, toFeature({ ...row.cells, ...edits.get(row.id), id: row.id }, row.at));
    }
    const index = prose(draft.index_md);
    const replaces_index = !!index && index !== project.readTextIfAny(`${conceptFolder(concept)}/index.md`);
    if (apply) await save(project, { artifact, concept, executor }, draft, pack, edits);
    return {
      concept,
      version: findCanonical(project, { concept })?.version ?? 1,
      applied: apply,
      feature_count: pack?.live.length ?? 0,
      feature_count_received: draft.matrix.features?.length ?? 0,
      feature_count_after_merge: pack?.live.length ?? 0,
      mode: request.mode ?? "upsert",
      executor_used: executor,
      diff: summarize(compareFeatures(before, after)),
      replaces_index,
      proposed_concepts: draft.proposed_concepts?.length ? draft.proposed_concepts : undefined,
      warnings: warnings.length > 0 ? warnings : undefined,
    };
  };
  return request.apply ? changeHub(project, run) : run();
}

function checkDraft(given: unknown, concept: string): Draft {
  const refuse = (fault: string): Failure =>
    new Failure("distillation_failed", `The draft is malformed. ${fault}`, "distill with no draft gives its schema.");
  const parsed = draftSchema.safeParse(given);
  if (!parsed.success) {
    const faults = parsed.error.issues
      .slice(0, 5)
      .map(({ path, message }) => `${path.join(".") || "draft"}: ${message}.`);
    throw refuse(faults.join(" "));
  }
  const { concept_id = concept, proposed_concepts } = parsed.data;
  if (concept_id !== concept) throw refuse(`It is for ${concept_id}, not ${concept}.`);
  const names = (proposed_concepts ?? []).map(({ name }) => name);
  if (new Set(names).size < names.length) throw refuse("Two proposals have one name.");
  return parsed.data;
}

/** The cells that the draft gives each live row. A draft can neither add, remove nor revive a row. */
function draftedCells(
  draft: Draft,
  concept: string,
  pack: CanonicalPack | undefined,
  warnings: string[],
): Map<string, Cells> {
  const rows = (draft.matrix.features ?? []).map((row, at) => toFeature(row, at));
  const unknown = [...new Set(rows.map(({ id }) => id))].filter((id) => !pack?.byId.has(id));
  const illFormed = unknown.filter((id) => !isFeatureId(id));
  if (illFormed.length > 0) {
    throw new Failure("distillation_failed", `The draft has ill-formed ids: ${someOf(illFormed)}.`, FEATURE_ID_FORM);
  }
  if (unknown.length > 0) {
    const hint = "Use only the seed rows' ids, and put new features in proposed_concepts. Nothing was saved.";
    throw new Failure("id_not_in_matrix", `${concept} has no row for ${someOf(unknown)}.`, hint, { ids: unknown });
  }
  const edits = new Map<string, Cells>();
  for (const { id, cells } of rows) {
    if (edits.has(id)) warnings.push(`The draft has ${id} twice; the last counts.`);
    if (pack?.byId.get(id)?.removed) warnings.push(`${id} is a tombstone, so the draft's row is ignored.`);
    else edits.set(id, Object.fromEntries(Object.entries(cells).filter(([key]) => !BOOKKEEPING.includes(key))));
  }
  return edits;
}

async function save(
  project: Project,
  { artifact, concept, executor }: { artifact: Artifact; concept: string; executor: string },
  draft: Draft,
  pack: CanonicalPack | undefined,
  edits: Map<string, Cells>,
): Promise<void> {
  const [index, patterns] = [prose(draft.index_md), prose(draft.patterns_md)];
  if (pack) {
    await editMatrix(project, pack, (document) => {
      for (const { id, at } of pack.live) if (edits.has(id)) setCells(document, at, edits.get(id) ?? {});
      declareColumns(document, [...edits.values()].flatMap(Object.keys));
    });
    if (index) await project.update(`${pack.folder}/index.md`, () => index);
  } else {
    const provenance = { authored: "distilled_from_artifact", distilled_from: artifact.name } as const;
    await createCanonical(project, {
      concept,
      title: concept,
      provenance,
      sources: [asSource(project, artifact)],
      index,
    });
  }
  if (patterns) await project.create(`${artifact.folder}/patterns.md`, patterns);
  const origin = { produced_at: new Date().toISOString(), executor_used: executor };
  if (draft.proposed_concepts) await saveProposals(project, concept, origin, draft.proposed_concepts);
}

function prose(text: string | null | undefined): string | undefined {
  return text?.trim() ? `${text.replace(/\r\n?/g, "\n").trimEnd()}\n` : undefined;
}
