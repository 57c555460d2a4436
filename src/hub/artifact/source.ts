// An artifact's code: where it is, which files it has, and how they differ from those recorded.
import { hash } from "node:crypto";
import type { ArtifactMeta } from "../../../schemas/hub.js";
import { factsIfReadable } from "../../code/facts.js";
import { isTestFile } from "../../code/test-files.js";
import type { Project } from "../../disk/project.js";
import { attempt, Failure } from "../../text/failure.js";
import { compareText, joinPath, nameOf, relativeTo, withSlashes } from "../../text/paths.js";
import { type Change, differences } from "../../tree/drift.js";
import { cellText } from "../canonical/pack.js";
import { type Ecosystem, ecosystems, manifestsIn } from "./ecosystems.js";

export interface SourceFile {
  /** From the package's folder. */
  path: string;
  sha256: string;
  /** Its syntax fingerprint. AE records none. */
  print?: string;
}

/** `gone` is said only of a folder inside the project, since nothing is known of one `elsewhere`. */
export type Source = { state: "here" | "gone"; folder: string } | { state: "elsewhere"; folder?: undefined };

export function locateSource(project: Project, meta: ArtifactMeta): Source {
  const stored = cellText(meta.source?.path);
  if (!stored || (meta.source?.type ?? "path") !== "path") return { state: "elsewhere" };
  const folder = attempt(() => project.path(stored));
  if (!(folder instanceof Failure)) return { state: project.isFolder(folder) ? "here" : "gone", folder };
  const moved = /^([a-z]:)?[/\\]/i.test(stored) ? relocate(project, stored, recordedFiles(meta)) : undefined;
  return moved === undefined ? { state: "elsewhere" } : { state: "here", folder: moved };
}

/** The folder of an artifact's code, if it is in this project. */
export function sourceFolder(project: Project, meta: ArtifactMeta): string | undefined {
  const source = locateSource(project, meta);
  return source.state === "here" ? source.folder : undefined;
}

/** AE stores absolute paths. In a checkout made elsewhere, the package is at the tail of that path that has its files. */
function relocate(project: Project, stored: string, files: SourceFile[]): string | undefined {
  const parts = stored.split(/[/\\]+/).filter((part) => part !== "" && part !== "." && part !== "..");
  const tails = parts.slice(-20).map((_part, at, all) => all.slice(at).join("/"));
  const found = tails.find((tail) => files.some((file) => project.isFile(joinPath(tail, file.path))));
  return found ?? (files.some((file) => isUnchanged(project, ".", file)) ? "." : undefined);
}

export function recordedFiles(meta: ArtifactMeta): SourceFile[] {
  return (meta.source?.files ?? []).map((file) => ({
    path: withSlashes(file.path),
    sha256: cellText(file.sha256),
    ...(file.print && { print: cellText(file.print) }),
  }));
}

export function ecosystemOf(project: Project, meta: ArtifactMeta, folder?: string): Ecosystem | undefined {
  const named = ecosystems.find((ecosystem) => ecosystem.extractor === meta.extractor);
  return named ?? (folder === undefined ? undefined : manifestsIn(project, folder)[0]?.ecosystem);
}

/** A package's own code, from its folder: no tests, nothing hidden, and nothing of a package inside it. */
export async function listSources(project: Project, folder: string, ecosystem: Ecosystem): Promise<string[]> {
  const isOwn = (child: string): boolean => !nameOf(child).startsWith(".") && manifestsIn(project, child).length === 0;
  return (await project.walk(folder, isOwn))
    .map((path) => relativeTo(folder, path))
    .filter((path) => ecosystem.sources.test(path) && !isTestFile(path))
    .sort(compareText);
}

/** The files as they are now. An unchanged one keeps its record, and one that cannot be read counts as absent. */
export async function currentFiles(
  project: Project,
  folder: string,
  ecosystem: Ecosystem | undefined,
  recorded: SourceFile[],
): Promise<SourceFile[]> {
  const before = byPath(recorded);
  const listed = ecosystem ? await listSources(project, folder, ecosystem) : [];
  const files: SourceFile[] = [];
  for (const path of [...new Set([...listed, ...before.keys()])].sort(compareText)) {
    await project.tick("Hashing source files", files.length, listed.length);
    const known = before.get(path);
    if (known && isUnchanged(project, folder, known)) {
      files.push(known);
      continue;
    }
    const sha256 = digest(project, joinPath(folder, path));
    if (!sha256) continue;
    const facts = await factsIfReadable(project, joinPath(folder, path));
    files.push({ path, sha256, ...(facts && { print: facts.print }) });
  }
  return files;
}

/** How the files differ from those recorded. By `meaning`, a change to comments or formatting is none. */
export function fileChanges(recorded: SourceFile[], files: SourceFile[], by: "bytes" | "meaning"): Change[] {
  const isSame = (was: SourceFile, is: SourceFile): boolean =>
    was.sha256 === is.sha256 || (by === "meaning" && !!is.print && was.print === is.print);
  return differences("file", byPath(recorded), byPath(files), isSame).sort((a, b) => compareText(a.name, b.name));
}

export function byPath(files: SourceFile[]): Map<string, SourceFile> {
  return new Map(files.map((file) => [file.path, file]));
}

/** Hashes are of raw bytes, so a checkout with the other line ends is tried too before a file counts as changed. */
function isUnchanged(project: Project, folder: string, file: SourceFile): boolean {
  const path = joinPath(folder, file.path);
  if (digest(project, path) === file.sha256) return true;
  const others = attempt(() =>
    project.derive("hub-sha256-line-ends", path, (bytes) =>
      ["\n", "\r\n"].map((end) =>
        hash("sha256", Buffer.from(bytes.toString("latin1").replace(/\r?\n/g, end), "latin1")),
      ),
    ),
  );
  return !(others instanceof Failure) && others.includes(file.sha256);
}

function digest(project: Project, path: string): string | undefined {
  let sha256 = attempt(() => project.derive("hub-sha256", path, (bytes) => hash("sha256", bytes)));
  if (sha256 instanceof Failure && sha256.code === "too_large") sha256 = attempt(() => project.sha256(path));
  return sha256 instanceof Failure ? undefined : sha256;
}
