// The packs and AE Use files that a remote offers, and one item's files on either side.

import type { Project } from "../disk/project.js";
import { isManifestName } from "../hub/artifact/ecosystems.js";
import { cellText, readCanonical } from "../hub/canonical/pack.js";
import { sizeLimit } from "../hub/hub-file.js";
import { conceptsIn, HUB, isPack } from "../hub/layout.js";
import { digest, type Hashes, ITEM_FILES, type ItemKind, isItemName } from "../hub/lock.js";
import { checkConcept, SNAPSHOT_NAME } from "../hub/names.js";
import { PACK_FILES } from "../hub/transfer.js";
import { actionsIn, hubUseFolders, LIBRARY_ID, registryFolders, USE_FILE } from "../hub/use-files.js";
import { attempt, Failure } from "../text/failure.js";
import { childOf, compareText, foldersDownTo, nameOf, parentOf } from "../text/paths.js";
import { excerpt } from "../text/phrases.js";
import { folderAt, projectFolders } from "../use/libraries.js";

export interface Item {
  kind: ItemKind;
  name: string;
}

interface Offered extends Item {
  /** Its folder in the remote. */
  path: string;
}

/** By file name. */
export type Files = Map<string, Buffer>;

export const isSame = (a: Item, b: Item): boolean => a.kind === b.kind && a.name === b.name;

/** The items that a person's flags name. */
export function namedItems({ libraryId, concept }: { libraryId?: string; concept?: string }): Item[] {
  if (libraryId !== undefined && !LIBRARY_ID.test(libraryId)) {
    const hint = "An id is the language and the name, in lower case and joined by _, such as python_requests.";
    throw new Failure("validation_error", `${JSON.stringify(excerpt(libraryId, 100))} is not a library's id.`, hint);
  }
  return [
    ...(concept === undefined ? [] : [{ kind: "canonical", name: checkConcept(concept) } as const]),
    ...(libraryId === undefined ? [] : [{ kind: "use", name: libraryId } as const]),
  ];
}

/** A remote may be a project, a hub, a registry, one library's folder or one pack. Of two with one name, the first wins. */
export async function offeredBy(store: Project): Promise<Offered[]> {
  const packs = [HUB, "."].flatMap((hub) =>
    conceptsIn(store, childOf(hub, "canonical")).map((name) => ({ name, path: childOf(hub, `canonical/${name}`) })),
  );
  const lone = isPack(store, ".") && attempt(() => readCanonical(store, ".", ""));
  if (lone && !(lone instanceof Failure)) packs.push({ name: cellText(lone.meta.concept), path: "." });
  const guides = [
    ...[HUB, "."].flatMap((hub) => hubUseFolders(store, hub)).map((path) => ({ id: nameOf(path), path })),
    ...(await projectFolders(store)),
  ];
  // Any folder may be named like an id, so the remote counts as a bare registry only if it is nothing else.
  if (guides.length === 0) {
    const folders = [...registryFolders(store, "."), ...(actionsIn(store, ".").length > 0 ? ["."] : [])];
    guides.push(...folders.map((path) => folderAt(store, path)));
  }
  const all = [
    ...packs.map((pack): Offered => ({ kind: "canonical", ...pack })),
    ...guides.map(({ id, path }): Offered => ({ kind: "use", name: id, path })),
  ].filter(({ kind, name, path }) => isItemName(kind, name) && !store.linkedTo(path));
  const byName = new Map(all.toReversed().map((item) => [`${item.kind} ${item.name}`, item]));
  return [...byName].sort(([a], [b]) => compareText(a, b)).map(([, item]) => item);
}

/** Where a remote has an item. The recorded folder comes first, since an import may have given it another name. */
export async function folderIn(store: Project, item: Item, recorded?: string): Promise<string | undefined> {
  const holds = (path: string): boolean =>
    !store.linkedTo(path) && (item.kind === "use" ? actionsIn(store, path).length > 0 : isPack(store, path));
  if (recorded !== undefined && holds(recorded)) return recorded;
  return (await store.once("offered", () => offeredBy(store))).find((each) => isSame(each, item))?.path;
}

/** Of a repository's paths, those that finding and reading its items can need. */
export function neededPaths(paths: string[]): string[] {
  const names = new Set([...ITEM_FILES.use, ...ITEM_FILES.canonical, ...PACK_FILES.artifact]);
  const guides = paths.filter((path) => USE_FILE.test(path)).map(parentOf);
  const items = new Set([...guides, ...paths.filter((path) => nameOf(path) === "meta.yaml").map(parentOf)]);
  const packages = new Set(guides.flatMap(foldersDownTo));
  const namesPackage = (name: string): boolean => isManifestName(name) || name.startsWith("settings.gradle");
  return paths.filter(
    (path) =>
      path === "hub.yaml" ||
      (names.has(nameOf(path)) && items.has(parentOf(path))) ||
      (namesPackage(nameOf(path)) && packages.has(parentOf(path))),
  );
}

/** An item's regular files. `irregular` names the links and folders that stand in the place of others. */
export function readItem(store: Project, kind: ItemKind, folder: string): { files: Files; irregular: string[] } {
  const { files: regular = [], links = [], folders = [] } = store.contents(folder) ?? {};
  const among = (paths: readonly string[]): string[] =>
    ITEM_FILES[kind].filter((name) => paths.includes(childOf(folder, name)));
  const read = (path: string): Buffer => store.readBytes(path, sizeLimit(path));
  return {
    files: new Map(among(regular).map((name) => [name, read(childOf(folder, name))])),
    irregular: among([...links, ...folders]),
  };
}

export function hashesOf(files: Files): Hashes {
  return Object.fromEntries([...files].map(([name, bytes]) => [name, digest(bytes)]));
}

/** The files of a pack's snapshots below a version that the other side lacks, by their path from the pack's folder. */
export function snapshotsToAdd(from: Project, folder: string, below: number, has: (name: string) => boolean): Files {
  const added: Files = new Map();
  for (const snapshot of from.listAll(folder).folders) {
    const name = nameOf(snapshot);
    if (!SNAPSHOT_NAME.test(name) || Number(name.slice(1)) >= below || has(name)) continue;
    const { files } = readItem(from, "canonical", snapshot);
    if (files.has("meta.yaml")) for (const [file, bytes] of files) added.set(`${name}/${file}`, bytes);
  }
  return added;
}
