// Writes every file that derives from the source. With --check it writes nothing, and fails if one is out of date.
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { parseArgs } from "node:util";
import { packageFile, readPackageFile } from "../src/disk/installation.js";
import { hostPaths } from "./generated/host-paths.js";
import { jsonSchemas } from "./generated/json-schemas.js";
import { listings, PLUGIN_AGENTS } from "./generated/listings.js";
import { thirdPartyNotices } from "./generated/notices.js";
import { referencePages } from "./generated/reference.js";

const { check } = parseArgs({ options: { check: { type: "boolean" } } }).values;

const wanted: Record<string, string> = {
  ...(await referencePages()),
  ...(await jsonSchemas()),
  ...listings(),
  ...hostPaths(),
  "THIRD-PARTY-NOTICES.md": await thirdPartyNotices(),
};

const present = ["schemas/json", PLUGIN_AGENTS].flatMap((folder) => {
  mkdirSync(packageFile(folder), { recursive: true });
  return readdirSync(packageFile(folder)).map((name) => `${folder}/${name}`);
});
const stale = [...new Set([...Object.keys(wanted), ...present])].filter(
  (path) => !existsSync(packageFile(path)) || readPackageFile(path) !== wanted[path],
);

for (const path of stale) {
  const text = wanted[path];
  if (check) {
    console.error(`${path} is out of date. Run \`npm run generate\`.`);
    process.exitCode = 1;
  } else if (text === undefined) {
    rmSync(packageFile(path));
    console.log(`removed ${path}`);
  } else {
    mkdirSync(dirname(packageFile(path)), { recursive: true });
    writeFileSync(packageFile(path), text);
    console.log(`wrote ${path}`);
  }
}
if (stale.length === 0) console.log("The generated files are current.");
