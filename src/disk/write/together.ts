// Replaces several files in one step. No system call does that, so for a moment each file is a link through the stage's
// `now`, which is itself a link: to the old copies, and after one rename to the new.
import { copyFileSync, existsSync, mkdirSync, readlinkSync, symlinkSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { attempt, outsideRoot, systemCode } from "../../text/failure.js";
import { parentOf, toProjectPath } from "../../text/paths.js";
import { realLocation } from "../links.js";
import { type Project, writeFailure } from "../project.js";
import { writeAtomically } from "./atomic.js";
import { removePatiently, renamePatiently } from "./patience.js";

/** Each path's new bytes, or nothing to remove it. */
export type Replacements = Map<string, Buffer | undefined>;

/**
 * Whenever the process dies, the paths all read as they did or all as they should. The caller holds a lock on `stage`'s
 * behalf. Where links cannot be made, as on Windows, the files are renamed in order, once all are written.
 */
export async function replaceTogether(project: Project, stage: string, files: Replacements): Promise<void> {
  if (files.size === 0) return;
  const paths = [...files.keys()].map((path) => {
    const real = toProjectPath(project.root, realLocation(project.systemPath(path)));
    if (real === undefined) throw outsideRoot(path);
    if (project.isFolder(path)) throw writeFailure(path, Object.assign(new Error(), { code: "EISDIR" }));
    return real;
  });
  await project.write(`${stage}/paths.json`, JSON.stringify(paths));
  const at = (...parts: (string | number)[]): string =>
    join(realLocation(project.systemPath(stage)), ...parts.map(String));
  const targets = paths.map((path) => project.systemPath(path));
  try {
    for (const side of ["old", "new"]) mkdirSync(at(side));
    for (const [index, bytes] of [...files.values()].entries()) {
      const target = targets[index] ?? "";
      if (existsSync(target))
        for (const side of bytes ? ["old", "new"] : ["old"]) copyFileSync(target, at(side, index));
      if (bytes) writeAtomically(at("new", index), bytes);
      await project.tick("Writing files", index, files.size);
    }
    for (const target of targets) mkdirSync(dirname(target), { recursive: true });
    const link = (to: string, path: string): void => {
      symlinkSync(to, at("link"));
      renamePatiently(at("link"), path);
    };
    if (canLink(at("now"))) {
      for (const [index, target] of targets.entries()) link(relative(dirname(target), at("now", index)), target);
      link("new", at("now"));
    } else {
      for (const [index, target] of targets.entries()) takeOver(at("new", index), target);
    }
  } catch (error) {
    throw systemCode(error) ? writeFailure(parentOf(stage), error) : error;
  } finally {
    project.refresh();
    settle(project, stage);
  }
}

/** Makes plain files of the links that a killed replacement left, with the content that they show. */
export function settle(project: Project, stage: string): void {
  if (!project.isFolder(stage)) return;
  for (const [index, path] of listedPaths(project, stage).entries()) {
    const [target, copy] = [project.systemPath(path), `${stage}/now/${index}`];
    // The stage may have come with a clone, so nothing is moved that is not its own link, or that lies outside.
    if (!project.isFolder(parentOf(path)) || project.leadsOutside(copy)) continue;
    if (linkAt(target)?.endsWith(`${basename(stage)}/now/${index}`)) takeOver(project.systemPath(copy), target);
  }
  removePatiently(project.systemPath(stage), { recursive: true });
  project.refresh();
}

function takeOver(copy: string, target: string): void {
  if (existsSync(copy)) renamePatiently(copy, target);
  else removePatiently(target);
}

function listedPaths(project: Project, stage: string): string[] {
  try {
    return JSON.parse(String(attempt(() => project.readText(`${stage}/paths.json`)))).map(String);
  } catch {
    // It is written whole before any link is made.
    return [];
  }
}

function canLink(now: string): boolean {
  try {
    if (process.platform !== "win32") symlinkSync("old", now);
    return process.platform !== "win32";
  } catch {
    return false;
  }
}

function linkAt(path: string): string | undefined {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}
