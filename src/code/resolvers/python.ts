import type { Project } from "../../disk/project.js";
import { childOf, foldersDownTo, joinPath, nameOf, parentOf } from "../../text/paths.js";
import type { ImportFact } from "../language.js";
import { isTestFile } from "../test-files.js";
import { allFiles, exists, type Resolver, type Target } from "./resolver.js";

export const resolvePython: Resolver = async (project, path, imports) => {
  const targets: Target[] = [];
  for (const entry of imports) targets.push(await resolveImport(project, path, entry));
  const names = isTestFile(path) || nameOf(path) === "conftest.py" ? ["__init__.py", "conftest.py"] : ["__init__.py"];
  const implicit = foldersDownTo(parentOf(path))
    .flatMap((folder) => names.map((name) => childOf(folder, name)))
    .filter((file) => exists(project, file));
  return { targets, implicit };
};

/** The files of the module or package at a path that has no extension. */
export function pythonModule(project: Project, path: string): string[] {
  const candidates = [
    childOf(path, "__init__.py"),
    `${path}.py`,
    childOf(path, "__init__.pyi"),
    `${path}.pyi`,
    `${path}.pyx`,
  ];
  return candidates.filter((file) => exists(project, file));
}

/** The folders from which a dotted name may start, and the steps down from there. */
export async function importRoots(
  project: Project,
  path: string,
  specifier: string,
): Promise<{ roots: string[]; steps: string[] }> {
  const dots = /^\.*/.exec(specifier)?.[0].length ?? 0;
  const steps = specifier.slice(dots).split(".").filter(Boolean);
  if (dots > 0) return { roots: [joinPath(parentOf(path), "../".repeat(dots - 1))], steps };
  const [top = ""] = steps;
  const near = foldersDownTo(parentOf(path))
    .reverse()
    .flatMap((folder) => [folder, childOf(folder, "src")])
    .filter((root) => project.isFolder(childOf(root, top)) || exists(project, childOf(root, `${top}.py`)));
  // sys.path is set in too many ways to read, so any folder that has the name may be on it.
  const far = (await topLevelNames(project)).get(top) ?? [];
  return { roots: [...new Set([...near, ...far])], steps };
}

async function resolveImport(project: Project, path: string, entry: ImportFact): Promise<Target> {
  const { specifier, names = [], kind } = entry;
  const { roots, steps } = await importRoots(project, path, specifier);
  const files = new Set<string>();
  let whole = false;
  for (const root of roots) {
    let at = root;
    const reached = steps.length === 0 ? pythonModule(project, at) : [];
    let deepest = reached.length > 0;
    for (const step of steps) {
      if (at !== root && !project.isFolder(at)) break;
      at = childOf(at, step);
      const module = pythonModule(project, at);
      reached.push(...module);
      deepest = module.length > 0;
    }
    const members = project.isFolder(at) ? names.flatMap((name) => membersNamed(project, at, name)) : [];
    whole ||= deepest || members.length > 0;
    for (const file of [...reached, ...members]) files.add(file);
  }
  // A path given to mock.patch goes on past its module, to an attribute.
  if (whole || (kind === "mock" && files.size > 0)) return [...files];
  // An absolute name that leads to no Python file anywhere in the project cannot be the project's code.
  return files.size === 0 && !specifier.startsWith(".") ? "external" : undefined;
}

function membersNamed(project: Project, folder: string, name: string): string[] {
  if (name !== "*") return pythonModule(project, childOf(folder, name));
  const { files, folders } = project.listAll(folder);
  return [...files.filter((file) => file.endsWith(".py")), ...folders.flatMap((child) => pythonModule(project, child))];
}

/** For each name that could start an absolute import, the folders that hold it and are not themselves packages. */
function topLevelNames(project: Project): Promise<Map<string, Set<string>>> {
  return project.once("code:python-roots", async () => {
    const roots = new Map<string, Set<string>>();
    const seen = new Set<string>();
    for (const file of await allFiles(project)) {
      if (!/\.py[ix]?$/.test(file)) continue;
      for (let path = file; path !== "." && !seen.has(path); path = parentOf(path)) {
        seen.add(path);
        if (exists(project, childOf(parentOf(path), "__init__.py"))) continue;
        const name = nameOf(path).replace(/\.py[ix]?$/, "");
        roots.set(name, (roots.get(name) ?? new Set<string>()).add(parentOf(path)));
      }
    }
    return roots;
  });
}
