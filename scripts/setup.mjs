// Installs and builds whatever is missing or out of date. It is plain JavaScript because it runs before anything is
// installed, and it prints to stderr only because `npm start` goes on to serve JSON-RPC on stdout.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

/** @param {string[]} paths @returns {string} */
function hashOf(paths) {
  const hash = createHash("sha256");
  for (const path of paths) {
    const top = join(root, path);
    const names = statSync(top).isDirectory() ? readdirSync(top, { recursive: true, encoding: "utf8" }).sort() : [""];
    for (const name of names) {
      if (statSync(join(top, name)).isFile()) hash.update(name).update(readFileSync(join(top, name)));
    }
  }
  return hash.digest("hex");
}

/** Runs a command unless the stamp says that it ran on these inputs. @param {string} stamp @param {string[]} inputs @param {string} command */
function unlessCurrent(stamp, inputs, command) {
  const path = join(root, stamp);
  const hash = hashOf(inputs);
  if (existsSync(path) && readFileSync(path, "utf8") === hash) return;
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(path, hash);
}

const installed = "node_modules/.intentree-installed";
if (process.argv.includes("--installed") && existsSync(join(root, "node_modules/tsx"))) {
  writeFileSync(join(root, installed), hashOf(["package-lock.json"]));
}
// The flags undo what an outer `npm install --global` or `npm pack --dry-run` passes down.
const flags = "--ignore-scripts --include=dev --no-audit --no-fund --global=false --dry-run=false";
unlessCurrent(installed, ["package-lock.json"], `npm ci ${flags}`);
const sources = ["app", "tools", "src", "schemas", "scripts", "package.json", "package-lock.json"];
unlessCurrent("dist/.built", sources, "node --import tsx scripts/build.ts");
