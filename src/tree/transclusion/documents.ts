// The files that can hold directives, and the files that directives name.

import { realLocation } from "../../disk/links.js";
import type { Project } from "../../disk/project.js";
import { specPlaces } from "../../project/spec-places.js";
import { decodeText } from "../../text/encoding.js";
import { attempt, Failure, outsideRoot } from "../../text/failure.js";
import { joinPath, parentOf, toProjectPath, withSlashes } from "../../text/paths.js";
import { loadTreeFile, SPEC_LIMIT } from "../files.js";
import { classify } from "../formats/index.js";
import { type Parsed, parseBlocks } from "./blocks.js";

/** A spec or Markdown file that has at least one marker. */
export interface Document extends Parsed {
  /** With links resolved, so that a file under two names is one document. */
  path: string;
  text: string;
}

export function canHoldDirectives(path: string): boolean {
  return /\.(aide|md|markdown)$/i.test(path);
}

/** Whether a path is part of an OpenSpec, Kiro or Spec Kit spec. Those are only ever read. */
export function belongsToAnotherTool(project: Project, path: string): boolean {
  const format = classify(project, path)?.format.id;
  if (format) return format !== "aide" && format !== "markdown";
  if (/(^|\/)(openspec\/(specs|changes)|\.kiro\/specs|\.specify)\//.test(path)) return true;
  const feature = /^specs\/[^/]+\//.exec(path)?.[0];
  return feature !== undefined && project.isFile(`${feature}spec.md`);
}

/** Nothing for a file with no marker, which costs one `stat` once it is cached. */
export function loadDocument(project: Project, path: string): Document | Failure | undefined {
  if (!canHoldDirectives(path)) return undefined;
  const parse = (bytes: Buffer): Omit<Document, "path"> | null => {
    const text = decodeText(bytes, path);
    const parsed = text.includes("{-") ? parseBlocks(text) : undefined;
    return parsed && parsed.blocks.length + parsed.problems.length > 0 ? { ...parsed, text } : null;
  };
  return attempt(() => {
    const found = project.derive("transclusion", path, parse, SPEC_LIMIT);
    return found ? { ...found, path: realPath(project, path) } : undefined;
  });
}

/** The documents among some paths. A file that cannot be read is passed over, so that it ends no scan. */
export async function loadDocuments(project: Project, paths: readonly string[]): Promise<Document[]> {
  const documents = new Map<string, Document>();
  for (const [at, path] of paths.entries()) {
    if (specPlaces(project).isExcluded(path)) continue;
    // A file of the tree has been read already.
    const document =
      classify(project, path) && !loadTreeFile(project, path).marked ? undefined : loadDocument(project, path);
    if (document && !(document instanceof Failure)) documents.set(document.path, document);
    await project.tick("Looking for directives", at, paths.length);
  }
  return [...documents.values()];
}

/** The project path that a directive in `document` means. */
export function targetPath(project: Project, document: string, given: string): string {
  const relative = withSlashes(given);
  if (/^(\/|[a-z][a-z\d+.-]*:\/)/i.test(relative)) {
    throw new Failure("outside_root", `${given} is not a relative path.`, `Give the path as seen from ${document}.`);
  }
  const joined = joinPath(parentOf(document), relative);
  if (joined === ".." || joined.startsWith("../")) throw outsideRoot(given);
  const path = realPath(project, project.path(`./${joined}`));
  // A repository's own files hold credentials and hooks.
  if (/(^|\/)\.git(\/|$)/i.test(path)) {
    throw new Failure("transclusion_error", `${given} is one of git's own files.`, "Name a file of the project.");
  }
  return path;
}

function realPath(project: Project, path: string): string {
  const real = toProjectPath(project.root, realLocation(project.systemPath(path)));
  if (real === undefined) throw outsideRoot(path);
  return real;
}
