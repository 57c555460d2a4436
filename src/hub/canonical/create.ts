// Writes a new canonical pack, and edits the matrix of one that exists.
import type { Document } from "yaml";
import type { Project } from "../../disk/project.js";
import { attempt, Failure } from "../../text/failure.js";
import { excerpt } from "../../text/phrases.js";
import { checkReadable, editHubFile, yamlText } from "../hub-edit.js";
import { changeHub, conceptFolder, isPack, listSnapshots } from "../layout.js";
import { type CanonicalPack, readCanonical } from "./pack.js";

interface NewPack {
  concept: string;
  title: string;
  provenance: { authored: "hand" | "scaffolded" | "distilled_from_artifact"; distilled_from?: string };
  sources?: object[];
  rows?: object[];
  index?: string;
  overwrite?: boolean;
}

export interface Created {
  concept: string;
  version: number;
  path: string;
}

function blankMatrix(concept: string, version: number): object {
  const column_schema = ["spec", "invariant"].map((id) => ({ id, type: "text" }));
  return { schema: "ae.canonical_matrix.v1", concept, version, column_schema, features: [] };
}

function refuseExisting(project: Project, concept: string, overwrite = false): void {
  if (overwrite || !isPack(project, conceptFolder(concept))) return;
  const hint = "Choose another name, or pass overwrite: true to replace it. scaffold with update: true keeps its rows.";
  throw new Failure("canonical_exists", `The canonical pack ${concept} exists.`, hint);
}

export function createCanonical(project: Project, pack: NewPack): Promise<Created> {
  const { concept, title, provenance, sources = [], rows = [] } = pack;
  const path = conceptFolder(concept);
  return changeHub(project, async () => {
    refuseExisting(project, concept, pack.overwrite);
    // Starting again at 1 would make the new pack answer to the links of an old snapshot.
    const replaced = attempt(() => readCanonical(project, path, concept));
    const afterSnapshots = (listSnapshots(project, concept).at(-1) ?? 0) + 1;
    const version = Math.max(afterSnapshots, replaced instanceof Failure ? 1 : replaced.version);
    const meta = {
      schema: "ae.canonical.meta.v1",
      concept,
      version,
      title,
      license: { spdx: "CC-BY-4.0", url: "https://creativecommons.org/licenses/by/4.0/" },
      authors: [],
      sources,
      provenance: { ...provenance, authored_at: new Date().toISOString() },
    };
    const files = {
      "matrix.yaml": checkReadable(
        yamlText({ ...blankMatrix(concept, version), features: rows }),
        `${path}/matrix.yaml`,
      ),
      "index.md": pack.index ?? `# ${excerpt(title, 200)}\n`,
      "meta.yaml": checkReadable(yamlText(meta), `${path}/meta.yaml`),
    };
    for (const [name, text] of Object.entries(files)) {
      const file = `${path}/${name}`;
      // Prose that someone put here before there was a pack is theirs. A matrix in that place may be too.
      if (pack.overwrite) await project.write(file, text);
      else if (!(await project.create(file, text)) && name === "matrix.yaml") refuseStray(project, file, text);
    }
    return { concept, version, path };
  });
}

/** The matrix that a killed run of the same call left behind is no obstacle. */
function refuseStray(project: Project, path: string, text: string): void {
  if (project.readText(path) === text) return;
  const hint = "Add a meta.yaml beside it to keep it, or pass overwrite: true to replace it.";
  throw new Failure("canonical_exists", `${path} exists, though its pack has no meta.yaml.`, hint);
}

export function editMatrix(
  project: Project,
  pack: CanonicalPack,
  edit: (document: Document) => void,
): Promise<boolean> {
  return editHubFile(project, `${pack.folder}/matrix.yaml`, edit, blankMatrix(pack.concept, pack.version));
}
