import { parseTestRef } from "../anchor/promises/bindings.js";
import { languageOf } from "../code/languages.js";
import { isHelper } from "../code/test-files.js";
import type { Project } from "../disk/project.js";
import { changedPaths } from "../git/git.js";
import { projectStatus } from "./status.js";

/**
 * Whether all that changed since `base` is edits to code under test, which can weaken no promise. That is the commonest
 * change, and the promise diff would read every spec twice to say so.
 */
export async function changesOnlyCode(project: Project, base: string): Promise<boolean> {
  const changes = await changedPaths(project, base);
  if (!changes.every(({ path, change }) => change === "modified" && languageOf(path) && !isHelper(path))) return false;
  const { specs, packs } = await projectStatus(project);
  const paths = new Set(changes.map(({ path }) => path));
  const tests = [...specs, ...packs].flatMap(({ assessment }) => assessment.promises.flatMap(({ tests }) => tests));
  const files = [...new Set(tests.map((test) => parseTestRef(test).file))];
  return !files.some((file) => paths.has(file) || paths.has(project.linkedTo(file) ?? file));
}
