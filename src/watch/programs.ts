import { basename, isAbsolute, resolve } from "node:path";
import { realLocation } from "../disk/links.js";
import { toProjectPath } from "../text/paths.js";

/** They open no file that they are given, and none in their folder. */
const READS_NOTHING = /^(?:uname|ldconfig|sleep|echo|true|false|hostname|whoami|id|getconf|nproc|stty|tput)$/;
/** They find code by their own search paths, or run whatever a script tells them to. */
const RUNS_ANYTHING =
  /^(?:python|pypy|py$|pip|uv|poetry|tox|node|ruby|perl|php|java|env$|(?:ba|da|z|k)?sh$|cmd$|p\w*sh)/;

export function programName(word: string): string {
  return basename(word).replace(/\.exe$/i, "");
}

/** Whether a program that nobody watched may have used the project's files, going by its folder and its words. */
export function mayReachProject(root: string, folder: string, [program = "", ...words]: readonly string[]): boolean {
  const inside = (path: string): boolean => toProjectPath(root, realLocation(resolve(folder, path))) !== undefined;
  if ((isAbsolute(program) || program.includes("/")) && inside(program)) return true;
  if (READS_NOTHING.test(programName(program))) return false;
  if (RUNS_ANYTHING.test(programName(program)) || inside(".")) return true;
  return words.some((word) => word.includes(root) || inside(word.replace(/^-[\w-]+=/, "")));
}
