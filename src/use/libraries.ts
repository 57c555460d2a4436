// Finds the AE Use files that a project can see, and says which of them win.
import { isTestSupport } from "../code/test-files.js";
import type { Project } from "../disk/project.js";
import { HUB, someOf } from "../hub/layout.js";
import { type Action, actionsIn, hubUseFolders, LIBRARY_ID, USE_FILE, useFile } from "../hub/use-files.js";
import { specPlaces } from "../project/spec-places.js";
import { Failure } from "../text/failure.js";
import { childOf, compareText, foldersDownTo, nameOf, parentOf } from "../text/paths.js";
import { excerpt } from "../text/phrases.js";
import { dependencies, folderName, libraryId, type Package, packageIn } from "./packages.js";

export const OWN_FOLDERS = ["ae_use", ".ae_use"];
const REGISTRIES = [...OWN_FOLDERS, "ae_use_registry"];

/** One folder of a library's files. */
export interface UseFolder {
  id: string;
  source: "hub" | "project" | "dependency";
  path: string;
  /** The package that ships it. */
  owner?: Package;
}

export interface Library {
  id: string;
  /** The one that wins comes first. */
  folders: [UseFolder, ...UseFolder[]];
  files: Map<Action, { path: string; folder: UseFolder }>;
  shadowed: string[];
}

/** The project's files, less what is there only as a test's input or was installed. */
export function ownFiles(project: Project): Promise<string[]> {
  const enter = (folder: string): boolean => nameOf(folder) !== "site-packages" && !isTestSupport(`${nameOf(folder)}/`);
  return project.once("use files", () => project.walk(".", enter));
}

/** Sorted by id. */
export function findLibraries(project: Project): Promise<Map<string, Library>> {
  return project.once("use libraries", async () => {
    const folders = [
      ...hubUseFolders(project, HUB).map((path): UseFolder => ({ id: nameOf(path), source: "hub", path })),
      ...(await projectFolders(project)),
      ...dependencies(project, await ownFiles(project)).flatMap((owner) => shippedBy(project, owner)),
    ];
    const libraries = new Map<string, Library>();
    const seen = new Set<string>();
    for (const folder of folders) {
      // A workspace's member is also a dependency of its neighbours.
      if (seen.has(folder.path)) continue;
      seen.add(folder.path);
      const known = libraries.get(folder.id);
      known?.folders.push(folder);
      const library: Library = known ?? { id: folder.id, folders: [folder], files: new Map(), shadowed: [] };
      libraries.set(folder.id, library);
      for (const action of actionsIn(project, folder.path)) {
        const path = useFile(folder.path, action);
        if (library.files.has(action)) library.shadowed.push(path);
        else library.files.set(action, { path, folder });
      }
    }
    return new Map([...libraries].sort(([a], [b]) => compareText(a, b)));
  });
}

/** By its id, or by its package's name where only one library has that. */
export async function requireLibrary(project: Project, wanted: string): Promise<Library> {
  const libraries = await findLibraries(project);
  const named = [...libraries.values()].filter(({ id }) => id === libraryId(id.split("_")[0] ?? "", wanted));
  const library = libraries.get(wanted) ?? (named.length === 1 ? named[0] : undefined);
  if (library) return library;
  const hint = `The libraries that have them: ${someOf(libraries.keys())}. \`intentree hub pull\` fetches others.`;
  throw new Failure("not_found", `There are no AE Use files for ${excerpt(wanted, 200)}.`, hint);
}

/** The packages' own folders, then those of registries. */
export async function projectFolders(project: Project): Promise<UseFolder[]> {
  const paths = (await ownFiles(project)).filter(
    (path) => USE_FILE.test(path) && !specPlaces(project).isExcluded(path),
  );
  const folders = [...new Set(paths.map(parentOf))].filter((path) => actionsIn(project, path).length > 0);
  const own = folders.filter((path) => OWN_FOLDERS.includes(nameOf(path)));
  const listed = folders.filter(
    (path) => REGISTRIES.includes(nameOf(parentOf(path))) && LIBRARY_ID.test(nameOf(path)) && !own.includes(path),
  );
  const rank = (path: string): string => path.replace(/\.ae_use$/, "ae_use.");
  return [...own.sort((a, b) => compareText(rank(a), rank(b))), ...listed].map((path) => folderAt(project, path));
}

/** A folder of the files, wherever it stands. Unless it is named by an id, the nearest package gives it one. */
export function folderAt(project: Project, path: string): UseFolder {
  const name = folderName(project, path);
  const isOwn = OWN_FOLDERS.includes(name);
  if (!isOwn && LIBRARY_ID.test(name) && !packageIn(project, path)) return { id: name, source: "project", path };
  const owner = foldersDownTo(path)
    .flatMap((folder) => packageIn(project, folder) ?? [])
    .at(-1);
  const id = owner?.id ?? libraryId("project", folderName(project, isOwn ? parentOf(path) : path));
  return { id, source: "project", path, owner };
}

function shippedBy(project: Project, owner: Package): UseFolder[] {
  return (owner.modules?.map((module) => childOf(owner.folder, module)) ?? [owner.folder])
    .flatMap((folder) => OWN_FOLDERS.map((name) => childOf(folder, name)))
    .filter((path) => actionsIn(project, path).length > 0)
    .map((path) => ({ id: owner.id, source: "dependency", path, owner }));
}
