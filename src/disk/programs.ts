import { delimiter, isAbsolute, join } from "node:path";
import { kindAt } from "./outside.js";

/** Where a shell would find a program. `npm run` and `npx` put folders on PATH that another caller will not have. */
export function folderOnPath(name: string): string | undefined {
  const endings = process.platform === "win32" ? [".cmd", ".exe", ".bat", ""] : [""];
  return (process.env.PATH ?? "")
    .split(delimiter)
    .filter((folder) => isAbsolute(folder) && !/node_modules[\\/]\.bin[\\/]?$/.test(folder))
    .find((folder) => endings.some((ending) => kindAt(join(folder, name + ending)) === "file"));
}

export function isOnPath(name: string): boolean {
  return folderOnPath(name) !== undefined;
}
