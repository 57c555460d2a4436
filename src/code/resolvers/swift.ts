import type { Project } from "../../disk/project.js";
import { childOf, isWithin, joinPath, nameOf, parentOf } from "../../text/paths.js";
import { allFiles, filesBelow, found, type Resolver, type Target, textOf } from "./resolver.js";

const TARGET = /\.(?:target|\w+Target|macro)\s*\(\s*name:\s*"([^"]+)"/g;

export const resolveSwift: Resolver = async (project, path, imports) => {
  const modules = await targetFolders(project);
  const own = [...modules.values()].flat().filter((folder) => isWithin(path, folder));
  const below = async (folders: string[]): Promise<string[]> => {
    const files: string[][] = [];
    for (const folder of folders) files.push(await filesBelow(project, folder));
    return files.flat();
  };
  const targets: Target[] = [];
  for (const { specifier } of imports) {
    const folders = modules.get(specifier);
    targets.push(folders ? found(await below(folders)) : "external");
  }
  // Outside a Swift package, only an Xcode project knows which files are compiled together.
  return { targets, implicit: await below(own), incomplete: own.length === 0 && nameOf(path) !== "Package.swift" };
};

/** The folders of every package's targets, by module name. None for a target that is declared but not found. */
function targetFolders(project: Project): Promise<Map<string, string[]>> {
  return project.once("code:swift-targets", async () => {
    const modules = new Map<string, string[]>();
    const add = (name: string, folders: string[]): void => {
      const module = name.replace(/\W/g, "_");
      modules.set(module, [...new Set([...(modules.get(module) ?? []), ...folders])]);
    };
    for (const manifest of (await allFiles(project)).filter((file) => nameOf(file) === "Package.swift")) {
      const root = parentOf(manifest);
      for (const usual of ["Sources", "Source", "src", "Tests"]) {
        for (const folder of project.list(childOf(root, usual)).folders) add(nameOf(folder), [folder]);
      }
      const text = textOf(project, manifest);
      const declared = [...text.matchAll(TARGET)];
      for (const [index, match] of declared.entries()) {
        const custom = /\bpath:\s*"([^"]*)"/.exec(text.slice(match.index, declared[index + 1]?.index))?.[1];
        add(match[1] ?? "", custom === undefined ? [] : [joinPath(root, custom)]);
      }
    }
    return modules;
  });
}
