// What a file may use besides its imports, where no one has watched it run.
import { isBuiltin } from "node:module";
import { type FileFacts, factsIfReadable, isSource } from "../../../code/facts.js";
import { importsOf } from "../../../code/imports.js";
import { languageOf } from "../../../code/languages.js";
import { packageDirOf } from "../../../code/manifests.js";
import { strings, table, textOf } from "../../../code/resolvers/resolver.js";
import { localPackages, manifestIn } from "../../../code/resolvers/script/workspaces.js";
import { isTestFile, isTestSupport } from "../../../code/test-files.js";
import type { Project } from "../../../disk/project.js";
import { childOf, foldersDownTo, isWithin, joinPath, nameOf, parentOf, relativeTo } from "../../../text/paths.js";
import { keyOf } from "./key.js";
import { isToolOutput } from "./quiet.js";

/** The files and folders whose paths a source file quotes, from its own folder or any above it. */
export function quotedInputs(project: Project, path: string, { quoted }: FileFacts): string[] {
  if (!quoted) return [];
  const bases = foldersDownTo(parentOf(path));
  const targets = new Set(quoted.flatMap((word) => bases.map((base) => joinPath(base, word))));
  return [...targets].flatMap((target) => {
    if (!project.stat(target) || target === path || isToolOutput(project, target)) return [];
    if (project.isFolder(target)) return isWithin(path, target) ? [] : [keyOf("folder", target)];
    // It may be read as text, comments and all, or be run.
    return isSource(target) ? [keyOf("read", target), keyOf("code", target)] : [keyOf("read", target)];
  });
}

/** Mocha loads every file in its folder of tests, so one that holds no test may set up the others. */
export async function helpersBeside(project: Project, test: string): Promise<string[]> {
  const isScript = (path: string): boolean => languageOf(path)?.family === "script";
  if (!isScript(test) || !/^(tests?|spec)$/.test(nameOf(parentOf(test)))) return [];
  const helpers: string[] = [];
  for (const path of project.list(parentOf(test)).files.filter(isScript)) {
    if (!(await factsIfReadable(project, path))?.tests.length) helpers.push(path);
  }
  return helpers;
}

/**
 * Whether a test may start the package's program through someone else's library, which no import of its own would show.
 * That is the only use of a test that imports none of the code, and Cargo builds the programs for every integration test.
 */
export async function mayStartProgram(project: Project, test: string): Promise<boolean> {
  const top = packageDirOf(project, test);
  if (test.endsWith(".rs") && isWithin(test, childOf(top, "tests"))) {
    const hasProgram = ["src/main.rs", "src/bin"].some((path) => project.stat(joinPath(top, path)));
    if (hasProgram || textOf(project, childOf(top, "Cargo.toml")).includes("[[bin]]")) return true;
  }
  const reached = new Set([test]);
  let usesLibrary = false;
  for (const path of reached) {
    const isCode = isSource(path) && !isTestFile(path) && !isTestSupport(relativeTo(top, path));
    if (isCode) return false;
    const { imports, implicit } = await importsOf(project, path);
    usesLibrary ||= imports.some(({ external, specifier }) => external && !isBuiltin(specifier));
    for (const file of [...imports.flatMap(({ files }) => files), ...implicit]) reached.add(file);
  }
  return usesLibrary;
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
