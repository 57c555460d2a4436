import type { Project } from "../../../../disk/project.js";
import { childOf, foldersDownTo, parentOf, relativeTo } from "../../../../text/paths.js";

/** The files that pytest's `-p helpers.plugin` may mean. */
export function pluginsIn(text: string): string[] {
  return [...text.matchAll(/(?<![\w-])-p[\s"',]{0,20}([\w.]+)/g)].flatMap(([, module = ""]) =>
    ["", "src/"].flatMap((top) => [".py", "/__init__.py"].map((end) => top + module.replaceAll(".", "/") + end)),
  );
}

/** Where a copy of a file could be installed in the virtual environments above it. */
export function copiesInEnvironments(project: Project, path: string): string[] {
  if (!path.endsWith(".py")) return [];
  const above = foldersDownTo(parentOf(path));
  const outermost = above.find((folder) => folder !== "." && project.isFile(childOf(folder, "__init__.py")));
  const name = relativeTo(parentOf(outermost ?? path), path);
  // Only code in a src folder is out of reach from where the tests run, so that a copy is found first.
  if (!/(^|\/)src$/.test(parentOf(outermost ?? path))) return [];
  return above.flatMap((folder) => sitePackagesIn(project, folder)).map((site) => childOf(site, name));
}

function sitePackagesIn(project: Project, folder: string): string[] {
  return project.once(`inputs:site-packages:${folder}`, () =>
    project
      .listAll(folder)
      .folders.filter((child) => project.isFile(childOf(child, "pyvenv.cfg")))
      .flatMap((home) => [childOf(home, "Lib"), ...project.listAll(childOf(home, "lib")).folders])
      .map((lib) => childOf(lib, "site-packages")),
  );
}
