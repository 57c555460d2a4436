import type { Driver } from "./driver.js";

export const claude: Driver = {
  id: "claude",
  settings: (model, root) => ({
    files: {
      ".claude/settings.json": JSON.stringify({ enabledMcpjsonServers: ["aide"] }),
      ".claude.json": JSON.stringify({ projects: { [root]: { hasTrustDialogAccepted: true } } }),
    },
    env: {
      ANTHROPIC_BASE_URL: model,
      ANTHROPIC_API_KEY: "stub",
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
      CLAUDE_CODE_DISABLE_OFFICIAL_MARKETPLACE_AUTOINSTALL: "1",
      CLAUDE_CODE_DISABLE_BACKGROUND_TASKS: "1",
      DISABLE_TELEMETRY: "1",
      DISABLE_ERROR_REPORTING: "1",
      DISABLE_AUTOUPDATER: "1",
      ENABLE_CLAUDEAI_MCP_SERVERS: "false",
    },
  }),
  listed: /^aide: .*✔ Connected/m,
  looksUp: false,
  async converse({ run }, cwd, prompt) {
    const allowed = "Read,mcp__aide,mcp__plugin_aide_aide";
    return (await run(cwd, "claude", "--print", prompt, "--permission-mode", "default", "--allowedTools", allowed))
      .output;
  },
  read: (file) => ({ name: "Read", input: { file_path: file } }),
  call: (tool) => ({ name: `mcp__aide__${tool}`, input: {} }),
  delegate: (agent, prompt) => [{ name: "Agent", input: { subagent_type: agent, description: "Look", prompt } }],
};
