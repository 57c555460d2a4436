import type { Project } from "../../../disk/project.js";
import { expandGlobs } from "../../../disk/walk/expand.js";
import { attempt, Failure } from "../../../text/failure.js";
import { Groups } from "../../../text/groups.js";
import { childOf, foldersDownTo, joinPath, parentOf } from "../../../text/paths.js";
import { parseYaml } from "../../../text/yaml.js";
import { strings, table, textOf } from "../resolver.js";
import { readJson } from "./files.js";

const DEPENDENCY_FIELDS = ["dependencies", "devDependencies", "peerDependencies", "optionalDependencies"];
const LOCAL_VERSION = /^(?:workspace:|file:|link:|portal:|\.{0,2}\/)/;

export function isInstalledPath(path: string): boolean {
  return /(?:^|\/)node_modules(?:\/|$)/.test(path);
}

/** `@a/b/c` as the package `@a/b` and the subpath `./c`. */
export function splitSpecifier(specifier: string): { name: string; subpath: string } {
  const name = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
  return { name, subpath: `.${specifier.slice(name.length)}` };
}

export function manifestIn(project: Project, folder: string): Record<string, unknown> {
  return readJson(project, childOf(folder, "package.json"));
}

function declaredVersions(project: Project, folder: string, name: string): string[] {
  const manifest = manifestIn(project, folder);
  return DEPENDENCY_FIELDS.flatMap((field) => strings(table(manifest[field])[name]));
}

/** Whether a folder's manifest takes a package from the project, and not from a registry. */
export function declaresLocal(project: Project, folder: string, name: string): boolean {
  return declaredVersions(project, folder, name).some((version) => LOCAL_VERSION.test(version));
}

/** The project's folders that a package name may stand for, as seen from a folder. */
export async function localPackages(project: Project, from: string, name: string): Promise<string[]> {
  const folders = new Set<string>();
  for (const above of foldersDownTo(from)) {
    for (const folder of await packagesKnownAt(project, above, name)) folders.add(folder);
  }
  return [...folders];
}

function packagesKnownAt(project: Project, folder: string, name: string): Promise<string[]> | string[] {
  if (!["package.json", "pnpm-workspace.yaml", "node_modules"].some((own) => project.stat(childOf(folder, own))))
    return [];
  return project.once(`code:local:${folder}:${name}`, async () => {
    const linked = declaredVersions(project, folder, name)
      .filter((version) => LOCAL_VERSION.test(version))
      .map((version) => joinPath(folder, version.replace(/^\w+:/, "")));
    const installed = joinPath(folder, "node_modules", name);
    const real = project.isFolder(installed) ? attempt(() => project.path(installed)) : installed;
    return [
      ...(manifestIn(project, folder).name === name ? [folder] : []),
      ...((await workspaceMembers(project, folder)).get(name) ?? []),
      ...linked,
      ...(real instanceof Failure ? [] : [real]),
    ].filter((candidate) => !isInstalledPath(candidate) && project.isFolder(candidate));
  });
}

/** Whether the name is that of a dependency from a registry, declared or installed at or above a folder. */
export function isThirdParty(project: Project, from: string, name: string): boolean {
  const types = `@types/${name.replace(/^@/, "").replace("/", "__")}`;
  const above = foldersDownTo(from);
  const versions = above.flatMap((folder) => [name, types].flatMap((each) => declaredVersions(project, folder, each)));
  if (versions.length > 0)
    return versions.every((version) => !LOCAL_VERSION.test(version) || /\.t(?:ar\.)?gz$/.test(version));
  return above.some((folder) => {
    const installed = childOf(folder, `node_modules/${name}`);
    return project.isFolder(installed) || project.leadsOutside(installed);
  });
}

function workspaceMembers(project: Project, folder: string): Promise<Map<string, string[]>> {
  return project.once(`code:workspace:${folder}`, async () => {
    const { workspaces } = manifestIn(project, folder);
    const pnpmFile = childOf(folder, "pnpm-workspace.yaml");
    const pnpm = attempt(() => parseYaml(textOf(project, pnpmFile), pnpmFile).value);
    const lists = [workspaces, table(workspaces).packages, table(pnpm).packages];
    const patterns = [...lists, readJson(project, childOf(folder, "lerna.json")).packages]
      .flatMap(strings)
      .filter((pattern) => !pattern.startsWith("!"))
      .map((pattern) => joinPath(folder, pattern, "package.json"))
      .filter((pattern) => !(attempt(() => project.path(pattern)) instanceof Failure));
    const members = new Groups<string, string>();
    for (const file of await expandGlobs(project, patterns)) {
      const [name] = strings(readJson(project, file).name);
      if (name) members.add(name, parentOf(file));
    }
    return members;
  });
}
