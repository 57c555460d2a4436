// Each handover and request is a file of its own, written once, so that any two branches merge.
import { stringify } from "yaml";
import { type Handover, type Request, sessionEntry, WORK_VERSION } from "../../schemas/work.js";
import type { Project } from "../disk/project.js";
import { filesAt } from "../git/git.js";
import { attempt, Failure } from "../text/failure.js";
import { shortHash } from "../text/hash.js";
import { childOf, compareText, nameOf } from "../text/paths.js";
import { parseYaml } from "../text/yaml.js";
import { SPEC_LIMIT } from "../tree/files.js";
import { slug } from "./retro.js";
import { readSessionFile } from "./session-file.js";
import { parseStored } from "./stored.js";

/** The second is for an old project whose root spec is a file named `.aide`. */
const FOLDERS = [".aide/session", ".aide-session"] as const;
const PRINTING = { lineWidth: 0, doubleQuotedAsJSON: true, blockQuote: "literal" } as const;
const KEEP_EMPTIED_MS = 30 * 24 * 3600 * 1000;

export interface Content {
  handover?: Handover;
  request?: Request;
}

export interface Entry extends Content {
  /** The file that is left empty to close it. For an entry of `session.aide`, that file does not exist until then. */
  file: string;
}

export interface Entries {
  /** Oldest first. */
  entries: Entry[];
  byHand?: Handover;
  /** One for each file that cannot be read. */
  faults: Failure[];
}

export function openEntries(project: Project): Entries {
  const files = storedFiles(project);
  const names = new Set(files.map(nameOf));
  const faults: Failure[] = [];
  const orFault = <T>(read: () => T): T | undefined => {
    const value = attempt(read);
    if (!(value instanceof Failure)) return value;
    faults.push(value);
    return undefined;
  };

  const { handovers = [], requests = [], byHand } = orFault(() => readSessionFile(project)) ?? {};
  const listed = [...handovers.map((handover) => ({ handover })), ...requests.map((request) => ({ request }))]
    .map((content) => ({ ...content, file: childOf(folderOf(project), `${hashOf(content)}.closed`) }))
    .filter(({ file }) => !names.has(nameOf(file)));
  const stored = files.filter(isEntry).flatMap((file) => orFault(() => readEntry(project, file)) ?? []);
  return { entries: [...listed, ...stored], byHand, faults };
}

/** Closes the entries that match. `added` is written first, so that a call which is cut short loses nothing. */
export function replaceEntries(
  project: Project,
  matches: (entry: Entry) => boolean,
  added?: Content,
): Promise<{ closed: Entry[]; file?: string }> {
  return project.withLock(folderOf(project), async () => {
    const closed = openEntries(project).entries.filter(matches);
    const file = added && (await writeEntry(project, added));
    for (const entry of closed) await close(project, entry.file);
    for (const path of storedFiles(project).filter(isEntry)) {
      const stat = project.stat(path);
      if (stat?.size === 0 && Date.now() - stat.modified > KEEP_EMPTIED_MS) await project.remove(path);
    }
    return { closed, file };
  });
}

/**
 * A committed file is emptied, and removed only weeks later. Git would take its removal beside a new entry for a
 * rename, and that conflicts with a branch which closed the same entry.
 */
async function close(project: Project, file: string): Promise<void> {
  const isCommitted = await filesAt(project, "HEAD", [file]).then(
    (found) => found.size > 0,
    (error: unknown) => !(error instanceof Failure && error.code === "no_git"),
  );
  await (isCommitted || !isEntry(file) ? project.write(file, "") : project.remove(file));
}

async function writeEntry(project: Project, content: Content): Promise<string> {
  const { module = "." } = content.handover ?? content.request ?? {};
  const time = new Date().toISOString().replace(/[-:.]/g, "");
  const name = [time, content.request?.kind ?? "handover", slug(module), hashOf(content).slice(0, 6)].join("-");
  const file = childOf(folderOf(project), `${name}.yaml`);
  await project.write(file, stringify({ version: WORK_VERSION, ...content }, PRINTING));
  return file;
}

function readEntry(project: Project, file: string): Entry | undefined {
  const { value } = parseYaml(project.readText(file, SPEC_LIMIT), file);
  if (value === null) return undefined;
  const { handover, request } = parseStored(sessionEntry, value, file);
  return { file, handover, request };
}

function folderOf(project: Project): string {
  return FOLDERS[project.isFile(".aide") ? 1 : 0];
}

/** A name starts with the time. */
function storedFiles(project: Project): string[] {
  return FOLDERS.flatMap((folder) => (project.isFolder(folder) ? project.listAll(folder).files : [])).sort((a, b) =>
    compareText(nameOf(a), nameOf(b)),
  );
}

function isEntry(file: string): boolean {
  return file.endsWith(".yaml");
}

function hashOf(content: Content): string {
  return shortHash(JSON.stringify(content));
}
