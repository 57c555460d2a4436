import type { Project } from "../disk/project.js";
import { isWithin, nameOf, parentOf } from "../text/paths.js";
import { isTestFile } from "./test-files.js";

const ENTRY_FILE = /^(?:index\.[cm]?[jt]sx?|__init__\.py|(?:mod|lib)\.rs|mod\.ts)$/;

/** Whether the file is what gets loaded when its folder is imported. */
export function isEntryFile(path: string): boolean {
  return ENTRY_FILE.test(nameOf(path));
}

/** The source files in or under its own folder that an entry file imports or re-exports, sorted. */
export async function ownHelpers(project: Project, entry: string): Promise<string[]> {
  // Loaded on need, since validation asks `isEntryFile` of every path and mostly finds none without a spec.
  const [{ importsOf }, { languageOf }] = await Promise.all([import("./imports.js"), import("./languages.js")]);
  const { imports } = await importsOf(project, entry);
  const isHelper = (file: string): boolean =>
    isWithin(file, parentOf(entry)) && languageOf(file) !== undefined && !isTestFile(file);
  // A module beside its declarations or its build output is one helper.
  const modules = new Map<string, string>();
  for (const file of imports.flatMap(({ files }) => files).filter(isHelper)) {
    const module = file.replace(/(?:\.d)?\.\w+$/, "");
    if (!modules.has(module)) modules.set(module, file);
  }
  return [...modules.values()].sort();
}
