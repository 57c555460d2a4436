import type { Project } from "../disk/project.js";
import { nameOf, relativeTo } from "../text/paths.js";
import { gatheredApi } from "./languages/python/public-api.js";
import { scriptEntries } from "./languages/typescript/public-api.js";
import { languageOf } from "./languages.js";
import { isManifest, isPackageDir } from "./manifests.js";
import { exportedSymbols, type PublicSymbol } from "./re-exports.js";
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
  const { gathered, rest } = await gatheredApi(project, sources);
  gathered.forEach(add);
  for (const [done, file] of rest.entries()) {
    await project.tick("Reading symbols", done, rest.length);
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
