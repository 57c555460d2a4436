import type { Project } from "../../disk/project.js";
import { specPlaces } from "../../project/spec-places.js";
import { childOf, foldersDownTo } from "../../text/paths.js";
import { formats } from "../../tree/formats/index.js";
import { moduleOf, specsBinding } from "../../tree/modules.js";
import type { TreeFile } from "../../tree/tree-file.js";

/** Every spec whose promises bind a path: those above it, then those in Markdown that govern it from afar. */
export async function specsGoverning(project: Project, path: string): Promise<TreeFile[]> {
  const specs = specsBinding(project, path);
  // A member of a monorepo has homes of its own, for its own code.
  const homes = foldersDownTo(moduleOf(project, path))
    .flatMap((folder) => formats.flatMap((format) => format.homes.map((home) => childOf(folder, home))))
    .filter((home) => project.isFolder(home));
  const places = [...homes, ...specPlaces(project).globs];
  // Most projects have no such specs, and the file-read hook should not load the code reader for nothing.
  if (places.length === 0) return specs;
  const { distantSpecs } = await import("./distant-specs.js");
  const distant = await distantSpecs(project, places, path);
  return [...specs, ...distant.filter((spec) => !specs.some((known) => known.path === spec.path))];
}
