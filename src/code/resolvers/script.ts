import { isBuiltin } from "node:module";
import type { Project } from "../../disk/project.js";
import { childOf, joinPath, nameOf, parentOf } from "../../text/paths.js";
import { languageOf } from "../languages.js";
import { isTestFile } from "../test-files.js";
import { filesBelow, found, nearestWith, type Resolver, type Target, table } from "./resolver.js";
import { entryPaths, mappedTargets, sourcesOf } from "./script/entries.js";
import { matchStar, moduleFiles } from "./script/files.js";
import { compilerPaths } from "./script/tsconfig.js";
import { isInstalledPath, isThirdParty, localPackages, manifestIn, splitSpecifier } from "./script/workspaces.js";

const ELSEWHERE = /^(?:node|bun|npm|jsr|https?|data|cloudflare):|^bun$/;

export const resolveScripts: Resolver = async (project, path, imports) => {
  const folder = parentOf(path);
  const targets: Target[] = [];
  const implicit = [...(await compilerPaths(project, folder)).files];
  for (const { specifier, kind } of imports) {
    const target = await resolveSpecifier(project, folder, specifier);
    targets.push(target);
    if (kind === "mock") implicit.push(...manualMocks(project, folder, specifier, target));
  }
  return { targets, implicit };
};

/** What a specifier means in the files of a folder. */
export function resolveSpecifier(project: Project, folder: string, given: string): Promise<Target> | Target {
  // Bundlers take `?raw` and the like.
  const specifier = given.replace(/\?.*$/s, "");
  if (/^\.\.?(?:\/|$)/.test(specifier))
    return resolvePath(project, joinPath(folder, specifier), /(?:^|\/)\.{0,2}$/.test(specifier));
  if (ELSEWHERE.test(specifier)) return "external";
  return project.once(`code:bare:${folder}:${specifier}`, () => resolveBare(project, folder, specifier, true));
}

function resolvePath(project: Project, path: string, folderOnly = false): Promise<Target> | Target {
  if (isInstalledPath(path)) return "external";
  const files = moduleFiles(project, path, { folderOnly });
  const isFolder = files.every((file) => parentOf(file) === path);
  if (isFolder && project.isFile(childOf(path, "package.json"))) {
    return packageFiles(project, path, entryPaths(project, path, ".")).then((entries) => found([...entries, ...files]));
  }
  if (files.length > 0 && !/(?:^|\/)(?:dist|build|out|lib)\//.test(path)) return files;
  const owner = nearestWith(project, parentOf(path), "package.json");
  const isBuilt = files.length === 0 || files.some((file) => project.isIgnored(file));
  return found(isBuilt && owner ? [...sourcesOf(project, owner, path), ...files] : files);
}

async function resolveBare(project: Project, folder: string, specifier: string, mapsImports: boolean): Promise<Target> {
  const { aliases, baseUrls } = await compilerPaths(project, folder);
  const aliased = aliases.flatMap(({ pattern, targets }) => {
    const star = matchStar(pattern, specifier);
    return star === undefined ? [] : targets.map((target) => target.replace("*", () => star));
  });
  const targets: Target[] = [];
  for (const path of [...aliased, ...baseUrls.map((base) => joinPath(base, specifier))]) {
    if (!isInstalledPath(path)) targets.push(await resolvePath(project, path));
  }

  const scope = nearestWith(project, folder, "package.json");
  if (specifier.startsWith("#") && scope && mapsImports) {
    for (const target of mappedTargets(table(manifestIn(project, scope).imports), specifier)) {
      if (target.startsWith(".")) targets.push(found(await packageFiles(project, scope, [joinPath(scope, target)])));
      else targets.push(await resolveBare(project, scope, target, false));
    }
  }
  const { name, subpath } = splitSpecifier(specifier);
  const isName = /^(?:@[\w.~-]+\/)?\w[\w.~-]*$/.test(name);
  const locals = isName ? await localPackages(project, folder, name) : [];
  for (const local of locals) targets.push(await packageFiles(project, local, entryPaths(project, local, subpath)));

  const files = new Set(targets.flatMap((target) => (target === "external" ? [] : (target ?? []))));
  if (files.size > 0) return [...files];
  const isKnown =
    isBuiltin(specifier) || targets.includes("external") || (isName && isThirdParty(project, folder, name));
  return isKnown && locals.length === 0 ? "external" : undefined;
}

/** A local package's entry points, with their sources. Where those cannot be told, all of its code. */
async function packageFiles(project: Project, folder: string, paths: string[]): Promise<string[]> {
  const files = paths.flatMap((path) => [...sourcesOf(project, folder, path), ...moduleFiles(project, path)]);
  const hasSource = files.some((file) => !project.isIgnored(file) && !/\.d\.[cm]?ts$/.test(file));
  const rest = hasSource
    ? []
    : (await filesBelow(project, folder)).filter((file) => languageOf(file) && !isTestFile(file));
  const all = [...files, ...rest].filter((file) => !isInstalledPath(file));
  const manifest = childOf(folder, "package.json");
  return [...new Set(all.length > 0 && project.isFile(manifest) ? [...all, manifest] : all)];
}

/** The files in `__mocks__` that a test runner puts in a mocked module's place. */
function manualMocks(project: Project, folder: string, specifier: string, target: Target): string[] {
  const paths =
    target === "external"
      ? [joinPath(nearestWith(project, folder, "package.json") ?? ".", "__mocks__", specifier.replace("node:", ""))]
      : (target ?? []).map((file) => joinPath(parentOf(file), "__mocks__", nameOf(file).replace(/\.\w+$/, "")));
  return paths.flatMap((path) => moduleFiles(project, path));
}
