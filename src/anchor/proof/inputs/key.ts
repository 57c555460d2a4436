// The names of the things that a result can depend on. They are stored with results, so a kind keeps its name.
import type { InputKey } from "../../../../schemas/results.js";

/** One file or folder, and the way in which it matters. */
type FileKind =
  /** Source, by fingerprint, with all that it could use. */
  | "code"
  /** Source, by fingerprint, with what it imports. */
  | "module"
  /** Source, by fingerprint and by where its imports lead. */
  | "loaded"
  | "read"
  | "listed"
  | "probed"
  /** A manifest or lock file, less the package's own version. */
  | "manifest"
  /** Where a linked folder leads. */
  | "link";

/** A set of files, named for a folder, a test file, a settings file, a lock or an id. */
type GroupKind =
  "setup" | "around" | "data" | "source" | "folder" | "hooks" | "mocks" | "named" | "test" | "governed" | "used";

export type Kind = FileKind | GroupKind;

/** Most keys are of kind `code`, so those are the bare path. No path holds a NUL. */
export function keyOf(kind: Kind, path: string): InputKey {
  return (kind === "code" ? path : `\0${kind}\0${path}`) as InputKey;
}

export function parseKey(key: InputKey): { kind: Kind; path: string } {
  if (!key.startsWith("\0")) return { kind: "code", path: key };
  const end = key.indexOf("\0", 1);
  return { kind: key.slice(1, end) as Kind, path: key.slice(end + 1) };
}

const FILE_KINDS = new Set<Kind>(["code", "module", "loaded", "read", "listed", "probed", "manifest", "link"]);

/** The file or folder that a key stands for. Nothing for a group. */
export function pathOf(key: InputKey): string | undefined {
  const { kind, path } = parseKey(key);
  return FILE_KINDS.has(kind) ? path : undefined;
}
