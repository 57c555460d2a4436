import { basename } from "node:path";
import { stringify } from "yaml";
import type { ArchiveRecord } from "../../schemas/work.js";
import { Project } from "../disk/project.js";
import { Failure } from "../text/failure.js";
import { joinPath } from "../text/paths.js";
import { brainOf } from "../tree/brain.js";
import { readBody, sectionOf, type Work } from "./module-work.js";

const RETROS = "process/retro";

/** What the work taught: the todo's Retro, or else the plan's. */
export function retroOf(project: Project, { todo, plan }: Work): string | undefined {
  const sections = [todo, plan].map((file) => file && sectionOf(readBody(project, file.path), /^retro(spective)?\b/));
  return sections.find(Boolean)?.content;
}

/** A name that no retro has yet. A vault serves many projects, so there it says which this is. */
export function freeRetroName(project: Project, stem: string): string {
  const { store, folder } = brainOf(project);
  if (!store.isFolder(".")) {
    const message = "The brain that .aide/config.local.yaml names does not exist, so the retro cannot be filed.";
    throw new Failure("invalid_config", message, "Create that folder, or correct brain.path.");
  }
  const base = store === project ? stem : `${stem}-${slug(basename(project.root))}`;
  return `${firstFree(base, (name) => !!store.stat(joinPath(folder, RETROS, `${name}.md`)))}.md`;
}

/** Writes the note unless an interrupted run already has, and returns its path as `aide_read` takes it. */
export async function fileRetro(
  project: Project,
  work: Work,
  record: ArchiveRecord & { retro: string },
  archive: string,
): Promise<string> {
  const { store, folder } = brainOf(project);
  const path = joinPath(folder, RETROS, record.retro);
  const fields = {
    module: work.module,
    intent: work.plan?.frontmatter.fields.intent ?? work.todo?.frontmatter.fields.intent,
    result: record.abandoned ? "abandoned" : "completed",
    misalignment: work.todo?.frontmatter.fields.misalignment,
    archive,
  };
  const text = `---\n${stringify(fields, { lineWidth: 0 })}---\n\n# Retro\n\n${retroOf(project, work) ?? ""}\n`;
  // This note is all that is ever written in a vault outside the root.
  await (store === project ? project : new Project(store.root, project.control)).create(path, text);
  return store === project ? path : `brain:${path}`;
}

export function slug(path: string): string {
  const words = path
    .normalize()
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu);
  return [...(words?.join("-") ?? "root")].slice(-40).join("");
}

export function firstFree(base: string, isTaken: (name: string) => boolean): string {
  let name = base;
  for (let number = 2; isTaken(name); number++) name = `${base}-${number}`;
  return name;
}
