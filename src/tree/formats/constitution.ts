// Spec Kit's constitution, whose principles bind a whole project.

import type { Project } from "../../disk/project.js";
import { childOf } from "../../text/paths.js";

const PLACE = /^(?:(.+)\/)?\.specify\/memory\/constitution\.md$/;
/** Before Spec Kit had a folder of its own, its memory stood in the root, beside its templates. */
const OLD_PLACE = "memory/constitution.md";

/** Where the constitution of the project in a folder would be. */
export function constitutionPath(project: Project, folder: string): string | undefined {
  if (project.isFolder(childOf(folder, ".specify"))) return childOf(folder, ".specify/memory/constitution.md");
  return folder === "." && project.isFile("templates/spec-template.md") ? OLD_PLACE : undefined;
}

/** The folder that a path binds, if it is a constitution. */
export function constitutedFolder(project: Project, path: string): string | undefined {
  if (path === OLD_PLACE) return constitutionPath(project, ".") === path ? "." : undefined;
  const found = PLACE.exec(path);
  return found ? (found[1] ?? ".") : undefined;
}
