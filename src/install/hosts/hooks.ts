// The agent's hooks in our own terms, and Claude Code's way of putting them, from which the other hosts depart.
import type { HookList } from "../regions/hook-entry.js";

export type AgentHook = "start" | "read" | "stop";

/** What a host sends on stdin. Nothing in it is trusted to be there, or to have its documented type. */
export type Payload = Record<string, unknown>;

export interface HookEvent {
  session?: string;
  /** Set for a subagent, which shares the session but not its context. */
  agent?: string;
  cwd?: string;
  resumed: boolean;
  /** What the tool read or wrote, as absolute paths or from `cwd`. */
  files: string[];
  /** Words of a shell command, each of which counts if it names a file. */
  mentions?: string[];
  /** False while the agent is answering the stop hook, and when the person has stopped it. */
  mayHold: boolean;
}

/** How a host speaks to a hook. Several run Claude Code's hooks too, so the payload tells which is speaking. */
export interface Dialect {
  sends?(payload: Payload): boolean;
  event(payload: Payload): HookEvent;
  /** The reply that adds text to a tool's result. */
  context(text: string, payload: Payload): object;
  /** The reply that keeps the agent going. */
  hold(reason: string, payload: Payload): object;
}

export interface HookFile {
  path: string;
  /** Where a hook's command starts, or the variable that names the root. */
  startsIn: "root" | "working-folder" | { variable: string };
  /** What the person has to do before they run. */
  warning?: string;
}

export interface HookSettings extends HookFile {
  list: HookList;
  events: Record<AgentHook, { event: string; matcher?: string }>;
}

/** For a host whose hooks are code. */
export interface HookPlugin extends HookFile {
  source(cli: string): string;
}

export const claudeDialect: Dialect = {
  event: (payload) => ({
    session: textIn(payload.session_id),
    agent: textIn(payload.agent_id),
    cwd: textIn(payload.cwd),
    resumed: payload.source === "resume",
    files: textsIn(inputOf(payload).file_path),
    mayHold: !payload.stop_hook_active,
  }),
  context: (text, payload) => ({
    hookSpecificOutput: { hookEventName: textIn(payload.hook_event_name) ?? "PostToolUse", additionalContext: text },
  }),
  hold: (reason) => ({ decision: "block", reason }),
};

export function claudeEvents(matcher: string): HookSettings["events"] {
  return { start: { event: "SessionStart" }, read: { event: "PostToolUse", matcher }, stop: { event: "Stop" } };
}

export function inputOf({ tool_input: input }: Payload): Payload {
  return typeof input === "object" && input !== null ? (input as Payload) : {};
}

export function textIn(value: unknown): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}

export function textsIn(...values: unknown[]): string[] {
  return values.flat().flatMap((value) => textIn(value) ?? []);
}

/** The files that a patch adds or changes, in the form that OpenAI's models write in any host. */
export function patchedFiles(patch: unknown): string[] {
  const lines = textIn(patch)?.matchAll(/^\*\*\* (?:Add File|Update File|Move to): (.+)/gm) ?? [];
  return [...lines].map(([, path = ""]) => path.trim());
}
