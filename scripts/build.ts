import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { shortHash } from "../src/project/hash.js";
import { listPackageFiles, packageFile, readPackageFile } from "../src/project/installation.js";
import { bundleOptions } from "./bundle.js";
import { describeTool, loadAllTools } from "./describe-tools.js";
import { copyGrammars } from "./grammars.js";

const sources = ["src", "schemas"].flatMap((folder) => listPackageFiles(folder).map((file) => `${folder}/${file}`));
const buildId = shortHash([...sources, "package.json"].map(readPackageFile).join("\0"));

rmSync(packageFile("dist"), { recursive: true, force: true });
await build({ ...bundleOptions, define: { BUILD_ID: JSON.stringify(buildId) } });

const bin = packageFile("dist/intentree.js");
writeFileSync(bin, `#!/usr/bin/env node\n${readFileSync(bin, "utf8")}`);
chmodSync(bin, 0o755);
writeFileSync(packageFile("dist/catalog.json"), JSON.stringify((await loadAllTools()).map(describeTool)));
copyGrammars(packageFile("dist"));
