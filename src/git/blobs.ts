// A file's content, named as git names it, so that it can be found again on any branch and after any rebase.
import { createHash } from "node:crypto";

/** The id that git gives these bytes once their line ends are LF. */
export function blobId(bytes: Buffer): string {
  return exactId(withLf(bytes), "sha1");
}

/** The ids that git may have stored a file under: that of its bytes, and for text with CRLF, that of the same with LF. */
export function possibleIds(bytes: Buffer, hash: string): string[] {
  const isCrlfText = bytes.includes("\r\n") && !bytes.subarray(0, 8000).includes(0);
  return [bytes, ...(isCrlfText ? [withLf(bytes)] : [])].map((each) => exactId(each, hash));
}

/** The hash function of the repository that an id comes from. */
export function hashBehind(oid: string): string {
  return oid.length === 64 ? "sha256" : "sha1";
}

function withLf(bytes: Buffer): Buffer {
  return bytes.includes("\r\n") ? Buffer.from(bytes.toString("latin1").replaceAll("\r\n", "\n"), "latin1") : bytes;
}

function exactId(bytes: Buffer, hash: string): string {
  return createHash(hash).update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}
