import { hash } from "node:crypto";

/** 64 bits of SHA-256, as hex: enough to tell versions of one thing apart, and short enough to commit. */
export function shortHash(content: string | Uint8Array): string {
  const digest = hash("sha256", content);
  // Short slices are copies. One of 16 characters would keep the whole digest alive.
  return [digest.slice(0, 8), digest.slice(8, 16)].join("");
}
