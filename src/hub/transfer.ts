// Copies packs out of a hub and into one.
import type { ErrorCode } from "../../schemas/errors.js";
import type { Project } from "../disk/project.js";
import { attempt, Failure } from "../text/failure.js";
import { childOf, isWithin, nameOf, parentOf } from "../text/paths.js";
import { linksOf, readArtifact, requireArtifactFolder } from "./artifact/pack.js";
import { findCanonical, readCanonical, requireCanonical } from "./canonical/pack.js";
import { editedText, setIn } from "./hub-edit.js";
import { sizeLimit } from "./hub-file.js";
import { artifactFolder, artifactFolders, changeHub, HUB, isPack, someOf } from "./layout.js";
import { checkArtifactName, checkReference, readReference, SNAPSHOT_NAME } from "./names.js";

/** A folder of this project, or of a checkout that is being imported from. */
export interface Place {
  project: Project;
  folder: string;
}

/** Bindings and accepted drift are about one project's tests, so they do not travel. */
export const PACK_FILES = {
  canonical: ["matrix.yaml", "index.md", "CHANGELOG.md"],
  artifact: ["matrix.yaml", "index.md", "patterns.md", "requires.yaml"],
};
type PackKind = keyof typeof PACK_FILES;

/** Makes `to` hold the pack at `from`, `meta.yaml` last. All is read before anything is written. */
export async function copyPack(from: Place, to: Place, kind: PackKind, meta?: string): Promise<string[]> {
  const files = [...PACK_FILES[kind], "meta.yaml"].map((name) => {
    const path = childOf(from.folder, name);
    const present = from.project.stat(path) || from.project.leadsOutside(path);
    if (name === "meta.yaml" && meta) return { name, content: meta };
    return { name, content: present ? from.project.readBytes(path, sizeLimit(path)) : undefined };
  });
  const replacing = isPack(to.project, to.folder);
  for (const { name, content } of files) {
    if (content !== undefined) await to.project.write(childOf(to.folder, name), content);
    else if (replacing && name !== "CHANGELOG.md") await to.project.remove(childOf(to.folder, name));
  }
  return files.filter(({ content }) => content !== undefined).map(({ name }) => name);
}

export interface Exported {
  exported: string;
  kind: PackKind;
  to: string;
  files: string[];
}

/** `name` is an artifact, unless `isCanonical`, or only a canonical pack has that name. */
export function exportPack(
  project: Project,
  name: string,
  destination: string,
  { isCanonical = false, overwrite = false },
): Promise<Exported> {
  const to = project.path(destination);
  return changeHub(project, async () => {
    const reference = artifactFolders(project).has(name) ? undefined : readReference(name);
    const kind = isCanonical || (reference && findCanonical(project, reference)) ? "canonical" : "artifact";
    const folder =
      kind === "canonical"
        ? requireCanonical(project, checkReference(name)).folder
        : readArtifact(project, requireArtifactFolder(project, name)).folder;
    if (to === "." || isWithin(to, HUB) || project.isFile(to)) {
      const hint = "Name a new folder in the project, such as exports/cart.";
      throw new Failure("validation_error", `A pack cannot be exported to ${to}.`, hint);
    }
    const [source, target] = [folder, to].map((each) => ({ project, folder: each })) as [Place, Place];
    if (!overwrite) refuseOccupied(source, target, kind, "artifact_exists");
    return { exported: name, kind, to, files: await copyPack(source, target, kind) };
  });
}

/** A file that already equals the pack's is what a killed copy left, and is no loss. */
export function refuseOccupied(from: Place, to: Place, kind: PackKind, code: ErrorCode): void {
  const digest = ({ project, folder }: Place, name: string): string | undefined =>
    project.isFile(childOf(folder, name)) ? project.sha256(childOf(folder, name)) : undefined;
  const inTheWay = ["meta.yaml", ...PACK_FILES[kind]].find((name) => {
    const [ours, theirs] = [digest(from, name), digest(to, name)];
    return ours && theirs && (name === "meta.yaml" || ours !== theirs);
  });
  if (!inTheWay) return;
  throw new Failure(code, `${to.folder} already holds ${inTheWay}.`, "Choose another name, or pass overwrite: true.");
}

export interface Imported {
  imported_as: string;
  concept_in_meta?: string;
  kind: PackKind;
  path: string;
  origin?: string;
  commit?: string;
  backups?: string[];
  warnings?: string[];
}

/** It becomes an external artifact. */
export async function importArtifact(
  project: Project,
  from: Place,
  meta: string,
  as: string | undefined,
  overwrite: boolean,
): Promise<Imported> {
  const artifact = readArtifact(from.project, from.folder);
  const name = checkArtifactName(as ?? artifact.name);
  const path = artifactFolder("external", name);
  const taken = artifactFolders(project).get(name);
  if (taken && (!overwrite || taken !== path)) {
    const hint = "Import it under another name with as. overwrite: true replaces only an external artifact.";
    throw new Failure("artifact_exists", `The artifact ${name} exists, in ${taken}.`, hint);
  }
  // Its source folder belongs to the project that it came from. Here that path would be other code, or none.
  const external = editedText(meta, childOf(from.folder, "meta.yaml"), (document) => {
    setIn(document, ["kind"], "external");
    setIn(document, ["source", "path"], undefined);
  });
  await copyPack(from, { project, folder: path }, "artifact", external);
  const dangling = linksOf(project, artifact).flatMap(({ reference, pack }) => (pack ? [] : [reference]));
  const warnings = dangling.length > 0 ? [`It links to ${someOf(dangling)}: import that too.`] : undefined;
  return { imported_as: name, kind: "artifact", path, warnings };
}

/** The pack in a checkout: its only one, or the one whose folder ends in `wanted`. */
export async function findPackIn(checkout: Project, wanted?: string): Promise<string> {
  if (isPack(checkout, ".")) return ".";
  const folders = (await checkout.walk(".", (folder) => !SNAPSHOT_NAME.test(nameOf(folder))))
    .filter((path) => nameOf(path) === "meta.yaml")
    .map(parentOf)
    .filter((folder) => !(attempt(() => readCanonical(checkout, folder, "")) instanceof Failure));
  const matching = folders.length === 1 ? folders : folders.filter((folder) => `/${folder}`.endsWith(`/${wanted}`));
  if (matching.length === 1 && matching[0]) return matching[0];
  const message = `The repository's canonical packs: ${someOf(folders)}.`;
  throw new Failure("validation_error", message, "Name the folder of one with --subdir.");
}
