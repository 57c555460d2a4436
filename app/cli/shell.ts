import { type ChildProcess, spawn } from "node:child_process";
import { closeSync, openSync } from "node:fs";

export interface ShellResult {
  /** Null if it was stopped. */
  exitCode: number | null;
  timedOut: boolean;
}

interface ShellOptions {
  cwd: string;
  env: NodeJS.ProcessEnv;
  timeoutMs: number;
  stdout: "stdout" | "stderr";
  /** A file to take its stderr. A pipe would stay open for as long as any server that the command leaves running. */
  stderr?: string;
}

const GRACE_MS = 2000;
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Runs a command in the system's shell with live output. On a time-out or an interrupt, all that it started is stopped. */
export function runShell(command: string, options: ShellOptions): Promise<ShellResult> {
  const { cwd, env } = options;
  const stderr = options.stderr === undefined ? 2 : openSync(options.stderr, "a");
  const stdio: ["ignore", number, number] = ["ignore", options.stdout === "stdout" ? 1 : 2, stderr];
  const child = spawn(command, { cwd, env, shell: true, stdio, detached: process.platform !== "win32" });
  if (stderr !== 2) closeSync(stderr);

  return new Promise((resolve, reject) => {
    let timedOut = false;
    let timer = setTimeout(
      () => {
        timedOut = true;
        stopTree(child, "SIGTERM");
        timer = setTimeout(() => stopTree(child, "SIGKILL"), GRACE_MS);
      },
      Math.min(options.timeoutMs, 2 ** 31 - 1),
    );
    const interrupt = (signal: NodeJS.Signals): void => {
      stopTree(child, signal);
      process.exit(130);
    };
    for (const signal of STOP_SIGNALS) process.on(signal, interrupt);
    child.on("error", reject);
    child.on("close", (exitCode) => {
      clearTimeout(timer);
      for (const signal of STOP_SIGNALS) process.off(signal, interrupt);
      if (timedOut) stopTree(child, "SIGKILL");
      resolve({ exitCode, timedOut });
    });
  });
}

function stopTree({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  if (pid === undefined) return;
  try {
    if (process.platform === "win32") spawn("taskkill", ["/pid", String(pid), "/t", "/f"], { stdio: "ignore" });
    else process.kill(-pid, signal);
  } catch {
    // It has already ended.
  }
}
