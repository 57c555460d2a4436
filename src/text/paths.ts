// A project path is relative to the root, uses `/`, and is "." for the root itself.
import nodePath from "node:path";

export function parentOf(path: string): string {
  const slash = path.lastIndexOf("/");
  return slash < 0 ? "." : path.slice(0, slash);
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** A folder's direct child. Cheaper than `joinPath`, as nothing is normalised. */
export function childOf(folder: string, name: string): string {
  return folder === "." ? name : `${folder}/${name}`;
}

/** Joins and normalises. The result starts with `..` if it leaves the root. */
export function joinPath(...parts: string[]): string {
  const joined = nodePath.posix.join(...parts);
  return joined.length > 1 && joined.endsWith("/") ? joined.slice(0, -1) : joined;
}

/** A path as someone typed it into a file, on any system. */
export function withSlashes(typed: string): string {
  return typed.replaceAll("\\", "/");
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(path: string, folder: string): boolean {
  return folder === "." || path === folder || (path.startsWith(folder) && path[folder.length] === "/");
}

/** `path` as seen from `folder`. */
export function relativeTo(folder: string, path: string): string {
  if (folder === ".") return path;
  if (isWithin(path, folder)) return path.slice(folder.length + 1) || ".";
  return nodePath.posix.relative(`/${folder}`, `/${path}`);
}

/** The root, then each folder down to `folder` itself. */
export function foldersDownTo(folder: string): string[] {
  const folders = ["."];
  if (folder === ".") return folders;
  for (let slash = folder.indexOf("/"); slash > 0; slash = folder.indexOf("/", slash + 1)) {
    folders.push(folder.slice(0, slash));
  }
  return [...folders, folder];
}

/** The project path of a system path, or nothing if it is outside `root`. Links are not resolved. */
export function toProjectPath(root: string, absolute: string, system: typeof nodePath = nodePath): string | undefined {
  const relative = system.relative(root, absolute);
  if (relative === ".." || relative.startsWith(`..${system.sep}`) || system.isAbsolute(relative)) return undefined;
  return relative.split(system.sep).join("/") || ".";
}

/** Orders by code unit, so that output is the same in every locale. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}
