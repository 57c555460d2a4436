import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { packageFile, readPackageFile } from "../src/disk/installation.js";
import { shortHash } from "../src/text/hash.js";
import { bundleOptions, entryOptions } from "./bundle.js";
import { describeTool, loadAllTools } from "./describe-tools.js";
import { copyGrammars } from "./grammars.js";

rmSync(packageFile("dist"), { recursive: true, force: true });
// V8 takes compiled code for any script of the same length, so the id is a hash of all that is bundled.
const { outputFiles } = await build({ ...bundleOptions, write: false, sourcemap: false });
const BUILD_ID = JSON.stringify(shortHash([outputFiles[0]?.text, readPackageFile("package-lock.json")].join("\0")));
for (const options of [bundleOptions, entryOptions])
  await build({ ...options, define: { ...options.define, BUILD_ID } });

// All that esbuild leaves unescaped is in regular expressions, where an escape means the same.
const program = readPackageFile("dist/program.cjs");
if (/\\[^\0-~]/.test(program)) throw new Error("A regular expression has a backslash before a character beyond ASCII.");
const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
writeFileSync(packageFile("dist/program.cjs"), program.replace(/[\u0080-\uffff]/g, escaped));

const bin = packageFile("dist/intentree.js");
writeFileSync(bin, `#!/usr/bin/env node\n${readFileSync(bin, "utf8")}`);
chmodSync(bin, 0o755);
writeFileSync(packageFile("dist/catalog.json"), JSON.stringify((await loadAllTools()).map(describeTool)));
copyGrammars(packageFile("dist"));
