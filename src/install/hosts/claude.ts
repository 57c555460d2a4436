import { jsonEntry } from "../regions/server-entry.js";
import { claudeDialect, claudeEvents } from "./hooks.js";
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
  dialect: claudeDialect,
} satisfies Host;
