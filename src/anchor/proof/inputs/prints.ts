// How a file is compared when it is not source code.
import { parse as parseToml } from "smol-toml";
import { isManifest } from "../../../code/manifests.js";
import { table } from "../../../code/resolvers/resolver.js";
import type { Project } from "../../../disk/project.js";
import { MEGABYTE } from "../../../disk/reader.js";
import { decodeText } from "../../../text/encoding.js";
import { attempt } from "../../../text/failure.js";
import { shortHash } from "../../../text/hash.js";
import { nameOf } from "../../../text/paths.js";

/** A larger file is known by its size and times, so that no call has to read it. */
const MAX_HASHED = 64 * MEGABYTE;
const LOCK_FILE = /[.-]lock(b|file|\.json|\.ya?ml)?$|^go\.(work\.)?sum$|^npm-shrinkwrap\.json$|^Package\.resolved$/;
/** What a manifest says to people, and to no test runner. */
const LABELS = ["version", "description", "keywords", "author", "authors", "license", "homepage", "repository", "bugs"];

export function isLockFile(path: string): boolean {
  return LOCK_FILE.test(nameOf(path));
}

/** Whether a file says what a package depends on. */
export function declaresDependencies(path: string): boolean {
  return isManifest(nameOf(path)) || isLockFile(path);
}

export function bytesPrint(project: Project, path: string): string {
  return derivedPrint(project, "bytes", path, shortHash);
}

/** Of a manifest or a lock file, less the version and description of the project's own packages. */
export function manifestPrint(project: Project, path: string): string {
  return derivedPrint(project, "manifest", path, (bytes) => {
    try {
      return shortHash(withoutLabels(nameOf(path), decodeText(bytes, path)));
    } catch {
      // What cannot be parsed counts whole.
      return shortHash(bytes);
    }
  });
}

/** Whether a path is a file, a program, a folder or none of them, and where it leads if it is linked. */
export function presencePrint(project: Project, path: string): string {
  const stat = project.stat(path);
  if (!stat) return "absent";
  const real = project.linkedTo(path);
  const kind = stat.folder ? "folder" : stat.executable ? "program" : "file";
  return real === undefined ? kind : `${kind} at ${real}`;
}

/** What cannot be read is known by its stamp, so that any change to it still counts. */
export function stampPrint(project: Project, path: string): string {
  const stat = project.stat(path);
  return stat && !stat.folder ? `${stat.size} ${stat.changed}` : presencePrint(project, path);
}

function derivedPrint(project: Project, kind: string, path: string, compute: (bytes: Buffer) => string): string {
  const print = project.isFile(path) && attempt(() => project.derive(kind, path, compute, MAX_HASHED));
  return typeof print === "string" ? print : stampPrint(project, path);
}

function withoutLabels(name: string, text: string): string {
  const isJson = name.endsWith(".json");
  if (!isJson && !/\.toml$|^(Cargo|uv)\.lock$/.test(name)) return text;
  const value = table(isJson ? JSON.parse(text) : parseToml(text));
  const members = Object.entries(table(value.packages)).filter(([folder]) => !folder.includes("node_modules"));
  const locked = Array.isArray(value.package) ? value.package.map(table) : [];
  const own = [
    ...(isJson ? [value, ...members.map(([, member]) => member)] : []),
    ...[value.package, value.project, table(value.tool).poetry, table(value.workspace).package],
    ...locked.filter(({ source }) => source === undefined || "editable" in table(source) || "virtual" in table(source)),
  ];
  for (const each of own) for (const label of LABELS) delete table(each)[label];
  return JSON.stringify(value);
}
