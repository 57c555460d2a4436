import { closeSync, openSync, readSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { removePatiently } from "../../src/disk/write/patience.js";

const POLL_MS = 200;

/** Shows the lines that a command is about to write to a file, as they come. Returns the function that ends this. */
export function followFile(path: string, show: (line: string) => void): () => void {
  removePatiently(path);
  const [decoder, chunk] = [new StringDecoder(), Buffer.alloc(64 * 1024)];
  let file: number | undefined;
  let unfinished = "";
  const catchUp = (): void => {
    try {
      file ??= openSync(path, "r");
    } catch {
      return;
    }
    for (let size = readSync(file, chunk); size > 0; size = readSync(file, chunk)) {
      const lines = decoder.write(chunk.subarray(0, size)).split("\n");
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() ?? "";
      for (const line of lines) show(`${line}\n`);
    }
  };
  const timer = setInterval(catchUp, POLL_MS);
  return () => {
    clearInterval(timer);
    catchUp();
    if (unfinished) show(`${unfinished}\n`);
    if (file !== undefined) closeSync(file);
  };
}
