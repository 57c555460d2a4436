// Takes in one pack from a folder or a remote, under any name. From then on it is pulled like any other.

import type { Project } from "../disk/project.js";
import { cellText, readCanonical } from "../hub/canonical/pack.js";
import { sizeLimit } from "../hub/hub-file.js";
import { changeHub, conceptFolder, HUB, isPack, listSnapshots, requireHub } from "../hub/layout.js";
import { checkConcept } from "../hub/names.js";
import { type Imported, importArtifact, refuseOccupied } from "../hub/transfer.js";
import { Failure } from "../text/failure.js";
import { childOf, isWithin } from "../text/paths.js";
import { parseYaml } from "../text/yaml.js";
import { type Address, located } from "./address.js";
import { Intake } from "./intake.js";
import { hashesOf, type Item } from "./items.js";
import type { Tree } from "./remote.js";

interface ImportRequest {
  as?: string;
  overwrite?: boolean;
}

export interface Source {
  address: Address;
  tree: Tree;
  folder: string;
  /** The ref was asked for, and is not merely the remote's own branch. */
  chosen?: boolean;
}

/** From a folder of the project itself. */
export function importFolder(project: Project, folder: string, request: ImportRequest): Promise<Imported> {
  const address = located(project, `./${folder}`);
  const tree = { store: project, ref: null, commit: null, pinned: false };
  return importPack(project, { address, tree, folder }, request);
}

/** A canonical pack keeps its own concept and provenance. An artifact becomes an external one. */
export function importPack(project: Project, source: Source, request: ImportRequest): Promise<Imported> {
  requireHub(project);
  const from = { project: source.tree.store, folder: source.folder };
  const metaPath = childOf(from.folder, "meta.yaml");
  if (!isPack(from.project, from.folder)) {
    const message = `${from.folder} is not a pack: it has no meta.yaml.`;
    throw new Failure("validation_error", message, "Name the folder that holds the pack's meta.yaml and matrix.yaml.");
  }
  const meta = from.project.readText(metaPath, sizeLimit(metaPath));
  const isArtifact = parseYaml(meta, metaPath).document.get("schema") === "ae.artifact.meta.v1";
  return changeHub(project, () =>
    isArtifact
      ? importArtifact(project, from, meta, request.as, request.overwrite === true)
      : importCanonical(project, source, request),
  );
}

async function importCanonical(project: Project, source: Source, { as, overwrite }: ImportRequest): Promise<Imported> {
  const { address, tree, folder } = source;
  const { store, ref, commit, pinned } = tree;
  const pack = readCanonical(store, folder, "");
  const concept_in_meta = cellText(pack.meta.concept);
  const item: Item = { kind: "canonical", name: checkConcept(as ?? concept_in_meta) };
  const path = conceptFolder(item.name);
  if (!overwrite)
    refuseOccupied({ project: store, folder }, { project, folder: path }, "canonical", "canonical_exists");

  const intake = new Intake(project, address);
  const { files: theirs } = intake.theirs(store, "canonical", folder);
  // The pack's history here outlives a source that has none, and what an unfinished pack holds is not its to remove.
  const kept = [...intake.ours("canonical", path)].filter(
    ([name]) => name === "CHANGELOG.md" || !isPack(project, path),
  );
  const files = new Map([...kept, ...theirs]);
  if (listSnapshots(project, item.name).includes(pack.version)) {
    const pin = `${item.name}@v${pack.version}`;
    intake.warnings.push(`The hub has its own snapshot v${pack.version}, and links to ${pin} still resolve to it.`);
  }
  intake.keepVersions(item.name, path, files, { store, folder });
  intake.replace(item, path, files, intake.recordOf(item)?.files ?? {});
  intake.forgetElsewhere(item);
  const isHere = store === project;
  // A copy of one of the hub's own packs has no origin to follow.
  const origin = isHere && isWithin(folder, HUB) ? undefined : address.origin;
  if (origin) {
    const chosen = source.chosen || undefined;
    intake.record({ ...item, path: isHere ? "." : folder, ref, chosen, commit, pinned, files: hashesOf(theirs) });
  }
  const backups = await intake.commit();
  return {
    imported_as: item.name,
    concept_in_meta,
    kind: "canonical",
    path,
    origin,
    commit: commit ?? undefined,
    backups: backups.length > 0 ? backups : undefined,
    warnings: intake.warnings.length > 0 ? intake.warnings : undefined,
  };
}
