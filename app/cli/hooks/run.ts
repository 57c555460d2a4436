// Claude Code's hooks: an event arrives as JSON on stdin, and the answer, if any, leaves as JSON on stdout.
import { readFileSync } from "node:fs";
import { saveCaches } from "../../../src/project/cache.js";
import { Project } from "../../../src/project/project.js";
import { resolveRoot, rootAround } from "../../../src/project/root.js";
import type { AgentHook, HookEvent } from "./event.js";

type Handler = (project: Project, event: HookEvent) => Promise<object | undefined>;

const handlers: Record<AgentHook, () => Promise<Handler>> = {
  start: async () => (await import("./start.js")).onStart,
  read: async () => (await import("./first-read.js")).onRead,
  stop: async () => (await import("./stop.js")).onStop,
};

/** A hook that fails would get in the agent's way on every step, so a fault is only noted on stderr. */
export async function runHook(name: AgentHook, given?: string): Promise<void> {
  try {
    const event = JSON.parse((!process.stdin.isTTY && readFileSync(0, "utf8").trim()) || "{}") as HookEvent;
    const cwd = event.cwd || undefined;
    const project = new Project(given || !cwd ? resolveRoot({ given, cwd }) : rootAround(cwd));
    const answer = await (await handlers[name]())(project, event);
    saveCaches(project.root);
    if (answer) process.stdout.write(`${JSON.stringify(answer)}\n`);
  } catch (error) {
    process.stderr.write(`intentree hook ${name}: ${(error as Error).message}\n`);
  }
}
