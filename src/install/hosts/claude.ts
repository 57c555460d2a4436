import { jsonEntry } from "../regions/server-entry.js";
import { claudeDialect, claudeEvents, type Payload } from "./hooks.js";
import type { Host } from "./host.js";

export const claude = {
  id: "claude",
  label: "Claude Code",
  markers: [".claude", "CLAUDE.md"],
  instructions: "CLAUDE.md",
  hides: "AGENTS.md",
  start: "/aide",
  former: { stub: "CLAUDE.md", folder: ".claude" },
  servers: [{ path: ".mcp.json", format: jsonEntry("mcpServers", { strict: true }), startsIn: "working-folder" }],
  // The original server's paths, so that an upgrade replaces its files instead of doubling them.
  folders: { commands: ".claude/commands", agents: ".claude/agents/aide", skills: ".claude/skills" },
  render: {
    commands: ({ name, text }) => ({ path: `${name}.md`, text }),
    agents: ({ name, text }) => ({ path: `${name}.md`, text }),
    skills: ({ name, text }) => ({ path: `${name}/SKILL.md`, text }),
  },
  hooks: {
    path: ".claude/settings.json",
    startsIn: { variable: "CLAUDE_PROJECT_DIR" },
    list: { at: ["hooks"] },
    // It edits no file that it has not read.
    events: claudeEvents("Read"),
  },
  dialect: {
    ...claudeDialect,
    hold: (reason, payload) => claudeDialect[takesFeedback(payload) ? "context" : "hold"](reason, payload),
  },
} satisfies Host;

/**
 * A blocked stop is shown to the person as an error, and to the model twice. Since 2.1.163, added context keeps the agent
 * going too. The variable may be inherited from another program, so the payload has to be a recent one as well.
 */
function takesFeedback(payload: Payload): boolean {
  const [, version] = /^claude-code_([\d-]+)_/.exec(process.env.AI_AGENT ?? "") ?? [];
  return "background_tasks" in payload && !!version && version.localeCompare("2-1-163", "en", { numeric: true }) >= 0;
}
