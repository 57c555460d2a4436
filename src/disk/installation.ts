// The files of intentree itself, as opposed to those of the user's project.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { decodeText } from "../text/encoding.js";
import { toProjectPath } from "../text/paths.js";

let folder: string | undefined;

/** The system path of a file that ships with intentree, such as `canonical/docs/index.md`. */
export function packageFile(path = "."): string {
  if (!folder) {
    folder = dirname(fileURLToPath(import.meta.url));
    while (!existsSync(join(folder, "package.json")) && dirname(folder) !== folder) folder = dirname(folder);
  }
  return join(folder, path);
}

export function readPackageFile(path: string): string {
  return decodeText(readFileSync(packageFile(path)), path);
}

/** Every shipped file below `under`, relative to it and sorted. */
export function listPackageFiles(under: string): string[] {
  const base = packageFile(under);
  return readdirSync(base, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .flatMap((entry) => toProjectPath(base, join(entry.parentPath, entry.name)) ?? [])
    .sort();
}

export function packageVersion(): string {
  return (JSON.parse(readPackageFile("package.json")) as { version: string }).version;
}
