import type { Project } from "../../../disk/project.js";
import { childOf } from "../../../text/paths.js";
import { languageOf } from "../../languages.js";
import { entryPaths, sourcesOf, subpathsOf } from "../../resolvers/script/entries.js";
import { moduleFiles } from "../../resolvers/script/files.js";
import { manifestIn } from "../../resolvers/script/workspaces.js";

/** For each subpath of a package, the file that tells most: TypeScript, else types, else code. */
export function scriptEntries(project: Project, dir: string): [subpath: string, file: string][] {
  const subpaths = Object.keys(subpathsOf(manifestIn(project, dir))).filter((subpath) => !subpath.includes("*"));
  return [...new Set([".", ...subpaths])].flatMap((subpath): [string, string][] => {
    const paths = entryPaths(project, dir, subpath);
    const sources = paths.flatMap((path) => sourcesOf(project, dir, path));
    const built = paths.flatMap((path) => moduleFiles(project, path));
    const indexes =
      subpath === "." ? ["index", "src/index"].flatMap((name) => moduleFiles(project, childOf(dir, name))) : [];
    const file = [
      ...built.filter((path) => /(?<!\.d)\.[cm]?tsx?$/.test(path)),
      ...sources.filter((path) => /\.[cm]?tsx?$/.test(path)),
      ...built.filter((path) => /\.d\.[cm]?ts$/.test(path) && !project.isIgnored(path)),
      ...sources,
      ...built.filter((path) => /\.d\.[cm]?ts$/.test(path)),
      ...built,
      ...indexes,
    ].find(languageOf);
    return file ? [[subpath, file]] : [];
  });
}
