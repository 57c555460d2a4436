import { isUtf8 } from "node:buffer";
import { decodeText } from "../../../text/encoding.js";
import { attempt } from "../../../text/failure.js";
import { decodeWindows1252 } from "../../../text/windows-1252.js";

/** Takes the next bytes of a file, and none at its end. */
type Decoder = (bytes?: Buffer) => string;

/**
 * A report's text, piece by piece. Runners copy whatever a test printed into it, so a bad byte costs only its own
 * character.
 */
export function* decodeReport(chunks: Iterable<Buffer>): Generator<string> {
  let decode: Decoder | undefined;
  let held = "";
  const tidy = (text: string): string => text.replace(/\r\n?/g, "\n").replaceAll("\0", "");
  for (const chunk of chunks) {
    const isFirst = !decode;
    decode ??= inUtf16(chunk) ?? asDeclared(chunk) ?? undeclared();
    const text = isFirst ? decode(chunk).replace(/^\ufeff/, "") : held + decode(chunk);
    held = text.endsWith("\r") ? "\r" : "";
    yield tidy(text.slice(0, text.length - held.length));
  }
  yield tidy(held + (decode?.() ?? ""));
}

function streaming(decoder: InstanceType<typeof TextDecoder>): Decoder {
  return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
}

function inUtf16([a, b, c, d]: Buffer): Decoder | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return streaming(new TextDecoder("utf-16le"));
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return streaming(new TextDecoder("utf-16be"));
  return undefined;
}

function asDeclared(head: Buffer): Decoder | undefined {
  const label = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(head.toString("latin1", 0, 300))?.[1];
  // A file that could be read this far is not UTF-16, whatever it says.
  if (!label || /^(utf|(us-)?ascii)/i.test(label)) return undefined;
  try {
    const decoder = new TextDecoder(JAVA_NAMES[label.toLowerCase()] ?? label);
    // Some versions of Node decode this one as Latin-1.
    return decoder.encoding === "windows-1252"
      ? (bytes) => (bytes ? decodeWindows1252(bytes) : "")
      : streaming(decoder);
  } catch {
    return undefined;
  }
}

/** Each piece is judged by itself, and ends between two characters of UTF-8. */
function undeclared(): Decoder {
  let held = Buffer.alloc(0);
  return (bytes) => {
    const all = bytes ? Buffer.concat([held, bytes]) : held;
    const tail = bytes
      ? /[\xc0-\xff][\x80-\xbf]{0,2}$/.exec(all.toString("latin1", Math.max(all.length - 3, 0)))
      : null;
    const end = all.length - (tail?.[0].length ?? 0);
    held = all.subarray(end);
    return asFound(all.subarray(0, end));
  };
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
