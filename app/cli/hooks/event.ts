import type { AgentHook } from "../../../src/install/hosts/hooks.js";

export function isAgentHook(name: unknown): name is AgentHook {
  return name === "start" || name === "read" || name === "stop";
}
