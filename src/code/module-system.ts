// The languages whose modules list what they offer, so that an imported name can be traced to its declaration.
// These rules read the project through the resolvers, which ask `languageOf`. On a `Language` they would close a cycle.
import type { Project } from "../disk/project.js";
import type { Family, ImportFact } from "./language.js";
import { pythonModules } from "./languages/python/modules.js";
import { scriptModules } from "./languages/typescript/modules.js";
import { languageOf } from "./languages.js";
import type { Usage } from "./usage.js";

export interface ModuleSystem {
  /** The file that a specifier means. `anyKind` also accepts one that is not parsed, such as a component or data. */
  moduleFile(project: Project, importer: string, specifier: string, anyKind: boolean): Promise<string | undefined>;
  /** The specifier of the submodule that an imported name may be. */
  submodule?(from: string, name: string): string;
  /** A name can be imported though its module does not list it. */
  importsUnlisted?: true;
  /** The files that declare what a test takes through one import, which loads the files in `loaded`. */
  filesTaken(entry: ImportFact, loaded: string[], usage: Usage, tracer: Tracer): Promise<string[]>;
}

/** Finds the files that declare what a module offers, for one test. */
export interface Tracer {
  /** For one name. None if the module does not offer it. */
  declaring(module: string, name: string): Promise<string[]>;
  /** For every name that the module offers and the test uses. */
  behind(module: string): Promise<string[]>;
  /** For some names, of which `*` is the whole module. The module itself stands for any that cannot be traced. */
  through(module: string, names: readonly string[]): Promise<string[]>;
}

const SYSTEMS: Partial<Record<Family, ModuleSystem>> = { script: scriptModules, python: pythonModules };

export function moduleSystemOf(path: string): ModuleSystem | undefined {
  const language = languageOf(path);
  return language && SYSTEMS[language.family];
}
