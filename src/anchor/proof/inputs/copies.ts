// An installed copy of one of the project's own packages stands for it only while the two are the same.
import { packageDirOf } from "../../../code/manifests.js";
import { localPackages, manifestIn, splitSpecifier } from "../../../code/resolvers/script/workspaces.js";
import type { Project } from "../../../disk/project.js";
import { childOf, foldersDownTo, joinPath, parentOf, relativeTo } from "../../../text/paths.js";
import { realPath } from "./file-sets.js";
import { bytesPrint } from "./prints.js";

/** The project's file of which a file in node_modules is a copy. */
export async function originalOf(project: Project, copy: string, user: string): Promise<string | undefined> {
  const { name, subpath } = splitSpecifier(copy.slice(copy.lastIndexOf("node_modules/") + "node_modules/".length));
  const [folder] = await localPackages(project, parentOf(user), name);
  return folder === undefined ? undefined : joinPath(folder, subpath);
}

export function doubtOfCopy(project: Project, copy: string, original: string): string | undefined {
  if (bytesPrint(project, copy) === bytesPrint(project, original)) return undefined;
  return `${copy} is an installed copy of ${original}, and differs from it. Install the package again, or as a link.`;
}

/** The installed copies that a test run in one of `folders` might load in place of a file. */
export function copiesOf(project: Project, path: string, folders: readonly string[]): string[] {
  const places = path.endsWith(".py") ? inEnvironments(project, path) : inNodeModules(project, path, folders);
  return places.filter((copy) => project.isFile(copy) && realPath(project, copy) !== path);
}

function inNodeModules(project: Project, path: string, folders: readonly string[]): string[] {
  const top = packageDirOf(project, path);
  const { name } = manifestIn(project, top);
  // A package's own tests reach it by path, and a copy of the root is some other package's dependency.
  if (top === "." || typeof name !== "string") return [];
  const others = folders.filter((folder) => folder !== top);
  return others.map((folder) => joinPath(folder, "node_modules", name, relativeTo(top, path)));
}

function inEnvironments(project: Project, path: string): string[] {
  const above = foldersDownTo(parentOf(path));
  const outermost = above.find((folder) => folder !== "." && project.isFile(childOf(folder, "__init__.py")));
  const name = relativeTo(parentOf(outermost ?? path), path);
  // Only code in a src folder is out of reach from where the tests run, so that a copy is found first.
  if (!/(^|\/)src$/.test(parentOf(outermost ?? path))) return [];
  return above.flatMap((folder) => sitePackagesIn(project, folder)).map((site) => childOf(site, name));
}

function sitePackagesIn(project: Project, folder: string): string[] {
  return project.once(`inputs:site-packages:${folder}`, () =>
    project
      .listAll(folder)
      .folders.filter((child) => project.isFile(childOf(child, "pyvenv.cfg")))
      .flatMap((home) => [childOf(home, "Lib"), ...project.listAll(childOf(home, "lib")).folders])
      .map((lib) => childOf(lib, "site-packages")),
  );
}
