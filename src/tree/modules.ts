// A module is a folder. Its files stand in it, or in an `.aide/` folder inside it, as the root's do.
import type { FileType } from "../../schemas/spec.js";
import type { Project } from "../disk/project.js";
import { Failure } from "../text/failure.js";
import { childOf, foldersDownTo, joinPath, nameOf, parentOf, withSlashes } from "../text/paths.js";
import { loadTreeFile } from "./files.js";
import { constitutionPath } from "./formats/constitution.js";
import { classify, FEATURE_SPECS } from "./formats/index.js";
import type { TreeFile } from "./tree-file.js";

/** The module of a folder, or of any file. */
export function moduleOf(project: Project, path: string): string {
  const folder = project.isFolder(path) ? path : parentOf(path);
  return nameOf(folder) === ".aide" ? parentOf(folder) : folder;
}

/** The paths of the tree's files that belong to this module itself. */
export function moduleFiles(project: Project, module: string): string[] {
  return project.once(`module files ${module}`, () => {
    const inner = childOf(module, ".aide");
    // A spec that git ignores still binds the code beside it.
    const beside = project.isFolder(inner) ? project.listAll(inner).files : project.isFile(inner) ? [inner] : [];
    return [...new Set([...beside, ...project.list(module).files])].filter((path) => classify(project, path));
  });
}

/** Whether a spec speaks for its whole folder. Any other `name.aide` is about one file, and a PRD about no folder. */
export function isModuleSpec(project: Project, path: string): boolean {
  const kind = classify(project, path);
  if (kind?.type !== "intent") return false;
  const name = nameOf(path).toLowerCase();
  if (kind.format.id === "aide") return name === ".aide" || name === "intent.aide";
  return kind.format.id !== "markdown" && (FEATURE_SPECS.includes(name) || name === "constitution.md");
}

/** The path of a module's own spec. */
export function specPathOf(project: Project, module: string): string | undefined {
  const specs = moduleFiles(project, module).filter((path) => isModuleSpec(project, path));
  return (
    specs.find((path) => path.endsWith(".aide/intent.aide")) ?? specs.find((path) => /\.aide$/i.test(path)) ?? specs[0]
  );
}

export function specOf(project: Project, module: string): TreeFile | undefined {
  const path = specPathOf(project, module);
  return path ? loadTreeFile(project, path) : undefined;
}

/** A module's plan, todo, brief, research or session. */
export function workFileOf(project: Project, module: string, type: Exclude<FileType, "intent">): TreeFile | undefined {
  const path = moduleFiles(project, module).find((file) => classify(project, file)?.type === type);
  return path ? loadTreeFile(project, path) : undefined;
}

/** The folder in which a module's new files go. */
export function homeOf(project: Project, module: string): string {
  const spec = specPathOf(project, module);
  if (spec) return parentOf(spec);
  const inner = childOf(module, ".aide");
  return module === "." || project.isFolder(inner) ? inner : module;
}

/** The specs above a module, root first, without its own. */
export function ancestorsOf(project: Project, module: string): TreeFile[] {
  return foldersDownTo(module).flatMap((folder) => {
    const path = constitutionPath(project, folder);
    const binds = path && module !== parentOf(path) && project.isFile(path) && classify(project, path);
    const own = folder === module ? undefined : specOf(project, folder);
    return [...(binds ? [loadTreeFile(project, path)] : []), ...(own ? [own] : [])];
  });
}

/** The specs above a spec, root first. One that is about a single file stands below its module's. */
export function ancestorsOfSpec(project: Project, spec: string): TreeFile[] {
  const module = moduleOf(project, spec);
  const own = isModuleSpec(project, spec) ? undefined : specOf(project, module);
  return [...ancestorsOf(project, module), ...(own ? [own] : [])];
}

/** The file or folder that a spec such as `readme.aide` is about, if its scope names one. */
export function subjectOf(project: Project, spec: TreeFile): string | undefined {
  const { scope } = spec.frontmatter.fields;
  if (typeof scope !== "string") return undefined;
  const places = [".", moduleOf(project, spec.path)].map((base) => joinPath(base, withSlashes(scope)));
  return places.find((path) => project.stat(path));
}

/** Every spec beside the code whose outcomes bind a path, root first. The path need not exist yet. */
export function specsBinding(project: Project, path: string): TreeFile[] {
  const module = moduleOf(project, path);
  const own = specOf(project, module);
  const aboutFiles = [...new Set([".", module])]
    .flatMap((folder) => moduleFiles(project, folder))
    .filter((file) => classify(project, file)?.type === "intent" && !isModuleSpec(project, file))
    .filter((file) => file === path || /\.aide$/i.test(file))
    .map((file) => loadTreeFile(project, file))
    .filter(
      (spec) => spec.path === path || [path, module].includes(subjectOf(project, spec) ?? moduleOf(project, spec.path)),
    );
  return [...ancestorsOf(project, module), ...(own ? [own] : []), ...aboutFiles];
}

/** The spec that a caller means by a path: the file itself, or the spec of its module. */
export function specNamedBy(project: Project, input: string): TreeFile {
  const given = project.path(input);
  // The name that a module's spec has is a detail which a rename changes.
  const path =
    isModuleSpec(project, given) && !project.stat(given)
      ? project.existingPath(parentOf(given))
      : project.existingPath(given);
  const spec =
    project.isFile(path) && classify(project, path)?.type === "intent"
      ? loadTreeFile(project, path)
      : specOf(project, moduleOf(project, path));
  if (spec) return spec;
  const files = project.isFolder(path) ? moduleFiles(project, path) : [];
  const [only, ...more] = files.filter((file) => !/\.aide$/i.test(file) && classify(project, file)?.type === "intent");
  if (only && more.length === 0) return loadTreeFile(project, only);
  throw new Failure(
    "not_found",
    `There is no spec at ${given}.`,
    /\.md$/i.test(given)
      ? "To have its requirements read, name it under specs in .aide/config.yaml, and not under exclude."
      : "aide_discover lists the specs, and aide_scaffold starts one.",
  );
}
