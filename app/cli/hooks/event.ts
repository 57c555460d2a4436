const AGENT_HOOKS = ["start", "read", "stop"] as const;

export type AgentHook = (typeof AGENT_HOOKS)[number];

export function isAgentHook(name: unknown): name is AgentHook {
  return AGENT_HOOKS.includes(name as AgentHook);
}

export interface HookEvent {
  session_id?: string;
  /** Set for a subagent, which shares the session but not its context. */
  agent_id?: string;
  cwd?: string;
  hook_event_name?: string;
  /** Why a session starts: `startup`, `resume`, `clear` or `compact`. */
  source?: string;
  tool_input?: { file_path?: string };
  stop_hook_active?: boolean;
}
