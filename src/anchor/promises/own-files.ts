import type { Project } from "../../disk/project.js";
import { specPlaces } from "../../project/spec-places.js";
import { classify } from "../../tree/formats/index.js";
import { placeOf } from "../../tree/formats/openspec-paths.js";

/** Whether a path is intentree's own: a spec or work file, a lock, or anything in `.aide/` or the hub. */
export function isOwnFile(project: Project, path: string): boolean {
  if (/^(\.aide|\.aide-local|\.aide-session|\.ae_hub)\//.test(path)) return true;
  if (/\/(\.aide|\.aide-local|\.aide-session|\.ae_hub)\//.test(path)) return !specPlaces(project).isExcluded(path);
  if (isArchivedLock(path)) return !specPlaces(project).isExcluded(path);
  return classify(project, path.endsWith(".lock") ? path.slice(0, -".lock".length) : path) !== undefined;
}

/** Whether a path is the lock of an archived OpenSpec change, which its main spec may still read. */
export function isArchivedLock(path: string): boolean {
  return path.endsWith(".md.lock") && placeOf(path.slice(0, -".lock".length))?.archived === true;
}
