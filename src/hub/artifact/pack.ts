// An artifact, as read from its folder, and the canonical packs that it links to.
import {
  type ArtifactMeta,
  artifactDrift,
  artifactMatrix,
  artifactMeta,
  type Impl,
  requirements,
  type Tested,
} from "../../../schemas/hub.js";
import type { Project } from "../../disk/project.js";
import { attempt, Failure } from "../../text/failure.js";
import { nameOf } from "../../text/paths.js";
import { type CanonicalPack, type Cells, cellText, findCanonical } from "../canonical/pack.js";
import { malformed, readHubFile } from "../hub-file.js";
import { artifactFolders, HUB, requireHub, someOf } from "../layout.js";
import { checkArtifactName, readReference, withoutVersion } from "../names.js";
import { hubUseFolders } from "../use-files.js";

export interface Row {
  id: string;
  /** Empty where the file names none. */
  canonical: string;
  impl: Impl;
  tests?: Tested;
  /** All the other cells. */
  cells: Cells;
  /** Its place among the matrix's rows. */
  at: number;
  line: number;
}

export interface Requirement {
  artifact: string;
  canonical: string;
  features: string[];
  /** The file that states it. */
  path: string;
}

export interface Artifact {
  name: string;
  folder: string;
  meta: ArtifactMeta;
  references: string[];
  rows: Row[];
  /** Equal ids of different canonical packs have a row each. */
  row(canonical: string, id: string): Row | undefined;
}

export interface Link {
  reference: string;
  concept: string;
  /** Nothing if it dangles; the failure if it cannot be read. */
  pack: CanonicalPack | Failure | undefined;
}

export function readArtifact(project: Project, folder: string): Artifact {
  return project.once(`artifact ${folder}`, () => {
    const meta = readArtifactMeta(project, folder);
    const matrix = readHubFile(project, `${folder}/matrix.yaml`, artifactMatrix);
    const rows = (matrix?.value.features ?? []).map(
      ({ id, canonical, impl, tests, ...cells }, at): Row => ({
        id,
        canonical: withoutVersion(cellText(canonical)),
        impl: impl ?? "missing",
        tests: tests ?? undefined,
        cells,
        at,
        line: matrix?.rowLines[at] ?? 1,
      }),
    );
    const byKey = new Map(rows.toReversed().map((row) => [`${row.canonical}\n${row.id}`, row]));
    return {
      name: nameOf(folder),
      folder,
      meta,
      references: [...new Set(meta.references_canonical)],
      rows,
      row: (canonical, id) => byKey.get(`${canonical}\n${id}`) ?? byKey.get(`\n${id}`),
    };
  });
}

export function readArtifactMeta(project: Project, folder: string): ArtifactMeta {
  const meta = readHubFile(project, `${folder}/meta.yaml`, artifactMeta)?.value;
  if (!meta) throw malformed(`${folder}/meta.yaml`, 1, "The file is empty.");
  return meta;
}

/** AE's artifact operations answer an unknown name with `validation_error`, and its canonical ones with their own code. */
export function requireArtifactFolder(
  project: Project,
  name: string,
  code: "validation_error" | "artifact_not_found" = "validation_error",
): string {
  requireHub(project);
  const folders = artifactFolders(project);
  const folder = folders.get(name);
  if (folder) return folder;
  if (hubUseFolders(project, HUB).some((each) => nameOf(each) === name)) {
    throw new Failure(code, `${name} holds only a library's AE Use files.`, "Read them with aide_use, operation get.");
  }
  const hint = `The hub's artifacts: ${someOf(folders.keys())}. A scan finds new packages.`;
  throw new Failure(code, `There is no artifact named ${checkArtifactName(name)}.`, hint);
}

export function requireArtifact(project: Project, name: string, code?: "artifact_not_found"): Artifact {
  return readArtifact(project, requireArtifactFolder(project, name, code));
}

export function readableArtifacts(project: Project): Artifact[] {
  return [...artifactFolders(project).values()].flatMap((folder) => {
    const artifact = attempt(() => readArtifact(project, folder));
    return artifact instanceof Failure ? [] : [artifact];
  });
}

export function linksOf(project: Project, artifact: Artifact): Link[] {
  return artifact.references.map((reference) => {
    const parsed = readReference(reference);
    const pack = parsed && attempt(() => findCanonical(project, parsed));
    return { reference, concept: withoutVersion(reference), pack };
  });
}

/** The packs that an artifact's links resolve to, one for each concept. */
export function linkedPacks(project: Project, artifact: Artifact): CanonicalPack[] {
  const packs = new Map<string, CanonicalPack>();
  for (const { concept, pack } of linksOf(project, artifact)) {
    if (pack && !(pack instanceof Failure) && !packs.has(concept)) packs.set(concept, pack);
  }
  return [...packs.values()];
}

/** What the artifact needs of others: `requires.yaml`, and the `requires` block of its matrix. */
export function requirementsOf(project: Project, { folder }: Artifact): Requirement[] {
  const [own, matrix] = [`${folder}/requires.yaml`, `${folder}/matrix.yaml`];
  const stated = [
    { path: own, list: readHubFile(project, own, requirements)?.value },
    { path: matrix, list: readHubFile(project, matrix, artifactMatrix)?.value.requires },
  ];
  return stated.flatMap(({ path, list }) =>
    (list ?? []).map(({ artifact, canonical, features }) => ({
      artifact,
      canonical,
      features: [features ?? "*"].flat(),
      path,
    })),
  );
}

/** Whether `drift.yaml` accepts a finding about a feature. */
export function acceptedDrift(project: Project, { folder }: Artifact): (canonical: string, id: string) => boolean {
  const accepted = readHubFile(project, `${folder}/drift.yaml`, artifactDrift)?.value.accepted ?? [];
  const keys = new Set(accepted.map((entry) => `${withoutVersion(cellText(entry.canonical))}\n${entry.feature_id}`));
  return (canonical, id) => keys.has(`${canonical}\n${id}`) || keys.has(`\n${id}`);
}
