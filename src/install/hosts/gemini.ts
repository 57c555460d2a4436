import { jsonEntry } from "../regions/server-entry.js";
import { claudeDialect } from "./hooks.js";
import { type Host, toolsOf, withHeader, withLongText } from "./host.js";

const SETTINGS = ".gemini/settings.json";

const TOOLS: Record<string, string[]> = {
  Read: ["read_file"],
  Grep: ["grep_search"],
  Glob: ["glob", "list_directory"],
  Edit: ["replace"],
  Write: ["write_file"],
  Bash: ["run_shell_command"],
  WebSearch: ["google_web_search"],
  WebFetch: ["web_fetch"],
  mcp__aide: ["mcp_aide_*"],
};

/** It reads a project's settings only when it is started in that project's root. */
export const gemini: Host = {
  id: "gemini",
  label: "Gemini CLI",
  markers: [".gemini", "GEMINI.md"],
  instructions: "GEMINI.md",
  start: "/aide",
  servers: [{ path: SETTINGS, format: jsonEntry("mcpServers"), startsIn: "root" }],
  folders: { commands: ".gemini/commands", agents: ".gemini/agents", skills: ".gemini/skills" },
  render: {
    commands: ({ name, header, body }) => ({
      path: `${name}.toml`,
      text: withLongText({ description: header.description }, "prompt", body.replaceAll("$ARGUMENTS", "{{args}}")),
    }),
    agents(agent) {
      const { name, header, body } = agent;
      const tools = toolsOf(agent).flatMap((tool) => TOOLS[tool] ?? tool.replace("mcp__aide__", "mcp_aide_"));
      // A key that it does not know makes it refuse the agent. A subagent has no skill unless it can activate one.
      const fields = { name, description: header.description, tools: [...tools, "activate_skill"] };
      return { path: `${name}.md`, text: withHeader(fields, body) };
    },
    skills: ({ name, header, body }) => ({
      path: `${name}/SKILL.md`,
      text: withHeader({ name, description: header.description }, body),
    }),
  },
  hooks: {
    path: SETTINGS,
    startsIn: "root",
    list: { at: ["hooks"] },
    events: {
      start: { event: "SessionStart" },
      read: { event: "AfterTool", matcher: "^(read_file|write_file|replace)$" },
      stop: { event: "AfterAgent" },
    },
  },
  dialect: {
    ...claudeDialect,
    sends: ({ hook_event_name: name }) => name === "AfterTool" || name === "AfterAgent",
  },
};
