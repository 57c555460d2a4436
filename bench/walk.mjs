// What status is measured against: one `stat` for each file, and nothing else.
import { readdirSync, statSync } from "node:fs";

/** @param {string} folder @returns {void} */
export function walk(folder) {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (!entry.isDirectory()) statSync(`${folder}/${entry.name}`);
    else if (entry.name !== ".git") walk(`${folder}/${entry.name}`);
  }
}

if (process.argv[2] === "--walk") walk(".");
