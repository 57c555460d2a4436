import { isWithin } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { loadTreeFile } from "../tree/files.js";
import { classify } from "../tree/formats/index.js";
import type { TreeFile } from "../tree/tree-file.js";
import { governedFiles } from "./reviewed-state.js";
import { lockOf, specSubject } from "./subject.js";

/** The specs in `homes` that govern a file, or a file in a folder. Only a lock ties such a spec to code. */
export async function distantSpecs(project: Project, homes: readonly string[], path: string): Promise<TreeFile[]> {
  const locked: string[] = [];
  // Every home is listed before any test is read: a call that has seen many paths uses the stored cache from the start.
  for (const home of homes)
    for (const file of await project.walk(home))
      if (classify(file)?.type === "intent" && project.isFile(`${file}.lock`)) locked.push(file);

  const specs: TreeFile[] = [];
  for (const file of locked) {
    const spec = loadTreeFile(project, file);
    const subject = specSubject(project, spec);
    const governed = await governedFiles(project, subject, lockOf(project, subject));
    if (governed.some((each) => isWithin(each, path))) specs.push(spec);
  }
  return specs;
}
