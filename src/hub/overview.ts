// Each pack as a table of features against the artifacts that link to it.

import type { Impl, Tested } from "../../schemas/hub.js";
import type { Project } from "../disk/project.js";
import { Groups } from "../text/groups.js";
import { type Artifact, linkedPacks, readableArtifacts } from "./artifact/pack.js";
import { type CanonicalPack, cellText, readableCanonicals } from "./canonical/pack.js";

export interface MatrixCell {
  impl: Impl;
  tests?: Tested;
  deviation?: string;
}

export interface PackMatrix {
  concept: string;
  title: string;
  version: number;
  features: { id: string; spec: string; invariant: string }[];
  /** An artifact that is pinned to another version has no cell for a feature that its version lacks. */
  artifacts: { name: string; version: number; cells: Record<string, MatrixCell> }[];
}

export async function packMatrices(project: Project): Promise<PackMatrix[]> {
  return readableCanonicals(project).map((pack) => packMatrix(project, pack));
}

export function packMatrix(project: Project, { concept, title, version, live }: CanonicalPack): PackMatrix {
  const features = live.map(({ id, spec, invariant }) => ({ id, spec, invariant }));
  const artifacts = (implementers(project).get(concept) ?? []).map(({ artifact, followed }) => {
    const shared = live.filter(({ id }) => followed.byId.get(id)?.removed === false);
    const cells = shared.map(({ id }): [string, MatrixCell] => {
      const row = artifact.row(concept, id);
      const deviation = (row?.impl === "deviates" && cellText(row.cells.deviation)) || undefined;
      return [id, { impl: row?.impl ?? "missing", tests: row?.tests, deviation }];
    });
    return { name: artifact.name, version: followed.version, cells: Object.fromEntries(cells) };
  });
  return { concept, title, version, features, artifacts };
}

interface Implementer {
  artifact: Artifact;
  followed: CanonicalPack;
}

/** The artifacts that link to each concept, with the version that each follows. */
export function implementers(project: Project): ReadonlyMap<string, Implementer[]> {
  return project.once("hub-implementers", () => {
    const byConcept = new Groups<string, Implementer>();
    for (const artifact of readableArtifacts(project)) {
      for (const followed of linkedPacks(project, artifact)) {
        byConcept.add(followed.concept, { artifact, followed });
      }
    }
    return byConcept;
  });
}
