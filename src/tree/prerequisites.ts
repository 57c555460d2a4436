import type { Project } from "../disk/project.js";
import { foldersDownTo, isWithin, joinPath, parentOf, withSlashes } from "../text/paths.js";
import { classify } from "./formats/index.js";
import { moduleOf, specPathOf, workFileOf } from "./modules.js";
import { openBoxes } from "./stage.js";
import type { TreeFile } from "./tree-file.js";

interface Prerequisite {
  /** The module, or the path that does not exist yet. */
  path: string;
  /** Where the plan names it. */
  line: number;
  reason: string;
  /** The unfinished plan that will build it. */
  plan?: TreeFile;
}

interface Named {
  path: string;
  line: number;
  /** The module that holds the path, unless that is the plan's own or one above it. */
  other?: string;
}

function namedBy(project: Project, plan: TreeFile): Named[] {
  const own = moduleOf(project, plan.path);
  return (plan.plan?.prerequisites ?? []).flatMap(({ path: typed, line }) => {
    const named = withSlashes(typed);
    const path =
      named.startsWith(".") && !named.startsWith(".aide") ? joinPath(parentOf(plan.path), named) : joinPath(named);
    // A name whose first part is no folder here is a package, a note or a symbol.
    if (/[*{<]|\(\)/.test(path) || !project.isFolder(path.split("/")[0] || "/")) return [];
    const module = foldersDownTo(path).findLast(
      (folder) => specPathOf(project, folder) ?? workFileOf(project, folder, "plan"),
    );
    return { path, line, other: module !== undefined && !isWithin(own, module) ? module : undefined };
  });
}

/** The other modules that a plan's Prerequisites name, built or not. */
export function prerequisiteModules(project: Project, plan: TreeFile): string[] {
  return [...new Set(namedBy(project, plan).flatMap(({ other }) => other ?? []))];
}

/** What a plan's Prerequisites name in other modules that is not built yet. */
export function unbuiltPrerequisites(project: Project, plan: TreeFile): Prerequisite[] {
  const own = moduleOf(project, plan.path);
  const found = new Map<string, Prerequisite>();
  for (const { path, line, other } of namedBy(project, plan)) {
    const itsPlan = other ? workFileOf(project, other, "plan") : undefined;
    if (other && openBoxes(itsPlan) > 0) {
      found.set(other, { path: other, line, reason: "its plan has open boxes", plan: itsPlan });
    } else if (other && !itsPlan && !holdsCode(project, other)) {
      found.set(other, { path: other, line, reason: "it has a spec and no code" });
    } else if ((own === "." || !isWithin(path, own)) && !existsAsModule(project, path)) {
      found.set(path, { path, line, reason: "it does not exist" });
    }
  }
  return [...found.values()];
}

/** Whether a path exists as written, or as an import or a `file:line` would name it. */
export function existsAsModule(project: Project, named: string): boolean {
  const path = named.replace(/(?::|#)[^/]*$/, "");
  if (project.stat(named) || project.stat(path)) return true;
  const stem = path.replace(/\.[cm]?jsx?$/, "");
  return project.listAll(parentOf(path)).files.some((file) => file.startsWith(`${stem}.`));
}

/** Whether anything in or below a folder is more than specs, Markdown and dotfiles. */
export function holdsCode(project: Project, folder: string): boolean {
  const { files, folders } = project.list(folder);
  const isCode = (path: string): boolean =>
    !classify(project, path) && !/(^|\/)\.[^/]*$|\.(md|aide\.lock|md\.lock)$/i.test(path);
  return files.some(isCode) || folders.some((child) => holdsCode(project, child));
}
