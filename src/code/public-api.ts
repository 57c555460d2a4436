import type { Project } from "../disk/project.js";
import { childOf, isWithin, nameOf, parentOf, relativeTo } from "../text/paths.js";
import { languageOf } from "./languages.js";
import { isManifest, isPackageDir } from "./manifests.js";
import { exportedSymbols, type PublicSymbol } from "./re-exports.js";
import { entryPaths, sourcesOf, subpathsOf } from "./resolvers/script/entries.js";
import { moduleFiles } from "./resolvers/script/files.js";
import { manifestIn } from "./resolvers/script/workspaces.js";
import { outlineIfReadable } from "./symbols.js";
import { isTestFile, isTestSupport } from "./test-files.js";

/** Sources of a package that its users cannot import. */
const NOT_OFFERED = new RegExp(
  [
    String.raw`(?:^|/)\.|^(?:examples?|benches|benchmarks?|docs|scripts|tool|vendor)/`,
    String.raw`(?:^|/)internal/.*\.go$|(?:^|/)_(?!_init__\.py$)[^/]*(?:/.*)?\.pyi?$`,
    String.raw`\.config\.[cm]?[jt]s$|\.gradle\.kts$|^(?:build\.rs|noxfile\.py)$`,
  ].join("|"),
);

/** The top-level public symbols of the package or module in a folder. */
export async function publicApi(project: Project, dir: string): Promise<PublicSymbol[]> {
  const entries = scriptEntries(project, dir);
  const symbols: PublicSymbol[] = [];
  const listed = new Set<string>();
  const add = (symbol: PublicSymbol): void => {
    const key = JSON.stringify([symbol.file, symbol.name]);
    if (!listed.has(key)) symbols.push(symbol);
    listed.add(key);
  };
  for (const [entry, file] of entries) {
    for (const symbol of await exportedSymbols(project, file)) add(entry === "." ? symbol : { ...symbol, entry });
  }
  if (symbols.length > 0) return symbols;

  const isOwn = (folder: string): boolean => !isPackageDir(project, folder);
  const sources = (await project.walk(dir, isOwn)).filter((file) => isOffered(relativeTo(dir, file)));
  // A Python package that gathers names in its __init__.py has said what its API is.
  const gathering: string[] = [];
  for (const file of sources.filter((source) => nameOf(source) === "__init__.py")) {
    if (gathering.some((folder) => isWithin(file, folder))) continue;
    const offered = await exportedSymbols(project, file);
    const lists = (await outlineIfReadable(project, file)).symbols.some(({ name }) => name === "__all__");
    if (!lists && offered.every((symbol) => symbol.file === file)) continue;
    gathering.push(parentOf(file));
    offered.forEach(add);
  }
  for (const [done, file] of sources.entries()) {
    await project.tick("Reading symbols", done, sources.length);
    if (languageOf(file)?.family === "python" && gathering.some((folder) => isWithin(file, folder))) continue;
    for (const symbol of (await outlineIfReadable(project, file)).symbols)
      if (symbol.exported && !symbol.parent) add(symbol);
  }
  return symbols;
}

function isOffered(path: string): boolean {
  return (
    !!languageOf(path) &&
    !isTestFile(path) &&
    !isTestSupport(path) &&
    !isManifest(nameOf(path)) &&
    !NOT_OFFERED.test(path)
  );
}

/** For each subpath of a TypeScript or JavaScript package, the file that tells most: TypeScript, else types, else code. */
function scriptEntries(project: Project, dir: string): [subpath: string, file: string][] {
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
