import type { Project } from "../../disk/project.js";
import { expandGlobs } from "../../disk/walk/expand.js";
import { attempt } from "../../text/failure.js";
import { isWithin } from "../../text/paths.js";
import { loadTreeFile } from "../../tree/files.js";
import { classify } from "../../tree/formats/index.js";
import { deltasOf } from "../../tree/openspec-changes.js";
import type { TreeFile } from "../../tree/tree-file.js";
import { governedFiles } from "../drift/reviewed-state.js";
import { lockOf, specSubject } from "./subject.js";

/** The specs in some folders and globs that govern a file, or a file in a folder. Only a lock ties such a spec to code. */
export async function distantSpecs(project: Project, places: readonly string[], path: string): Promise<TreeFile[]> {
  const inside = places.filter((place) => typeof attempt(() => project.path(place)) === "string");
  const locked = (await expandGlobs(project, inside)).filter(
    (file) =>
      /\.(md|mdx|markdown)$/i.test(file) && hasLock(project, file) && classify(project, file)?.type === "intent",
  );

  const specs: TreeFile[] = [];
  for (const file of locked) {
    const spec = loadTreeFile(project, file);
    const subject = specSubject(project, spec);
    const governed = await governedFiles(project, subject, lockOf(project, subject));
    if (governed.some((each) => isWithin(each, path))) specs.push(spec);
  }
  return specs;
}

function hasLock(project: Project, spec: string): boolean {
  return project.isFile(`${spec}.lock`) || deltasOf(project, spec, "archived").some((delta) => delta.hasLock);
}
