import { hash } from "node:crypto";

/** 64 bits of SHA-256, as hex: enough to tell versions of one thing apart, and short enough to commit. */
export function shortHash(content: string | Uint8Array): string {
  // Copied through a buffer, because a sliced string would keep the whole digest alive.
  return hash("sha256", content, "buffer").toString("hex", 0, 8);
}
