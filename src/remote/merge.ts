// Decides, for one item, between what was recorded, what is here and what the remote has.
import { canonicalMatrix, canonicalMeta } from "../../schemas/hub.js";
import { parseHubText } from "../hub/hub-file.js";
import { digest, type Hashes } from "../hub/lock.js";
import { decodeText, encodeLike } from "../text/encoding.js";
import { attempt, Failure } from "../text/failure.js";
import { mergeEdits } from "../text/merge.js";
import type { Files } from "./items.js";

export interface Sides {
  recorded: Hashes;
  ours: Files;
  theirs: Files;
  /** The recorded files themselves, where they can still be had. */
  base(): Promise<Files | undefined>;
}

export interface Merge {
  files: Files;
  /** For each of these, `files` has our side. */
  conflicts: string[];
}

/** With `oursWin`, a file in conflict still takes those of their edits that touch none of ours. */
export async function mergeItem({ recorded, ours, theirs, base }: Sides, oursWin: boolean): Promise<Merge> {
  const merge: Merge = { files: new Map(), conflicts: [] };
  for (const name of [...new Set([...ours.keys(), ...theirs.keys()])].sort()) {
    const [mine, other] = [ours.get(name), theirs.get(name)];
    const [was, here, there] = [recorded[name], mine && digest(mine), other && digest(other)];
    let result = here === was && here !== there ? other : mine;
    if (here !== there && here !== was && there !== was) {
      const before = mine && other && was !== undefined ? (await base())?.get(name) : undefined;
      const merged = (favour: boolean): Buffer | undefined =>
        before && mine && other && digest(before) === was ? mergeFile(name, [before, mine, other], favour) : undefined;
      result = merged(false);
      if (!result) merge.conflicts.push(name);
      result ??= (oursWin && merged(true)) || mine;
    }
    if (result) merge.files.set(name, result);
  }
  return merge;
}

/** New content in the encoding and line ends of the file that it replaces. */
export function inFormOf(bytes: Buffer, old: Buffer | undefined, name: string): Buffer {
  const encoded = old && attempt(() => encodeLike(decodeText(bytes, name), old, name));
  return encoded instanceof Buffer && digest(encoded) === digest(bytes) ? encoded : bytes;
}

function mergeFile(name: string, sides: Buffer[], oursWin: boolean): Buffer | undefined {
  const merged = attempt(() => {
    const [base = "", ours = "", theirs = ""] = sides.map((bytes) => decodeText(bytes, name));
    const text = mergeEdits(base, ours, theirs, oursWin);
    if (text === undefined) return undefined;
    if (name === "meta.yaml") parseHubText(text, name, canonicalMeta);
    // Both sides may have added one feature, each in another place.
    if (name === "matrix.yaml" && repeatedIds(text) > Math.max(repeatedIds(ours), repeatedIds(theirs)))
      return undefined;
    return Buffer.from(text);
  });
  return merged instanceof Failure ? undefined : merged;
}

function repeatedIds(matrix: string): number {
  const ids = parseHubText(matrix, "matrix.yaml", canonicalMatrix)?.features?.map(({ id }) => id) ?? [];
  return ids.length - new Set(ids).size;
}
