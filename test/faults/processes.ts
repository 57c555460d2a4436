import { execFile } from "node:child_process";
import { readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { bin } from "../support/product.js";

const DIE_AT = fileURLToPath(new URL("die-at.cjs", import.meta.url));

/** Runs a tool as a process of its own, without waiting. With `dieAt`, it is killed at that change of the project. */
export function runTool(root, tool, input, dieAt = 0) {
  const flags = Object.entries(input).flatMap(([name, value]) => [
    `--${name}`,
    typeof value === "string" ? value : JSON.stringify(value),
  ]);
  const words = ["--require", DIE_AT, bin, tool, ...flags, "--json", "--root", root];
  return new Promise((resolve) => {
    execFile(process.execPath, words, { env: { ...process.env, DIE_AT: dieAt } }, (error, stdout, stderr) =>
      resolve({
        killed: !!error && stdout === "",
        error: stdout ? JSON.parse(stdout).error : stderr,
        changes: Number(/changes: (\d+)/.exec(stderr)?.[1]),
      }),
    );
  });
}

export const locksIn = (root) => readdirSync(root, { recursive: true }).filter((path) => path.endsWith("-busy"));

/** Spares a test the five seconds after which a lock counts as dead. */
export function ageLocks(root) {
  for (const path of locksIn(root)) utimesSync(join(root, path), 1, 1);
}
