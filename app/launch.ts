// Starts the bundled program. Compiling it would take longer than most hooks and commands do, so what V8 compiled for a
// command is kept in the cache folder.
import { readFileSync } from "node:fs";
import { Script } from "node:vm";
import { crc32 } from "node:zlib";
import { readCacheParts, writeCacheParts } from "../src/disk/cache/files.js";
import { packageFile } from "../src/disk/installation.js";
import { BEFORE_FLAGS } from "../src/disk/v8-flags.js";

/** A server is often killed, and has compiled what it starts with by then. */
const SERVER_STARTED_MS = 1000;

const [command = "", hook = ""] = process.argv.slice(2);
const filename = packageFile("dist/program.cjs");
const name = `code/${crc32([filename, process.version, command, command === "hook" && hook].join(" "))}`;
const [cachedData] = readCacheParts(name) ?? [];
// The build leaves only ASCII in it, which is read several times as quickly as UTF-8.
const source = `(function (require, bundleUrl) {\n${readFileSync(filename, "latin1")}\n})`;
const script = new Script(source, { filename, cachedData, lineOffset: -1 });

let isKept = cachedData !== undefined && !script.cachedDataRejected;
function keep(): void {
  if (!isKept) writeCacheParts(name, [script.createCachedData()]);
  isKept = true;
}
process.once("exit", keep).once(BEFORE_FLAGS, keep);
if (command === "mcp" && !isKept) setTimeout(keep, SERVER_STARTED_MS).unref();

script.runInThisContext()(require, import.meta.url);
