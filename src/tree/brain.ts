import { homedir } from "node:os";
import { resolve } from "node:path";
import { realLocation } from "../disk/links.js";
import { Project } from "../disk/project.js";
import { loadConfig } from "../project/config.js";
import { attempt, Failure, outsideRoot } from "../text/failure.js";
import { Groups } from "../text/groups.js";
import { joinPath, nameOf, relativeTo, toProjectPath } from "../text/paths.js";
import { noteName } from "./links.js";

export const DEFAULT_BRAIN = ".aide/brain";
const PREFIX = "brain:";

/** A folder of Markdown notes: in the project, or a vault elsewhere. */
export interface Brain {
  /** Reads are confined to this: the project, or a read-only view of the vault. */
  store: Project;
  /** The notes' folder within `store`. */
  folder: string;
}

export interface Note {
  /** What `aide_read` takes: a project path, or `brain:` and a path in the vault. */
  path: string;
  store: Project;
  /** Its path within `store`. */
  file: string;
}

/** Where the brain is, or would be. Only the local config, which no clone brings along, can lead out of the root. */
export function brainOf(project: Project): Brain {
  return project.once("brain", () => {
    const { config, local } = loadConfig(project);
    const named = (config.brain.path ?? DEFAULT_BRAIN).replace(/^~(?=$|[\\/])/, () => homedir());
    const folder = attempt(() => project.path(named));
    if (typeof folder === "string") return { store: project, folder };
    if (!local.brain?.path) return { store: project, folder: DEFAULT_BRAIN };
    const vault = { path: realLocation(resolve(project.root, named)), writable: false };
    return { store: new Project(vault, project.control), folder: "." };
  });
}

/** Every note, ignored by git or not. Hidden folders, such as a vault's settings and trash, are left out. */
export function brainNotes(project: Project): Promise<Note[]> {
  return project.once("brain-notes", async () => {
    const brain = brainOf(project);
    const notes: Note[] = [];
    const folders = [brain.folder];
    for (const folder of folders) {
      const listing = brain.store.listAll(folder);
      for (const file of listing.files) if (/\.md$/i.test(file)) notes.push(noteAt(project, brain, file));
      for (const child of listing.folders) if (!/^(\.|node_modules$)/.test(nameOf(child))) folders.push(child);
      await project.tick("Listing notes", notes.length);
    }
    return notes;
  });
}

/** The note that a wikilink names: by its path in the brain, or else the shallowest whose path ends that way. */
export async function findNote(project: Project, name: string): Promise<Note | undefined> {
  const { folder } = brainOf(project);
  const notes = await brainNotes(project);
  const byName = project.once("notes-by-name", () => {
    const index = new Groups<string, Note>();
    for (const note of notes) {
      const key = nameOf(comparable(note.file));
      index.add(key, note);
    }
    return index;
  });
  const wanted = comparable(name);
  return byName
    .get(nameOf(wanted))
    ?.find((note) => `/${comparable(relativeTo(folder, note.file))}`.endsWith(`/${wanted}`));
}

/** The note that a caller means by `[[name]]`, `brain:path` or a path into the vault. Nothing for any other input. */
export async function noteNamedBy(project: Project, input: string): Promise<Note | undefined> {
  const brain = brainOf(project);
  const wikilink = /^\[\[([^[\]]+)\]\]$/.exec(input)?.[1];
  const inVault = (): string | undefined => {
    const absolute = realLocation(resolve(project.root, input));
    return toProjectPath(project.root, absolute) ? undefined : toProjectPath(brain.store.root, absolute);
  };
  const name = wikilink ? noteName(wikilink) : input.startsWith(PREFIX) ? input.slice(PREFIX.length) : inVault();
  if (name === undefined) return undefined;
  const leaves = joinPath(name).startsWith("..");
  const note = leaves ? undefined : await findNote(project, name);
  if (note) return note;
  if (leaves || (brain.store !== project && brain.store.isFile(joinPath(name)))) throw outsideRoot(input);
  throw new Failure("not_found", `The brain has no note named ${name}.`, "Search for it with aide_discover, by query.");
}

function noteAt(project: Project, { store }: Brain, file: string): Note {
  return { path: store === project ? file : PREFIX + file, store, file };
}

function comparable(path: string): string {
  return joinPath(path).replace(/\.md$/i, "").normalize().toLowerCase();
}
