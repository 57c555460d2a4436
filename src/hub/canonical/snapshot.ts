// Freezes a canonical pack's version, and opens the next.

import type { Project } from "../../disk/project.js";
import { Failure } from "../../text/failure.js";
import { editHubFile, setIn } from "../hub-edit.js";
import { changeHub, conceptFolder, isPack } from "../layout.js";
import { copyPack } from "../transfer.js";
import { editMatrix } from "./create.js";
import { compareFeatures } from "./diff.js";
import { readCanonical, requireCanonical } from "./pack.js";

export interface Snapshot {
  concept: string;
  snapshot_dir: string;
  snapshot_version: number;
  /** The live pack's, from now on. */
  version: number;
  migration_note: string;
}

/** The live `meta.yaml` changes last: until then, running this again goes on with the same snapshot. */
export function snapshot(project: Project, concept: string): Promise<Snapshot> {
  return changeHub(project, async () => {
    const live = requireCanonical(project, { concept });
    const snapshot_dir = conceptFolder(concept, live.version);
    const version = live.version + 1;
    if (!isPack(project, snapshot_dir)) {
      await copyPack({ project, folder: live.folder }, { project, folder: snapshot_dir }, "canonical");
    } else if (compareFeatures(readCanonical(project, snapshot_dir, concept).byId, live.byId).length > 0) {
      const message = `${snapshot_dir} exists, and differs from the live pack, whose version is also ${live.version}.`;
      throw new Failure("canonical_exists", message, `Raise the version in ${live.folder}/meta.yaml, and try again.`);
    }

    const migration_note = `${live.folder}/CHANGELOG.md`;
    await project.update(migration_note, (log = "# Changelog\n") => withMigrationNote(log, concept, version));
    await editMatrix(project, live, (document) => setIn(document, ["version"], version));
    await editHubFile(project, `${live.folder}/meta.yaml`, (document) => setIn(document, ["version"], version));
    return { concept, snapshot_dir, snapshot_version: live.version, version, migration_note };
  });
}

/** The newest version goes first. */
function withMigrationNote(log: string, concept: string, version: number): string {
  const heading = `## v${version}: migration from v${version - 1}`;
  if (log.split("\n").includes(heading)) return log;
  const listing = `\`intentree canonical diff ${concept} --from ${version - 1} --to ${version}\``;
  const note = `${heading}\n\nSay here what an implementation has to change. ${listing} lists the differences.\n`;
  const at = log.search(/^## /m);
  return at < 0 ? `${log.trimEnd()}\n\n${note}` : `${log.slice(0, at)}${note}\n${log.slice(at)}`;
}
