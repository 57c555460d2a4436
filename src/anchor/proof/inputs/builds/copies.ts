import type { Project } from "../../../../disk/project.js";
import { realPath } from "../file-sets.js";
import { bytesPrint } from "../prints.js";
import { copiesInNodeModules } from "../toolchains/node.js";
import { copiesInEnvironments } from "../toolchains/python.js";

export function doubtOfCopy(project: Project, copy: string, original: string): string | undefined {
  if (bytesPrint(project, copy) === bytesPrint(project, original)) return undefined;
  return `${copy} is an installed copy of ${original}, and differs from it. Install the package again, or as a link.`;
}

/** The installed copies that a test run in one of `folders` might load in place of a file. */
export function copiesOf(project: Project, path: string, folders: readonly string[]): string[] {
  const places = [...copiesInEnvironments(project, path), ...copiesInNodeModules(project, path, folders)];
  return places.filter((copy) => project.isFile(copy) && realPath(project, copy) !== path);
}
