// The promises that each artifact has taken on, for anchoring.
import type { Impl, Tested } from "../../schemas/hub.js";
import type { Project } from "../disk/project.js";
import { attempt, Failure } from "../text/failure.js";
import { acceptedDrift, linkedPacks, readableArtifacts } from "./artifact/pack.js";
import { sourceFolder } from "./artifact/source.js";

interface LinkedFeature {
  id: string;
  /** The concept, with no version. */
  canonical: string;
  /** The promise's wording: its spec and its invariant. */
  text: string;
  invariant: string;
  impl: Impl;
  tests: Tested | undefined;
  /** The artifact's drift.yaml accepts it. */
  waived?: true;
}

interface LinkedArtifact {
  name: string;
  folder: string;
  /** The folder of its code, if that is in this project. */
  source: string | undefined;
  features: LinkedFeature[];
}

/** Every artifact that can be read, with the live features of the versions that it links to. */
export async function linkedArtifacts(project: Project): Promise<LinkedArtifact[]> {
  const linked: LinkedArtifact[] = [];
  for (const artifact of readableArtifacts(project)) {
    await project.tick("Reading artifacts", linked.length);
    const accepted = attempt(() => acceptedDrift(project, artifact));
    const features = linkedPacks(project, artifact).flatMap(({ concept: canonical, live }) =>
      live.map(({ id, spec, invariant }): LinkedFeature => {
        const row = artifact.row(canonical, id);
        const text = [spec, invariant].filter(Boolean).join(" ");
        const waived = !(accepted instanceof Failure) && accepted(canonical, id) ? true : undefined;
        return { id, canonical, text, invariant, waived, impl: row?.impl ?? "missing", tests: row?.tests };
      }),
    );
    const { name, folder, meta } = artifact;
    linked.push({ name, folder, source: sourceFolder(project, meta), features });
  }
  return linked;
}
