import { isUtf8 } from "node:buffer";
import { Failure } from "./failure.js";
import { decodeWindows1252, encodeWindows1252, isWestern } from "./windows-1252.js";

type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";

const BOM = "\ufeff";
const LINE_END = /\r\n|\r|\n/g;

/** A file's text, with no byte-order mark and `\n` for every line end. */
export function decodeText(bytes: Buffer, path: string): string {
  const raw = decodeRaw(bytes, encodingOf(bytes, path));
  const text = raw.startsWith(BOM) ? raw.slice(1) : raw;
  return text.includes("\r") ? text.replace(LINE_END, "\n") : text;
}

/** The bytes of `text` in the form that `original` has: its encoding, mark, line ends and final newline. */
export function encodeLike(text: string, original: Buffer, path: string): Buffer {
  const encoding = encodingOf(original, path);
  const raw = decodeRaw(original, encoding);
  const mark = raw.startsWith(BOM) ? BOM : "";
  const before = raw.slice(mark.length);
  const ended = before === "" || /[\r\n]/.test(before.slice(-1));
  const after = mark + restoreLineEnds(ended ? text : text.replace(/\n$/, ""), before);

  if (encoding === "utf-16le") return Buffer.from(after, "utf16le");
  if (encoding === "utf-16be") return Buffer.from(after, "utf16le").swap16();
  // Text that the code page cannot hold moves the file to UTF-8, which loses nothing.
  return (encoding === "windows-1252" && encodeWindows1252(after)) || Buffer.from(after);
}

function encodingOf(bytes: Buffer, path: string): Encoding {
  const utf16 = utf16Order(bytes);
  if (utf16 && !decodeRaw(bytes, utf16).includes("\0")) return utf16;
  if (bytes.includes(0)) {
    throw new Failure("not_text", `${path} is binary or UTF-32, not readable text.`, "Save it as UTF-8, or remove it.");
  }
  if (isUtf8(bytes)) return "utf-8";
  if (isWestern(decodeWindows1252(bytes))) return "windows-1252";
  const lines = bytes.toString("latin1").split(LINE_END);
  const line = lines.findIndex((each) => !isUtf8(Buffer.from(each, "latin1"))) + 1;
  const message = `${path} is not UTF-8 on line ${line}. It has a stray byte, or is in a code page such as Shift-JIS.`;
  throw new Failure("not_text", message, "Retype that line, or save the file as UTF-8.", { path, line });
}

function utf16Order([a, b, c, d]: Buffer): Encoding | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be";
  return undefined;
}

function decodeRaw(bytes: Buffer, encoding: Encoding): string {
  if (encoding === "utf-8") return bytes.toString();
  if (encoding === "utf-16le") return bytes.toString("utf16le");
  if (encoding === "utf-16be") {
    const whole = bytes.subarray(0, bytes.length - (bytes.length % 2));
    return Buffer.from(whole).swap16().toString("utf16le");
  }
  return decodeWindows1252(bytes);
}

/** Each line takes the end of its counterpart, so that an edit leaves the rest of a mixed file alone. */
function restoreLineEnds(text: string, before: string): string {
  if (!before.includes("\r")) return text;
  const ends = before.match(LINE_END) ?? [];
  const oldLines = before.split(LINE_END);
  const lines = text.split("\n");
  const added = lines.length - oldLines.length;
  const firstChange = lines.findIndex((line, at) => line !== oldLines[at]);
  return lines
    .map((line, at) => {
      if (at === lines.length - 1) return line;
      const counterpart = firstChange < 0 || at < firstChange ? at : Math.max(at - added, 0);
      return line + (ends[counterpart] ?? ends.at(-1));
    })
    .join("");
}
