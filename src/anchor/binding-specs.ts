import type { Project } from "../project/project.js";
import { formats } from "../tree/formats/index.js";
import { specsBinding } from "../tree/modules.js";
import type { TreeFile } from "../tree/tree-file.js";

/** Every spec whose promises bind a path: those above it, then those of other tools that govern it from afar. */
export async function specsGoverning(project: Project, path: string): Promise<TreeFile[]> {
  const specs = specsBinding(project, path);
  const homes = formats.flatMap((format) => format.homes).filter((home) => project.isFolder(home));
  // Most projects have no such specs, and the file-read hook should not load the code reader for nothing.
  if (homes.length === 0) return specs;
  const { distantSpecs } = await import("./distant-specs.js");
  const distant = await distantSpecs(project, homes, path);
  return [...specs, ...distant.filter((spec) => !specs.some((known) => known.path === spec.path))];
}
