// Links an artifact to a canonical pack, or moves the link to another version.
import { isScalar } from "yaml";
import type { Project } from "../../disk/project.js";
import { compareFeatures, type FeatureChange } from "../canonical/diff.js";
import { requireCanonical } from "../canonical/pack.js";
import { editHubFile, listIn } from "../hub-edit.js";
import { changeHub } from "../layout.js";
import { type Reference, referenceText, withoutVersion } from "../names.js";
import { linkedPacks, requireArtifact } from "./pack.js";
import { addMissingRows } from "./rows.js";

export interface LinkResult {
  pack: string;
  canonical: string;
  version: number;
  rows_added: string[];
  /** What differs from the version that it followed before. */
  changes?: FeatureChange[];
}

export function link(project: Project, pack: string, reference: Reference): Promise<LinkResult> {
  return changeHub(project, async () => {
    const artifact = requireArtifact(project, pack);
    const target = requireCanonical(project, reference);
    const canonical = referenceText(reference);
    const linked = linkedPacks(project, artifact);
    const before = linked.find(({ concept }) => concept === target.concept);

    const rows_added = await addMissingRows(project, artifact, [...linked.filter((each) => each !== before), target]);
    await editHubFile(project, `${artifact.folder}/meta.yaml`, (document) => {
      const list = listIn(document, "references_canonical");
      const [first, ...repeats] = list.items
        .filter(isScalar)
        .filter((item) => withoutVersion(String(item.value)) === target.concept);
      if (first) first.value = canonical;
      else list.add(canonical);
      list.items = list.items.filter((item) => !repeats.some((repeat) => repeat === item));
    });
    const changes = before && before.version !== target.version ? compareFeatures(before.byId, target.byId) : undefined;
    return { pack, canonical, version: target.version, rows_added, changes };
  });
}
