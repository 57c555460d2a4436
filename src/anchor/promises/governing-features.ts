import type { Project } from "../../disk/project.js";
import { isWithin } from "../../text/paths.js";

export interface BindingFeature {
  pack: string;
  id: string;
  text: string;
}

/** The features of the linked packs that bind a path: those of the nearest artifact whose code holds it. */
export async function featuresGoverning(project: Project, path: string): Promise<BindingFeature[]> {
  if (!project.isFolder(".ae_hub")) return [];
  const { packSubjects } = await import("./subject.js");
  const holding = (await packSubjects(project)).filter(({ folder }) => folder !== undefined && isWithin(path, folder));
  const nearest = holding.filter(({ folder = "." }) => holding.every((other) => isWithin(folder, other.folder ?? ".")));
  return nearest.flatMap(({ name, promises }) => promises.map(({ id, text }) => ({ pack: name, id, text })));
}
