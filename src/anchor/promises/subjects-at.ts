import type { Project } from "../../disk/project.js";
import { isWithin } from "../../text/paths.js";
import { specsGoverning } from "./governing-specs.js";
import { allSubjects, type Subject } from "./subject.js";

/** The specs and artifacts at or below a path. For a path with none, the nearest specs that govern it. */
export async function subjectsAt(project: Project, path = "."): Promise<Subject[]> {
  const all = await allSubjects(project);
  const below = all.filter(({ name, lockPath, folder }) =>
    [name, lockPath, folder].some((each) => each !== undefined && isWithin(each, path)),
  );
  if (below.length > 0 || path === ".") return below;
  const governing = new Set((await specsGoverning(project, path)).map((spec) => spec.path));
  const above = all.filter(({ name }) => governing.has(name));
  const isOuter = (outer: string | undefined): boolean =>
    outer !== undefined &&
    above.some(({ folder }) => folder !== undefined && folder !== outer && isWithin(folder, outer));
  return above.filter(({ folder }) => !isOuter(folder));
}
