import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";
import { realLocation } from "./links.js";
import { Reader } from "./reader.js";

/** What stands at a system path, which may be outside the project: a launcher, or a vault. Nothing is read. */
export function kindAt(systemPath: string): "file" | "folder" | undefined {
  const real = realLocation(systemPath);
  const stat = new Reader(dirname(real)).stat(basename(real));
  return stat && (stat.folder ? "folder" : "file");
}

export function expandHome(path: string): string {
  return /^~($|[\\/])/.test(path) ? join(homedir(), path.slice(1)) : path;
}
