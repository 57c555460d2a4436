import type { Project } from "../disk/project.js";
import { attempt, Failure } from "../text/failure.js";
import { memberPath } from "./language.js";
import { languageOf } from "./languages.js";
import { type CodeSymbol, type Outline, outlineOf } from "./outline.js";

/** As `outlineOf`, for a scan: a file that cannot be read declares nothing. */
export async function outlineIfReadable(project: Project, path: string): Promise<Outline> {
  try {
    return await outlineOf(project, path);
  } catch (error) {
    if (!(error instanceof Failure) || error.code === "cancelled") throw error;
    return { symbols: [], exports: [], problem: error.message };
  }
}

/** The declarations of `name` or `Owner.name` in a file or folder. `warn` hears of each file that may hide one. */
export async function findSymbols(
  project: Project,
  name: string,
  under = ".",
  warn: (problem: string) => void = () => {},
): Promise<CodeSymbol[]> {
  const files = (project.isFile(under) ? [under] : await project.walk(under)).filter(languageOf);
  const word = name.slice(name.lastIndexOf(".") + 1);
  const hits: CodeSymbol[] = [];
  for (const [done, file] of files.entries()) {
    await project.tick("Searching code", done, files.length);
    // Reading is many times cheaper than parsing.
    const text = attempt(() => project.readText(file));
    if (text instanceof Failure) warn(text.message);
    if (text instanceof Failure || !text.includes(word)) continue;
    const { symbols, problem } = await outlineIfReadable(project, file);
    if (problem) warn(problem);
    for (const symbol of symbols) {
      if (symbol.name === name || `.${memberPath(symbol.parent, symbol.name)}`.endsWith(`.${name}`)) hits.push(symbol);
    }
  }
  return hits;
}
