// Owns the scratch folder of `intentree challenge`, and starts its test commands. It outlives its parent however that
// ends, even by SIGKILL, so it is what leaves no process and no folder behind. app/cli/challenge/keeper.ts talks to it.
"use strict";

const { spawn, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");

const MARK = "INTENTREE_CHALLENGE";
const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "intentree-copy-")));
const running = new Map();

function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** A process can leave its group. On Linux it is still known by its environment. */
function markedWith(mark) {
  const pids = (attempt(() => fs.readdirSync("/proc")) ?? []).filter((name) => /^\d+$/.test(name));
  return pids.filter((pid) => attempt(() => fs.readFileSync(`/proc/${pid}/environ`))?.includes(`${MARK}=${mark}\0`));
}

function stop(pid, mark) {
  if (process.platform === "win32") spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"]);
  else attempt(() => process.kill(-pid, "SIGKILL"));
  for (let round = 0, left = markedWith(mark); left.length > 0 && round < 20; round++, left = markedWith(mark))
    for (const each of left) attempt(() => process.kill(Number(each), "SIGKILL"));
}

function run({ id, command, cwd, env, output, timeoutMs }) {
  const mark = `${folder}#${id}`;
  const log = fs.openSync(output, "w");
  const options = { cwd, env: { ...env, [MARK]: mark }, shell: true, stdio: ["ignore", log, log] };
  const child = spawn(command, { ...options, detached: process.platform !== "win32" });
  fs.closeSync(log);
  running.set(child.pid, mark);
  let timedOut = false;
  const timer = setTimeout(
    () => {
      timedOut = true;
      stop(child.pid, mark);
    },
    Math.min(timeoutMs, 2 ** 31 - 1),
  );
  const end = (exitCode) => {
    clearTimeout(timer);
    if (!running.delete(child.pid)) return;
    // A server that a test leaves running would answer the next run with this one's fault.
    if (child.pid) stop(child.pid, mark);
    process.send({ id, exitCode, timedOut }, () => {});
  };
  child.on("error", () => end(null)).on("exit", end);
}

function leave() {
  for (const [pid, mark] of running) if (pid) stop(pid, mark);
  const remove = () => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  attempt(remove);
  // A test may have made a folder that cannot be written.
  if (fs.existsSync(folder) && process.platform !== "win32") spawnSync("chmod", ["-R", "u+rwx", folder]);
  attempt(remove);
  process.exit();
}

for (const event of ["disconnect", "uncaughtException", "SIGINT", "SIGTERM", "SIGHUP"]) process.on(event, leave);
process.on("message", run);
if (process.connected) process.send({ folder }, (error) => error && leave());
else leave();
