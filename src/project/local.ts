import type { Project } from "../disk/project.js";
import { shortHash } from "../text/hash.js";
import { childOf } from "../text/paths.js";

/** The folder for what is never committed. An old project whose root spec is a file named `.aide` gets one beside it. */
export function localFolder(project: Project): string {
  return project.isFile(".aide") ? ".aide-local" : ".aide/local";
}

/** Makes the local folder, which ignores itself, and returns it. */
export async function ensureLocalFolder(project: Project): Promise<string> {
  const folder = localFolder(project);
  const ignoreFile = childOf(folder, ".gitignore");
  if (!project.isFile(ignoreFile)) await project.create(ignoreFile, "*\n");
  return folder;
}

/** Named by content, so that no backup ever replaces another, and ending in `.bak`, so that no host loads it. */
export async function backUp(project: Project, path: string): Promise<string> {
  const bytes = project.readBytes(path);
  const name = `${path.replace(/^\.git\//, "git/")}.${shortHash(bytes).slice(0, 8)}.bak`;
  const backup = `${await ensureLocalFolder(project)}/backup/${name}`;
  await project.write(backup, bytes);
  return backup;
}
