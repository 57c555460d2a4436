// Where things are in a hub.
import { type ArtifactKind, artifactKind } from "../../schemas/hub.js";
import type { Project } from "../disk/project.js";
import { type Replacements, replaceTogether, settle } from "../disk/write/together.js";
import { Failure, outsideRoot } from "../text/failure.js";
import { childOf, compareText, nameOf, relativeTo } from "../text/paths.js";
import { SNAPSHOT_NAME } from "./names.js";

export const HUB = ".ae_hub";
export const HUB_CONFIG = `${HUB}/hub.yaml`;
export const NEW_HUB_CONFIG = "version: 1\nremotes: {}\n";
const STAGE = "change.intentree-tmp";
const CANONICAL = `${HUB}/canonical`;

export function hasHub(project: Project): boolean {
  return project.isFolder(HUB);
}

export function requireHub(project: Project): void {
  if (project.leadsOutside(HUB)) throw outsideRoot(HUB);
  if (hasHub(project)) return;
  const hint = "Create it with aide_artifact, operation scan.";
  throw new Failure("no_hub", `This project has no ${HUB}/ folder.`, hint);
}

/** Runs a change that reads and writes several files of the hub, with every other such change kept waiting. */
export function changeHub<T>(project: Project, change: () => Promise<T>): Promise<T> {
  requireHub(project);
  return withHubLock(project, change);
}

/** As `changeHub`, for a hub that need not exist yet. `hub` is its folder, which in a remote may be the root. */
export function withHubLock<T>(project: Project, change: () => Promise<T>, hub = HUB): Promise<T> {
  return project.withLock(childOf(hub, nameOf(HUB_CONFIG)), async () => {
    settle(project, childOf(hub, STAGE));
    return change();
  });
}

/** Under that lock: changes all of the files or none, even if the process is killed. */
export function writeHub(project: Project, files: Replacements, hub = HUB): Promise<void> {
  return replaceTogether(project, childOf(hub, STAGE), files);
}

/** A pack's `meta.yaml` is written last, so a folder that a kill left half-made is no pack. */
export function isPack(project: Project, folder: string): boolean {
  return project.isFile(`${folder}/meta.yaml`) || project.leadsOutside(`${folder}/meta.yaml`);
}

export function conceptFolder(concept: string, snapshot?: number): string {
  return snapshot === undefined ? `${CANONICAL}/${concept}` : `${CANONICAL}/${concept}/v${snapshot}`;
}

export function artifactFolder(kind: ArtifactKind, name: string): string {
  return `${HUB}/artifacts/${kind}/${name}`;
}

/** The concepts that have a live pack, sorted. */
export function listConcepts(project: Project): string[] {
  return project.once("hub-concepts", () => conceptsIn(project, CANONICAL));
}

export function conceptsIn(project: Project, parent: string): string[] {
  return conceptFolders(project, parent)
    .filter((folder) => isPack(project, folder))
    .map((folder) => relativeTo(parent, folder))
    .sort(compareText);
}

export function listSnapshots(project: Project, concept: string): number[] {
  return project
    .listAll(conceptFolder(concept))
    .folders.filter((folder) => SNAPSHOT_NAME.test(nameOf(folder)) && isPack(project, folder))
    .map((folder) => Number(nameOf(folder).slice(1)))
    .sort((a, b) => a - b);
}

/** Each artifact's folder by its name, sorted. Of two with one name, local wins over external, and that over use. */
export function artifactFolders(project: Project): ReadonlyMap<string, string> {
  return project.once("hub-artifacts", () => {
    const folders = artifactKind.options
      .toReversed()
      .flatMap((kind) => project.listAll(`${HUB}/artifacts/${kind}`).folders)
      .filter((folder) => isPack(project, folder));
    const byName = new Map(folders.map((folder) => [nameOf(folder), folder]));
    return new Map([...byName].sort(([a], [b]) => compareText(a, b)));
  });
}

/** For a hint: the names that could have been meant. */
export function someOf(names: Iterable<string>): string {
  const all = [...names];
  return all.length > 12 ? `${all.slice(0, 12).join(", ")} and ${all.length - 12} more` : all.join(", ") || "none";
}

function conceptFolders(project: Project, parent: string): string[] {
  return project
    .listAll(parent)
    .folders.filter((folder) => !SNAPSHOT_NAME.test(nameOf(folder)) && !nameOf(folder).startsWith("."))
    .flatMap((folder) => [folder, ...conceptFolders(project, folder)]);
}
