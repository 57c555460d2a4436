import { isUtf8 } from "node:buffer";
import { attempt } from "../../project/errors.js";
import { decodeText } from "../../project/text.js";
import { decodeWindows1252 } from "../../project/windows-1252.js";

/** A report's text. Runners copy whatever a test printed into it, so a bad byte costs only its own character. */
export function decodeReport(bytes: Buffer): string {
  const text = inUtf16(bytes) ?? asDeclared(bytes) ?? asFound(bytes);
  return text
    .replace(/^\ufeff/, "")
    .replace(/\r\n?/g, "\n")
    .replaceAll("\0", "");
}

function inUtf16(bytes: Buffer): string | undefined {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return new TextDecoder("utf-16le").decode(bytes);
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return new TextDecoder("utf-16be").decode(bytes);
  return undefined;
}

function asDeclared(bytes: Buffer): string | undefined {
  const label = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(bytes.toString("latin1", 0, 300))?.[1];
  // A file that could be read this far is not UTF-16, whatever it says.
  if (!label || /^(utf|(us-)?ascii)/i.test(label)) return undefined;
  try {
    const decoder = new TextDecoder(JAVA_NAMES[label.toLowerCase()] ?? label);
    // Some versions of Node decode this one as Latin-1.
    return decoder.encoding === "windows-1252" ? decodeWindows1252(bytes) : decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Code pages as Java and Python name them on Windows. */
const JAVA_NAMES: Record<string, string> = {
  cp932: "shift_jis",
  cp936: "gbk",
  ms936: "gbk",
  cp949: "euc-kr",
  ms949: "euc-kr",
  cp950: "big5",
  ms950: "big5",
};

function asFound(bytes: Buffer): string {
  const lossy = bytes.toString();
  // One sound character beyond ASCII shows that it is UTF-8 with a stray byte.
  if (isUtf8(bytes) || /[\u0080-\ufffc]/.test(lossy)) return lossy;
  const western = attempt(() => decodeText(bytes, ""));
  return typeof western === "string" ? western : lossy;
}
