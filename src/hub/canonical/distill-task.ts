// The task that asks an agent to describe a package as a canonical pack.
import * as z from "zod";
import { draft } from "../../../schemas/hub.js";
import type { Project } from "../../disk/project.js";
import { requireArtifact } from "../artifact/pack.js";
import { languageOfPackage } from "../artifact/packages.js";
import { ecosystemOf, recordedFiles, sourceFolder } from "../artifact/source.js";
import { findCanonical } from "./pack.js";

const INSTRUCTIONS = [
  "Read the package's files and tests, then answer with one JSON draft that fits draft_schema.",
  "For each seed row, spec says what the feature does in words that hold in any language, and invariant says what",
  "is always true: leave it empty unless the code or its tests support one. Use only the seed rows' ids; put any",
  "other feature in proposed_concepts. Write in your own words.",
].join(" ");

export interface DistillTask {
  instructions: string;
  task: Record<string, unknown>;
  draft_schema: object;
  warnings?: string[];
}

export function distillTask(project: Project, pack: string, concept: string): DistillTask {
  const { name, folder, meta } = requireArtifact(project, pack, "artifact_not_found");
  const canonical = findCanonical(project, { concept });
  const path = sourceFolder(project, meta);
  const files = recordedFiles(meta).map((file) => file.path);
  const ecosystem = ecosystemOf(project, meta, path);
  const seeds = (canonical?.live ?? []).map(({ id, cells: { provenance: _provenance, ...cells } }) => ({
    id,
    ...cells,
  }));
  const task = {
    task: "distill_pack",
    schema_in: "ae.distillation.task.v1",
    schema_out: "ae.canonical.draft.v1",
    concept_id: concept,
    concept_version: canonical?.version ?? 1,
    source_artifact: {
      name,
      language: ecosystem ? languageOfPackage({ ecosystem, sources: files }) : "unknown",
      path,
      files,
      structural_summary: project.readTextIfAny(`${folder}/index.md`) ?? "",
    },
    matrix_seed_rows: seeds,
    examples: [{ id: "cart.total", spec: "Adds up the line prices.", invariant: "The total is never below zero." }],
  };
  const warnings =
    seeds.length > 0 ? undefined : [`${concept} has no rows, so a draft can only propose. scaffold adds rows.`];
  return { instructions: INSTRUCTIONS, task, draft_schema: draftSchema(), warnings };
}

/** Less what is true of every object here, which would only cost tokens. */
function draftSchema(): object {
  const noise = ["$schema", "additionalProperties", "propertyNames", "maximum", "minimum", "title"];
  const json = JSON.stringify(z.toJSONSchema(draft, { io: "input" }), (key, value: { anyOf?: { type?: string }[] }) => {
    if (noise.includes(key)) return undefined;
    const { anyOf: [first] = [], ...rest } = typeof value === "object" ? value : {};
    return first ? { ...((first as typeof value).anyOf?.[0] ?? first), ...rest } : value;
  });
  return JSON.parse(json) as object;
}
