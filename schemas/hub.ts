// The files of a hub. They are Agentic Executables' formats, so every map is loose: keys of others are kept.
import * as z from "zod";

const text = z.union([z.string(), z.number()]).nullish();
const unquoted = (value: unknown): unknown =>
  typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value;
const version = z.preprocess(unquoted, z.number().int().min(1)).default(1);
const list = <Item extends z.ZodType>(item: Item): z.ZodOptional<z.ZodNullable<z.ZodArray<Item>>> =>
  z.array(item).nullish();

/** A word as people type it: in any case, and with the `true` and `false` that YAML 1.1 tools make of `yes` and `no`. */
function typedWord(value: unknown): unknown {
  if (typeof value === "boolean") return value ? "yes" : "no";
  return typeof value === "string" ? value.trim().toLowerCase() || undefined : value;
}

export const impl = z.enum(["done", "partial", "missing", "planned", "n_a", "deviates"]);
export type Impl = z.infer<typeof impl>;
export const tested = z.enum(["yes", "no", "partial"]);
export type Tested = z.infer<typeof tested>;
export const deviation = z.enum(["omitted", "renamed", "extended", "reshaped"]);
export const artifactKind = z.enum(["local", "external", "use"]);
export type ArtifactKind = z.infer<typeof artifactKind>;

export const hubConfig = z.looseObject({ version }).meta({ title: "Hub (.ae_hub/hub.yaml)" });

/** Read apart from the rest, so that a remote of an unknown form fails only a pull or a push. */
export const hubRemotes = z.looseObject({
  remotes: z.record(z.string(), z.looseObject({ url: z.string().min(1), branch: text }).nullable()).nullish(),
});

const hubRecord = z.looseObject({
  kind: z.enum(["use", "canonical"]),
  name: z.string().describe("A library's id, or a concept."),
  origin: z.string().describe("A git URL with no credentials, a folder, or `user`."),
  path: z.string().describe("Its folder in the remote."),
  local: z.string().optional().describe("Its folder here, for AE Use files that were pushed from outside the hub."),
  ref: z.string().nullable(),
  chosen: z.boolean().optional().describe("The ref was asked for, and is not merely the remote's own branch."),
  commit: z.string().nullable().describe("Null for a folder."),
  pinned: z.boolean(),
  files: z.record(z.string(), z.string()).describe("The SHA-256 of each file's text, as UTF-8 with LF line ends."),
  pushed: z.record(z.string(), z.string()).optional().describe("A hash of what was pushed to each other branch."),
});
export type HubRecord = z.infer<typeof hubRecord>;

export const hubLock = z
  .looseObject({ version: z.literal(1), items: z.array(hubRecord).nullish() })
  .meta({ title: "Pulled and pushed items (.ae_hub/hub.lock)" });

export const canonicalMeta = z
  .looseObject({
    schema: z.literal("ae.canonical.meta.v1"),
    concept: text,
    version,
    title: text,
    license: z.looseObject({ spdx: text, url: text }).nullish(),
    authors: list(
      z.looseObject({ name: text, role: z.enum(["original_author", "contributor", "maintainer"]).nullish() }),
    ),
    sources: list(
      z.looseObject({ kind: z.enum(["paper", "website", "code", "book", "spec"]).nullish(), title: text, url: text }),
    ),
    provenance: z
      .looseObject({
        authored: z.enum(["hand", "scaffolded", "distilled_from_artifact", "imported_from_public_hub"]).nullish(),
      })
      .nullish(),
  })
  .meta({ title: "Canonical pack (meta.yaml)" });
export type CanonicalMeta = z.infer<typeof canonicalMeta>;

const columns = list(z.looseObject({ id: z.string(), type: text }));

export const canonicalMatrix = z
  .looseObject({
    schema: z.literal("ae.canonical_matrix.v1"),
    concept: text,
    version,
    column_schema: columns,
    features: list(
      z.looseObject({
        id: z.string().describe("Such as `cart.total` or `shop/cart.total`. Every other key of a row is a cell."),
        cells: z.record(z.string(), z.unknown()).nullish().describe("The older, nested form. Flat keys win."),
      }),
    ),
  })
  .meta({ title: "Canonical pack (matrix.yaml)" });
export type CanonicalMatrix = z.infer<typeof canonicalMatrix>;

export const artifactMeta = z
  .looseObject({
    schema: z.literal("ae.artifact.meta.v1"),
    kind: artifactKind.nullish(),
    title: text,
    source: z
      .looseObject({
        type: z.enum(["path", "url", "git"]).nullish(),
        path: text.describe("The package's folder, from the project root."),
        url: text,
        files: list(z.looseObject({ path: z.string(), sha256: text, print: text.describe("Its syntax fingerprint.") })),
      })
      .nullish(),
    scanned_at: text,
    license: z.looseObject({ spdx: text }).nullish(),
    references_canonical: list(z.string()).describe("`shop/cart` follows the live pack; `shop/cart@v2` is pinned."),
    extractor: text,
  })
  .meta({ title: "Artifact (meta.yaml)" });
export type ArtifactMeta = z.infer<typeof artifactMeta>;

export const requirements = z
  .array(
    z.looseObject({
      artifact: z.string(),
      canonical: z.string(),
      features: z
        .union([z.array(z.string()), z.string()])
        .nullish()
        .describe("`*`, or nothing, means all."),
    }),
  )
  .meta({ title: "Artifact (requires.yaml)" });

export const artifactCells = z.looseObject({
  impl: z.preprocess(typedWord, impl.nullish()).optional(),
  tests: z.preprocess(typedWord, tested.nullish()).optional(),
});

export const artifactMatrix = z
  .looseObject({
    schema: z.literal("ae.artifact_matrix.v1"),
    column_schema: columns,
    features: list(artifactCells.extend({ id: z.string(), canonical: text })),
    requires: requirements.nullish(),
  })
  .meta({ title: "Artifact (matrix.yaml)" });

export const artifactDrift = z
  .looseObject({
    schema: z.literal("ae.artifact.drift.v1").optional(),
    accepted: list(z.looseObject({ feature_id: z.string(), canonical: text, note: text })),
  })
  .meta({ title: "Artifact (drift.yaml)" });

const proposal = z.looseObject({
  name: z.string().min(1),
  spec: z.string(),
  invariant: z.string().nullish(),
  rationale: z.string().nullish(),
});
export type Proposal = z.infer<typeof proposal>;

export const proposalsFile = z
  .looseObject({ schema: z.literal("ae.proposed_concepts.v1"), proposals: list(proposal) })
  .meta({ title: "Open proposals (.last_proposals.json)" });

export const draft = z
  .looseObject({
    schema: z.literal("ae.canonical.draft.v1"),
    concept_id: z.string().optional(),
    concept_version: z.number().int().optional(),
    index_md: z.string().nullish().describe("Replaces the pack's overview, unless empty."),
    matrix: canonicalMatrix,
    patterns_md: z.string().nullish().describe("Idioms of this one implementation."),
    proposed_concepts: list(proposal).describe("Features that no seed row covers."),
  })
  .meta({ title: "Distillation draft" });
export type Draft = z.infer<typeof draft>;
