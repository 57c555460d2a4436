import type { Project } from "../../disk/project.js";
import { attempt, Failure } from "../../text/failure.js";
import { Groups } from "../../text/groups.js";
import { childOf, foldersDownTo, nameOf, parentOf } from "../../text/paths.js";
import type { FileFacts } from "../facts.js";
import type { ImportFact } from "../language.js";

/** Project files, or code from elsewhere, or nothing when it may be project code that was not found. */
export type Target = readonly string[] | "external" | undefined;

export interface Resolution {
  /** One for each of the file's imports, in order. */
  targets: Target[];
  implicit: readonly string[];
  /** Something besides its imports could not be followed. */
  incomplete?: boolean;
}

/** Finds what one family of languages imports. Paths from the file (`file`, `glob`) are resolved before it is asked. */
export type Resolver = (project: Project, path: string, imports: ImportFact[], facts: FileFacts) => Promise<Resolution>;

const FEW_FILES = 32;

/** Whether a file exists, ignored by git or not. One listing answers for all the guesses made in a folder. */
export function exists(project: Project, path: string): boolean {
  const folder = parentOf(path);
  const { files } = project.listAll(folder);
  const listed =
    files.length <= FEW_FILES
      ? files.includes(path)
      : project.once(`code:names:${folder}`, () => new Set(files)).has(path);
  return listed && project.isFile(path);
}

/** The nearest folder, from this one upwards, that holds a file of this name. */
export function nearestWith(project: Project, folder: string, name: string): string | undefined {
  return foldersDownTo(folder).findLast((above) => project.isFile(childOf(above, name)));
}

/** The project's files, listed once for all resolvers. */
export function allFiles(project: Project): Promise<string[]> {
  return project.once("code:files", () => project.walk());
}

export function filesBelow(project: Project, folder: string): Promise<string[]> {
  return project.once(`code:below:${folder}`, () => project.walk(folder));
}

/** The folders that hold a manifest of this file name, by the package name that `pattern` finds in it. */
export function packagesByName(project: Project, manifest: string, pattern: RegExp): Promise<Map<string, string[]>> {
  return project.once(`code:named:${manifest}`, async () => {
    const packages = new Groups<string, string>();
    for (const file of await allFiles(project)) {
      const name = nameOf(file) === manifest ? pattern.exec(textOf(project, file))?.[1] : undefined;
      if (name) packages.add(name, parentOf(file));
    }
    return packages;
  });
}

/** Empty for a file that is absent or unreadable. */
export function textOf(project: Project, path: string): string {
  const text = project.isFile(path) ? attempt(() => project.readText(path)) : "";
  return text instanceof Failure ? "" : text;
}

/** A value from a configuration file as a table; empty if it is anything else. */
export function table(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? (value as Record<string, unknown>) : {};
}

/** A value from a configuration file as a list of strings, be it one or many. */
export function strings(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === "string");
}

export function found(files: readonly string[]): Target {
  return files.length > 0 ? files : undefined;
}
