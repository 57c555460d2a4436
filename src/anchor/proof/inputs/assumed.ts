// What a file may use besides its imports, where no one has watched it run.

import { isBuiltin } from "node:module";
import type { InputKey } from "../../../../schemas/results.js";
import { type FileFacts, isSource } from "../../../code/facts.js";
import { importsOf } from "../../../code/imports.js";
import { packageDirOf } from "../../../code/manifests.js";
import { isTestFile, isTestSupport } from "../../../code/test-files.js";
import type { Project } from "../../../disk/project.js";
import { foldersDownTo, isWithin, joinPath, parentOf, relativeTo } from "../../../text/paths.js";
import { keyOf } from "./key.js";
import { isToolOutput } from "./quiet.js";
import { isGivenPrograms } from "./toolchains/cargo.js";

/** The files and folders whose paths a source file quotes, from its own folder or any above it. */
export function quotedInputs(project: Project, path: string, { quoted }: FileFacts): InputKey[] {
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

/**
 * Whether a test may start the package's program through someone else's library, which no import of its own would show.
 * That is the only use of a test that imports none of the code.
 */
export async function mayStartProgram(project: Project, test: string): Promise<boolean> {
  if (isGivenPrograms(project, test)) return true;
  const top = packageDirOf(project, test);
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
