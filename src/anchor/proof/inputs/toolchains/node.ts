// What package.json, node_modules, Mocha and Jest say of the files that a test may use.
import { factsIfReadable, isSource } from "../../../../code/facts.js";
import { languageOf } from "../../../../code/languages.js";
import { packageDirOf } from "../../../../code/manifests.js";
import { filesBelow, strings, table, textOf } from "../../../../code/resolvers/resolver.js";
import {
  declaresLocal,
  isInstalledPath,
  localPackages,
  manifestIn,
  splitSpecifier,
} from "../../../../code/resolvers/script/workspaces.js";
import type { Project } from "../../../../disk/project.js";
import { servesEveryTest } from "../../../../runners/mocha.js";
import { decodeText } from "../../../../text/encoding.js";
import { attempt } from "../../../../text/failure.js";
import { Groups } from "../../../../text/groups.js";
import { childOf, foldersDownTo, joinPath, nameOf, parentOf, relativeTo } from "../../../../text/paths.js";

/** The fields of a package.json that say what the package offers, and not how it is tested. */
const OFFERED = /^(main|module|browser|types|typings|typesVersions|source|bin|exports|imports|files|scripts|name)$/;

const isScript = (path: string): boolean => languageOf(path)?.family === "script";

/** Mocha loads every file in its folder of tests, so one that holds no test may set up the others. */
export async function helpersBeside(project: Project, test: string): Promise<string[]> {
  if (!isScript(test) || !/^(tests?|spec)$/.test(nameOf(parentOf(test)))) return [];
  const helpers: string[] = [];
  for (const path of project.list(parentOf(test)).files.filter(isScript)) {
    if (!(await factsIfReadable(project, path))?.tests.length) helpers.push(path);
  }
  return helpers;
}

/** The scripts in a folder that would act on every test of a Mocha run. */
export function filesWithRootHooks(project: Project, folder: string): string[] {
  const hasHooks = (path: string): boolean =>
    attempt(() => project.derive("root-hooks", path, (bytes) => servesEveryTest(decodeText(bytes, path)))) !== false;
  return project.list(folder).files.filter((path) => isScript(path) && hasHooks(path));
}

/** Jest puts any of these in the place of a package that has its name, whichever folder it lies in. */
export async function mockFilesBelow(project: Project, top: string): Promise<string[]> {
  return (await filesBelow(project, top)).filter((path) => /(^|\/)__mocks__\//.test(path));
}

/** The project's own packages that a package says it depends on. A computed import can reach any of them. */
export async function localDependencies(project: Project, folder: string): Promise<string[]> {
  if (!project.isFile(childOf(folder, "package.json"))) return [];
  const fields = Object.entries(manifestIn(project, folder)).filter(([field]) => /ependencies$/.test(field));
  const found: string[] = [];
  for (const name of fields.flatMap(([, names]) => Object.keys(table(names)))) {
    found.push(...(await localPackages(project, folder, name)));
  }
  return found;
}

/** The programs that a package offers. */
export function programsOf(project: Project, folder: string): string[] {
  const { bin } = manifestIn(project, folder);
  const paths = strings(typeof bin === "string" ? bin : Object.values(table(bin)));
  return paths.map((path) => joinPath(folder, path)).filter((path) => project.isFile(path));
}

/** All that a package.json says of its tests, as text in which to look for paths. */
export function testSettingsOf(project: Project, folder: string): string {
  const fields = Object.entries(manifestIn(project, folder)).filter(([field]) => !OFFERED.test(field));
  return [JSON.stringify(fields), ...scriptsFrom(project, folder, /^test/)].join(" ");
}

/** The steps of a package's build that run a script. A bundler's entry point is no part of the bundler. */
export function buildStepsOf(project: Project, folder: string): string {
  const scripts = scriptsFrom(project, folder, /^(build|compile|bundle|pretest)$/);
  const run = scripts.flatMap((script) => script.match(/\b(?:node|tsx|ts-node|bun|bash|sh) [^&|;]*/g) ?? []);
  const made = textOf(project, childOf(folder, "Makefile"));
  return [...run, ...(made.match(/\bnode \S+/g) ?? [])].join(" ");
}

/** The text of the scripts whose names fit, and of those that they run in turn. */
function scriptsFrom(project: Project, folder: string, first: RegExp): string[] {
  const scripts = new Map(Object.entries(table(manifestIn(project, folder).scripts)));
  const reached = new Set([...scripts.keys()].filter((name) => first.test(name)));
  for (const name of reached) {
    const words = strings(scripts.get(name)).flatMap((script) => script.split(/[^\w:.-]+/));
    for (const next of [`pre${name}`, `post${name}`, ...words]) if (scripts.has(next)) reached.add(next);
  }
  return [...reached].flatMap((name) => strings(scripts.get(name)));
}

/**
 * Those of the files that a test used which are installed copies of the project's own, each with its original. A
 * published release of the project that only other people's packages ask for is no copy.
 */
export async function originalsAmong(
  project: Project,
  test: string,
  used: readonly string[],
): Promise<Map<string, string>> {
  const waiting = new Groups<string, string>();
  for (const path of used.filter(isInstalledPath)) waiting.add(installedPackageOf(path).folder, path);
  const originals = new Map<string, string>();
  // A copy may ask for another in turn, and so joins the users.
  const users = new Set([test, ...used.filter((path) => !isInstalledPath(path))]);
  for (const user of users) {
    for (const [folder, copies] of waiting) {
      const { name } = installedPackageOf(folder);
      const [home] = await localPackages(project, parentOf(test), name);
      if (home === undefined || !(await asksFor(project, user, name, folder))) continue;
      waiting.delete(folder);
      for (const copy of copies) {
        originals.set(copy, joinPath(home, relativeTo(folder, copy)));
        users.add(copy);
      }
    }
  }
  return originals;
}

function installedPackageOf(path: string): { name: string; folder: string } {
  const start = path.lastIndexOf("node_modules/") + "node_modules/".length;
  const { name } = splitSpecifier(path.slice(start));
  return { name, folder: path.slice(0, start) + name };
}

/** Whether a file imports a package, or its manifests install it from the project, and its name leads to that folder. */
async function asksFor(project: Project, user: string, name: string, installed: string): Promise<boolean> {
  const above = foldersDownTo(parentOf(user));
  const nearest = above.map((folder) => joinPath(folder, "node_modules", name)).findLast((each) => project.stat(each));
  if (nearest !== undefined && (project.linkedTo(nearest) ?? nearest) !== installed) return false;
  if (above.some((folder) => declaresLocal(project, folder, name))) return true;
  const own = manifestIn(project, packageDirOf(project, user));
  // With `exports`, a package's own name leads to itself.
  if (own.name === name && own.exports !== undefined) return false;
  const imports = (isSource(user) && (await factsIfReadable(project, user))?.imports) || [];
  return imports.some(({ specifier }) => splitSpecifier(specifier).name === name);
}

/** Where a copy of a file could be installed for tests that run in one of `folders`. */
export function copiesInNodeModules(project: Project, path: string, folders: readonly string[]): string[] {
  const top = packageDirOf(project, path);
  const { name } = manifestIn(project, top);
  // A package's own tests reach it by path, and a copy of the root is some other package's dependency.
  if (top === "." || typeof name !== "string") return [];
  const others = folders.filter((folder) => folder !== top);
  return others.map((folder) => joinPath(folder, "node_modules", name, relativeTo(top, path)));
}
