// To git a file's name is bytes. One that is not UTF-8 is held with a lone surrogate for each high byte, and loses nothing.
import { isUtf8 } from "node:buffer";

const ESCAPE = 0xdc00;

/** The items of output that git ended each with NUL. */
export function records(output: Buffer): string[] {
  if (isUtf8(output)) return output.toString().split("\0").slice(0, -1);
  const decode = (raw: string): string => {
    const bytes = Buffer.from(raw, "latin1");
    if (isUtf8(bytes)) return bytes.toString();
    return raw.replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(ESCAPE + byte.charCodeAt(0)));
  };
  return output.toString("latin1").split("\0").slice(0, -1).map(decode);
}

/** The bytes that git and the system know a path by. */
export function bytesOf(path: string): Buffer {
  const parts = path.split(/([\udc80-\udcff])/u);
  return Buffer.concat(parts.map((part, at) => (at % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPE) : Buffer.from(part))));
}

/** A path as one line of git's input, whatever it holds. */
export function quoted(path: string): string {
  const octal = (byte: string): string => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `"${bytesOf(path)
    .toString("latin1")
    .replace(/[^\w./-]/g, octal)}"`;
}
