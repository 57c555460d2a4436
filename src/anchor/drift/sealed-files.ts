// How a seal records one file, and whether the file is still as it was.
import type { LockLines } from "../../../schemas/lock.js";
import type { FileFacts } from "../../code/facts.js";
import type { Project } from "../../disk/project.js";
import { blobId } from "../../git/blobs.js";
import { attempt } from "../../text/failure.js";

export type SealedFile = LockLines["file"];

export interface ReviewedFile extends FileFacts {
  /** Sealed in place of its shape, where the spec is only about what the file offers. */
  surface?: string;
}

/** A hash is only ever compared with that of another version of the same file, so 32 bits miss one change in 4 billion. */
const HASH_DIGITS = 8;
/** Enough to pick one object out of a large repository. */
const BLOB_DIGITS = 10;
/** These only name what changed. They never decide whether something did. */
const SYMBOL_DIGITS = 4;
const NO_BLOB = "-";

export function brief(hash: string): string {
  return hash.slice(0, HASH_DIGITS);
}

export function briefSymbols({ symbols }: FileFacts): Record<string, string> | undefined {
  const entries = Object.entries(symbols).map(([name, hash]) => [name, hash.slice(0, SYMBOL_DIGITS)]);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Names a file's text whatever the fingerprints are, and is how git finds that text again. */
export function blobOf(project: Project, path: string): string | undefined {
  const id = attempt(() => project.derive("blob", path, (bytes) => blobId(bytes).slice(0, BLOB_DIGITS)));
  return typeof id === "string" ? id : undefined;
}

export function stateOf({ print, shape, surface = shape }: ReviewedFile, blob = NO_BLOB): string {
  return [blob, brief(print), ...(surface === print ? [] : [brief(surface)])].join(" ");
}

export function sealedBlob({ at }: SealedFile): string | undefined {
  const blob = typeof at === "string" ? at.split(" ")[0] : undefined;
  return blob === NO_BLOB ? undefined : blob;
}

/** With `bodiesApart`, what happens inside function bodies does not count. */
export function isAsSealed(
  project: Project,
  path: string,
  now: ReviewedFile,
  line: SealedFile,
  bodiesApart: boolean,
): boolean {
  if (typeof line.at !== "string") {
    // A file that version 1 did not parse has the hash of its text as its print.
    const { print, shape = print, text = print } = line;
    return print === now.print || text === now.text || (bodiesApart && shape === now.shape);
  }
  const [blob, print, shape = print] = line.at.split(" ");
  // The text vouches for an untouched file when a later release gives it another print.
  return (
    print === brief(now.print) ||
    (bodiesApart && shape === brief(now.surface ?? now.shape)) ||
    blob === blobOf(project, path)
  );
}

/** Version 1's rule, frozen: a file that it names may have been there at such a seal without being recorded. */
const FIRST_VERSION_LEFT_OUT = [
  /(^|\/)(readme|changelog|changes|contributing|licen[cs]e|notice|copying|authors|security|code_of_conduct|third-party-notices|claude|agents|gemini)(\.txt)?$/i,
  /(^|\/)(codeowners|\.git\w+|\.editorconfig|\.prettier[^/]*|prettier\.config\.[^/]*|biome\.jsonc?|\.?rustfmt\.toml|\.?eslint[^/]*|\.(cursor|windsurf)rules|\.mcp\.json|\.ds_store|intentree-report\.html)$/i,
  /(^|\/)\.(claude|cursor|windsurf|devin|codex|agents|gemini|github|vscode|zed|idea|husky|kiro|specify|changeset)\//,
  /(\.(md|rst|log|swp|tsbuildinfo)|~)$|^(docs?|specs)\/.*\.(png|svg|jpe?g|gif)$/i,
];

export function firstVersionLeftOut(path: string): boolean {
  return FIRST_VERSION_LEFT_OUT.some((pattern) => pattern.test(path));
}
