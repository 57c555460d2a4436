// The installed git: where it is, and how it is started so that it sees this checkout and no other.
import { accessSync, constants, existsSync, realpathSync, statSync } from "node:fs";
import { devNull, homedir } from "node:os";
import { delimiter, dirname, isAbsolute, join } from "node:path";
import { toProjectPath } from "../../text/paths.js";
import { findRepository, type Repository } from "./repository.js";

/** These say where git and the person's settings are. The rest, such as a hook's GIT_DIR, may be about another checkout. */
const KEPT = /^GIT_(CONFIG_\w+|ATTR_NOSYSTEM|EXEC_PATH)$/i;
/** Without one of these, macOS's /usr/bin/git only opens a window that offers to install it. */
const APPLE_TOOLS = ["/var/db/xcode_select_link", "/Library/Developer/CommandLineTools/usr", "/Applications/Xcode.app"];

/** The first git on PATH that the checkout did not bring. A bare name would let Windows look in the working folder. */
export function gitProgram(repository: Repository): string | undefined {
  const checkouts = checkoutsAround(repository);
  const isBrought = (path: string): boolean => checkouts.some((top) => toProjectPath(top, path) !== undefined);
  return (process.env.PATH ?? "")
    .split(delimiter)
    .filter((folder) => isAbsolute(folder) && !/node_modules[\\/]\.bin[\\/]?$/.test(folder))
    .map((folder) => join(folder, process.platform === "win32" ? "git.exe" : "git"))
    .find((path) => isProgram(path) && !isBrought(path) && !isBrought(realpathSync.native(path)));
}

/** Naming GIT_DIR would skip git's check of who owns the repository, so git finds it from the working folder. */
export function gitOptions({ workTree }: Repository): { cwd: string; env: NodeJS.ProcessEnv; windowsHide: true } {
  const inherited = Object.entries(process.env).filter(([name]) => !/^GIT_/i.test(name) || KEPT.test(name));
  const env = {
    ...Object.fromEntries(inherited),
    GIT_WORK_TREE: workTree,
    GIT_CEILING_DIRECTORIES: dirname(workTree),
    GIT_OPTIONAL_LOCKS: "0",
    GIT_LITERAL_PATHSPECS: "1",
    GIT_NO_REPLACE_OBJECTS: "1",
    GIT_GRAFT_FILE: devNull,
    GIT_NO_LAZY_FETCH: "1",
    // A list that names no protocol stops the fetch in a git that is too old for the line above.
    GIT_ALLOW_PROTOCOL: ":",
    LC_ALL: "C",
  };
  return { cwd: workTree, env, windowsHide: true };
}

/** This checkout and those that hold it, short of a repository of dotfiles in the home folder. */
function checkoutsAround({ workTree }: Repository): string[] {
  const outer = findRepository(dirname(workTree));
  const ends = !outer || outer.workTree === homedir() || dirname(outer.workTree) === outer.workTree;
  return [workTree, ...(ends ? [] : checkoutsAround(outer))];
}

function isProgram(path: string): boolean {
  if (process.platform === "darwin" && path === "/usr/bin/git" && !APPLE_TOOLS.some(existsSync)) return false;
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
