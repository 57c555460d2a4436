import { execFile } from "node:child_process";
import type { Watched } from "./watcher.js";

const TIMEOUT_MS = 120_000;

/** What a toolchain's own query command prints in a folder. Nothing, if it is missing or fails. */
export function query(
  run: Pick<Watched, "env">,
  folder: string,
  program: string,
  words: string[],
): Promise<string | undefined> {
  const options = { cwd: folder, env: run.env, timeout: TIMEOUT_MS, maxBuffer: 2 ** 29 };
  return new Promise((resolve) => {
    execFile(program, words, options, (error, stdout) => resolve(error ? undefined : stdout));
  });
}
