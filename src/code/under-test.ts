// What a test file is about: the code that it takes names from, and not all that this code needs in turn.

import type { Project } from "../disk/project.js";
import { factsIfReadable } from "./facts.js";
import { importsOf } from "./imports.js";
import { languageOf } from "./languages.js";
import { moduleSystemOf, type Tracer } from "./module-system.js";
import { filesBehind, filesDeclaring } from "./re-exports.js";
import { holdsOwnTests, isHelper } from "./test-files.js";
import { type Usage, usageOf } from "./usage.js";

/**
 * The files that a test file imports, itself or through helpers, each name traced to the file that declares it. Given
 * the lines on which some of its tests start, it leaves out what only the others use.
 */
export async function codeUnderTest(project: Project, file: string, tests?: readonly number[]): Promise<string[]> {
  const code = new Set(holdsOwnTests(file) ? [file] : []);
  const testing = new Set([file]);
  for (const path of testing) {
    const lines = path === file ? tests : undefined;
    for (const used of await project.once(`code:used:${path}:${lines}`, () => filesUsedBy(project, path, lines)))
      (isHelper(used) ? testing : code).add(used);
    await project.tick("Following imports", testing.size);
  }
  return [...code];
}

async function filesUsedBy(project: Project, path: string, tests?: readonly number[]): Promise<string[]> {
  const { imports, implicit } = await importsOf(project, path);
  const facts = await factsIfReadable(project, path);
  const usage = await usageOf(project, path, tests);
  const language = languageOf(path);
  const modules = moduleSystemOf(path);
  const tracer: Tracer = {
    declaring: (module, name) => filesDeclaring(project, module, name, usage.names),
    behind: (module) => filesBehind(project, module, usage.names),
    through: (module, names) => throughExports(project, module, names, usage),
  };
  const usedAmong = async (files: string[]): Promise<string[]> =>
    declaring(project, language?.importStyle?.transitive ? await reachedFrom(project, files) : files, usage);

  const files = [await usedAmong(implicit)];
  for (const [at, { files: loaded, specifier, line }] of imports.entries()) {
    const { kind, names } = facts?.imports[at] ?? {};
    if (loaded.length === 0) continue;
    if (!language || kind === "file" || kind === "glob") files.push(usage.reaches(line) ? loaded : []);
    else if (modules) files.push(await modules.filesTaken({ specifier, line, names }, loaded, usage, tracer));
    else files.push(await usedAmong(loaded));
  }
  return files.flat();
}

/** A module that only passes the names on is left out, or each new export of a library would concern all its specs. */
async function throughExports(
  project: Project,
  file: string,
  names: readonly string[],
  usage: Usage,
): Promise<string[]> {
  const files: string[] = [];
  for (const name of new Set(names)) {
    let found = await filesDeclaring(project, file, name, usage.names);
    // The default import of CommonJS is the whole module.
    if (name === "*" || (name === "default" && found.length === 0))
      found = [...(await filesBehind(project, file, usage.names)), ...(await declaring(project, [file], usage))];
    files.push(...(found.length > 0 ? found : [file]));
  }
  return files;
}

/** Those of some files that declare a name which the test uses. */
async function declaring(project: Project, files: readonly string[], { names }: Usage): Promise<string[]> {
  const found: string[] = [];
  for (const file of files) {
    const symbols = Object.keys((await factsIfReadable(project, file))?.symbols ?? {});
    const isLoose = languageOf(file)?.importStyle?.looseMethods;
    const partsOf = (symbol: string): string[] => symbol.split(".").slice(isLoose ? -1 : 0);
    if (symbols.some((symbol) => partsOf(symbol).every((part) => names.has(part)))) found.push(file);
  }
  return found;
}

function reachedFrom(project: Project, files: readonly string[]): Promise<string[]> {
  return project.once(`code:reached:${files.join("\n")}`, async () => {
    const reached = new Set(files);
    for (const file of reached) {
      for (const each of (await importsOf(project, file)).imports) for (const next of each.files) reached.add(next);
      await project.tick("Following imports", reached.size);
    }
    return [...reached];
  });
}
