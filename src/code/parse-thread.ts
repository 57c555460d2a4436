// The program of a thread that `parse-ahead.ts` starts. It answers a list of paths with their facts.
import { parentPort, workerData } from "node:worker_threads";
import { derivedFrom } from "../disk/cache/derived.js";
import { Reader } from "../disk/reader.js";
import { shortHash } from "../text/hash.js";
import { factsOfBytes } from "./facts.js";
import type { Parsed } from "./parse-ahead.js";

parentPort?.on("message", async (paths: string[]) => {
  const reader = new Reader(workerData);
  const parsed: Parsed = [];
  for (const path of paths) {
    try {
      const [stat, bytes] = [reader.stat(path), reader.readBytes(path)];
      if (!stat) continue;
      const entry = derivedFrom(stat, reader.startedAt, shortHash(bytes), await factsOfBytes(path, bytes));
      parsed.push([path, JSON.stringify(entry)]);
    } catch {
      // The call meets the same fault if it needs the file, and reports it.
    }
  }
  parentPort?.postMessage(parsed);
});
