// An agent's hook: the host's event arrives as JSON on stdin, and the reply, if any, leaves as JSON on stdout.
import { readFileSync } from "node:fs";
import { saveCaches } from "../../../src/disk/cache/derived.js";
import { Project } from "../../../src/disk/project.js";
import type { AgentHook, HookEvent, Payload } from "../../../src/install/hosts/hooks.js";
import { dialectOf } from "../../../src/install/hosts/index.js";
import { resolveRoot, rootAround } from "../../../src/project/root.js";

/** Gives what the agent is to be told. */
type Handler = (project: Project, event: HookEvent) => Promise<string | undefined>;

const handlers: Record<AgentHook, () => Promise<Handler>> = {
  start: async () => (await import("./start.js")).onStart,
  read: async () => (await import("./first-read.js")).onRead,
  stop: async () => (await import("./stop.js")).onStop,
};

/** A hook that fails would get in the agent's way on every step, so a fault is only noted on stderr. */
export async function runHook(name: AgentHook, given?: string): Promise<void> {
  try {
    // `trim` also takes off the byte-order mark that Cursor sends on Windows.
    const payload = JSON.parse((!process.stdin.isTTY && readFileSync(0, "utf8").trim()) || "{}") as Payload;
    const reply = await replyTo(name, payload, given);
    if (reply) process.stdout.write(`${JSON.stringify(reply)}\n`);
  } catch (error) {
    process.stderr.write(`intentree hook ${name}: ${(error as Error).message}\n`);
  }
}

/** The reply in the form that the payload's host reads, if there is anything to say. */
export async function replyTo(name: AgentHook, payload: Payload, given?: string): Promise<object | undefined> {
  const dialect = dialectOf(payload);
  const event = dialect.event(payload);
  const { cwd } = event;
  const project = new Project(given || !cwd ? resolveRoot({ given, cwd }) : rootAround(cwd));
  const text = await (await handlers[name]())(project, event);
  saveCaches(project.root);
  return text ? dialect[name === "stop" ? "hold" : "context"](text, payload) : undefined;
}
