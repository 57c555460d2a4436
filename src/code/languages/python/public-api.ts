import type { Project } from "../../../disk/project.js";
import { isWithin, nameOf, parentOf } from "../../../text/paths.js";
import { languageOf } from "../../languages.js";
import { exportedSymbols, type PublicSymbol } from "../../re-exports.js";
import { outlineIfReadable } from "../../symbols.js";

/** A package that gathers names in its `__init__.py` has said what its API is. `rest` are the sources outside any such. */
export async function gatheredApi(
  project: Project,
  sources: string[],
): Promise<{ gathered: PublicSymbol[]; rest: string[] }> {
  const packages = new Map<string, PublicSymbol[]>();
  const isGathered = (file: string): boolean =>
    languageOf(file)?.family === "python" && [...packages.keys()].some((folder) => isWithin(file, folder));
  for (const file of sources) {
    if (nameOf(file) !== "__init__.py" || isGathered(file)) continue;
    const offered = await exportedSymbols(project, file);
    const lists = (await outlineIfReadable(project, file)).symbols.some(({ name }) => name === "__all__");
    if (lists || offered.some((symbol) => symbol.file !== file)) packages.set(parentOf(file), offered);
  }
  return { gathered: [...packages.values()].flat(), rest: sources.filter((file) => !isGathered(file)) };
}
