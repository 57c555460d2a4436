// The installed git, and how it is started so that it runs nothing that a repository names.

import { accessSync, constants, realpathSync, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { toProjectPath } from "./paths.js";
import type { Repository } from "./repository.js";

/** The first git on PATH that the checkout did not bring. A bare name would let Windows look in the working folder. */
export function gitProgram({ workTree }: Repository): string | undefined {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .filter((folder) => isAbsolute(folder) && !/node_modules[\\/]\.bin[\\/]?$/.test(folder))
    .map((folder) => join(folder, process.platform === "win32" ? "git.exe" : "git"))
    .find(
      (path) => isProgram(path) && [path, realpathSync.native(path)].every((each) => !toProjectPath(workTree, each)),
    );
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
