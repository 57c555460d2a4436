import { dirname } from "node:path";
import { realLocation } from "../../disk/links.js";
import { query } from "../query.js";
import type { Watched } from "../watcher.js";

/** The fields of `cargo metadata` that matter here. */
export interface Metadata {
  packages: CargoPackage[];
  resolve: { nodes: { id: string; deps: { pkg: string; dep_kinds: { kind: string | null }[] }[] }[] } | null;
  workspace_root: string;
  target_directory: string;
  build_directory?: string;
}

export interface CargoPackage {
  id: string;
  name: string;
  /** Null for a package that is on the disk, as opposed to one from a registry or from git. */
  source: string | null;
  manifest_path: string;
  targets: { kind: string[]; src_path: string }[];
}

/** The workspace of a folder, with its members only. */
export function workspaceAt(run: Watched, folder: string): Promise<Metadata | undefined> {
  return ask(run, folder, ["--no-deps"]);
}

/** The workspace with all that the command may have built for this machine. */
export async function resolvedWorkspaceAt(run: Watched, folder: string): Promise<Metadata | undefined> {
  const host = /^host: (\S+)/m.exec((await query(run, folder, "cargo", ["-vV"])) ?? "")?.[1];
  const plain = /\bcargo (?:\+\S+ )?(?:test|nextest)\b/.test(run.command) && !/features|\s-F/.test(run.command);
  return ask(run, folder, [...(host ? ["--filter-platform", host] : []), ...(plain ? [] : ["--all-features"])]);
}

async function ask(run: Watched, folder: string, flags: string[]): Promise<Metadata | undefined> {
  const answer = await query(run, folder, "cargo", ["metadata", "--offline", "--format-version=1", ...flags]);
  const json = answer?.split("\n").find((line) => line.startsWith("{"));
  return json ? JSON.parse(json) : undefined;
}

export function isLibrary({ kind }: CargoPackage["targets"][number]): boolean {
  return kind.some((each) => /lib$|^proc-macro$/.test(each));
}

export function folderOf({ manifest_path }: CargoPackage): string {
  return realLocation(dirname(manifest_path));
}
