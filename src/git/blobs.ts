// A file's content, named as git names it, so that it can be found again on any branch and after any rebase.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { Failure } from "../project/errors.js";
import type { Project } from "../project/project.js";
import { MEGABYTE } from "../project/reader.js";
import { findRepository } from "../project/repository.js";
import { History } from "./history.js";

/** The library reads a whole pack to get one object from it. */
const MAX_PACKS = 100 * MEGABYTE;

/** The id that git gives these bytes once their line ends are LF. */
export function blobId(bytes: Buffer): string {
  const plain = bytes.includes("\r\n")
    ? Buffer.from(bytes.toString("latin1").replaceAll("\r\n", "\n"), "latin1")
    : bytes;
  return createHash("sha1").update(`blob ${plain.length}\0`).update(plain).digest("hex");
}

/** The blob whose id starts so. Nothing if the repository lacks it, has several, is vast, or cannot be read. */
export async function blobStarting(project: Project, digits: string): Promise<Buffer | undefined> {
  const repository = findRepository(project.root);
  if (!repository || !/^[0-9a-f]{4,40}$/.test(digits)) return undefined;
  try {
    const { history, cache } = await project.once("git blobs", async () => ({
      history: await History.open(repository),
      cache: {},
    }));
    if (history.packedBytes() > MAX_PACKS) return undefined;
    const { expandOid } = (await import("isomorphic-git")).default;
    const oid = await expandOid({ fs, gitdir: repository.commonDir, oid: digits, cache }).catch(() => undefined);
    return oid === undefined ? undefined : await history.blob(oid);
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}
