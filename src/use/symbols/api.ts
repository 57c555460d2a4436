import { outlineIfReadable } from "../../code/symbols.js";
import type { Project } from "../../disk/project.js";
import type { Package } from "../packages.js";
import type { Dialect, Mention, Sample } from "./samples.js";

/** What one package offers, as far as its source says for certain. */
interface Api {
  mentionsIn(samples: Sample[]): Mention[];
  /** The mention as far as its first part that does not exist. Nothing if all of it does, or may. */
  missing(mention: Mention): Promise<string | undefined>;
}

export interface ApiReader extends Dialect {
  /** Nothing if the source is absent, or makes its exports as it runs. */
  open(project: Project, owner: Package): Promise<Api | undefined>;
}

/** The public, top-level names of some files. Nothing if there are no files, or one cannot be read whole. */
export async function declaredIn(project: Project, files: string[]): Promise<Set<string> | undefined> {
  const names = new Set<string>();
  for (const file of files) {
    await project.tick("Reading symbols");
    const { symbols, problem } = await outlineIfReadable(project, file);
    if (problem) return undefined;
    for (const { name, exported, parent } of symbols) if (exported && !parent) names.add(name);
  }
  return files.length > 0 ? names : undefined;
}
