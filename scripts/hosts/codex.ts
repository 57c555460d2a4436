import { stringify } from "smol-toml";
import type { Driver } from "./driver.js";

export const codex: Driver = {
  id: "codex",
  settings: (model, root) => ({
    files: {
      ".codex/config.toml": stringify({
        model: "stub",
        model_provider: "stub",
        check_for_update_on_startup: false,
        analytics: { enabled: false },
        feedback: { enabled: false },
        features: { plugins: false, apps: false },
        model_providers: { stub: { name: "stub", base_url: `${model}/v1`, wire_api: "responses" } },
        projects: { [root]: { trust_level: "trusted" } },
      }),
    },
    env: {},
  }),
  listed: /^aide .* enabled/m,
  looksUp: true,
  // The flag stands for the person's approval in /hooks. The only hooks here are those that init has just written.
  converse: async ({ run }, cwd, prompt) =>
    (await run(cwd, "codex", "exec", "--dangerously-bypass-hook-trust", prompt)).output,
  read: (file) => ({ name: "exec_command", input: { cmd: `cat ${file}` } }),
  call: (tool) => ({ namespace: "mcp__aide", name: tool, input: {} }),
  delegate: (agent, message) => [
    { namespace: "multi_agent_v1", name: "spawn_agent", input: { agent_type: agent, message } },
    // The agent runs beside its parent.
    { name: "exec_command", input: { cmd: "sleep 5" } },
  ],
};
