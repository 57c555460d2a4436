import type { Driver } from "./driver.js";

export const copilot: Driver = {
  id: "copilot",
  settings: (model, root) => ({
    files: { ".copilot/config.json": JSON.stringify({ trustedFolders: [root] }) },
    env: {
      COPILOT_PROVIDER_BASE_URL: `${model}/v1`,
      COPILOT_MODEL: "stub",
      COPILOT_OFFLINE: "true",
      COPILOT_AUTO_UPDATE: "false",
    },
  }),
  listed: /^\s*aide\b/m,
  looksUp: true,
  converse: async ({ run }, cwd, prompt) => (await run(cwd, "copilot", "--allow-tool=aide", "--prompt", prompt)).output,
  read: (file) => ({ name: "view", input: { path: file } }),
  call: (tool) => ({ name: `aide-${tool}`, input: {} }),
  delegate: (agent, prompt) => [
    { name: "task", input: { agent_type: agent, name: "look", description: "Look", prompt, mode: "sync" } },
  ],
};
