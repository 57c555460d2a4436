// What `list` and `get` say of libraries. Their authors' words stay under `untrusted`.

import type { Project } from "../disk/project.js";
import { recordOf } from "../hub/lock.js";
import { ACTIONS, type Action, NOTICE } from "../hub/use-files.js";
import { attempt, Failure } from "../text/failure.js";
import { scanMarkdown } from "../text/markdown.js";
import type { Finding } from "../tree/rules/finding.js";
import { findSection, type OutlineEntry, outlineOf, sectionsOf } from "../tree/sections.js";
import { checkFile, USE_LIMIT, verdictOf } from "./check.js";
import { findLibraries, type Library, type UseFolder } from "./libraries.js";

const SHORT_BYTES = 4000;

export interface Listed {
  library_id: string;
  source: UseFolder["source"];
  path: string;
  actions: Action[];
  version?: string;
  shadowed?: string[];
}

export async function listLibraries(project: Project): Promise<Listed[]> {
  return [...(await findLibraries(project)).values()].map((library) => {
    const { id, folders, files, shadowed } = library;
    return {
      library_id: id,
      source: folders[0].source,
      path: folders[0].path,
      actions: ACTIONS.filter((action) => files.has(action)),
      version: versionOf(project, library),
      shadowed: shadowed.length > 0 ? shadowed : undefined,
    };
  });
}

/** That of the package that ships the files, else the one that their opening comment names. */
function versionOf(project: Project, { folders, files }: Library): string | undefined {
  const stated = (path: string): string | undefined => {
    const text = attempt(() => project.readText(path, USE_LIMIT));
    const header = text instanceof Failure ? "" : /^\s*<!--(.*?)-->/s.exec(text.slice(0, 2000))?.[1];
    return /^\s*library_version: *(\S+)/m.exec(header ?? "")?.[1];
  };
  const version = folders[0].owner?.version ?? [...files.values()].map(({ path }) => stated(path)).find(Boolean);
  return /^[\^~v]?\d[\w.+!-]{0,40}$/.test(version ?? "") ? version : undefined;
}

export interface Served {
  library_id: string;
  action: Action;
  source: UseFolder["source"];
  path: string;
  origin?: string;
  commit?: string | null;
  findings: Finding[];
  notice: string;
  untrusted: { outline: OutlineEntry[]; content?: string };
}

export async function serve(project: Project, library: Library, action: Action, section?: string): Promise<Served> {
  const file = library.files.get(action);
  if (!file) {
    const hint = `It has these actions: ${[...library.files.keys()].join(", ")}.`;
    throw new Failure("not_found", `${library.id} has no ae_${action}.md.`, hint);
  }
  const { path, folder } = file;
  const text = project.readText(path, USE_LIMIT);
  const sections = sectionsOf(text, scanMarkdown(text));
  let content = section?.toLowerCase() === "all" || Buffer.byteLength(text) < SHORT_BYTES ? text : undefined;
  if (section !== undefined && section.toLowerCase() !== "all") {
    const found = attempt(() => findSection(sections, section, path));
    // Its own hint would quote the file's headings.
    if (found instanceof Failure)
      throw new Failure(found.code, found.message, "Pass a section of the outline, or all.");
    content = found.content;
  }
  const record = folder.source === "hub" ? recordOf(project, "use", library.id) : undefined;
  return {
    library_id: library.id,
    action,
    source: folder.source,
    path,
    origin: record?.origin,
    commit: record?.commit,
    findings: verdictOf(project, [await checkFile(project, folder, action)]).findings,
    notice: NOTICE,
    untrusted: { outline: outlineOf(sections), content },
  };
}
