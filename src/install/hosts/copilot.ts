import { jsonEntry } from "../regions/server-entry.js";
import { asSkill, type Host, respell, toolsOf, withHeader } from "./host.js";

const TOOL_SETS: Record<string, string> = {
  Read: "read",
  Grep: "search",
  Glob: "search",
  Edit: "edit",
  Write: "edit",
  Bash: "execute",
  WebSearch: "web",
  WebFetch: "web",
  mcp__aide: "aide/*",
};

/** Prompt files load in local sessions only, while skills load in every kind, so commands are skills. */
export const copilot: Host = {
  id: "copilot",
  label: "GitHub Copilot",
  markers: [".github/copilot-instructions.md", ".github/prompts", ".github/agents", ".github/skills"],
  instructions: ".github/copilot-instructions.md",
  start: "/aide",
  former: { stub: ".github/copilot-instructions.md", folder: ".github" },
  mcp: { path: ".vscode/mcp.json", format: jsonEntry("servers", { fields: { type: "stdio" } }), startsIn: "root" },
  folders: { commands: ".github/skills", agents: ".github/agents", skills: ".github/skills" },
  render: {
    commands: (command) =>
      asSkill(command, { "argument-hint": command.header["argument-hint"], "disable-model-invocation": true }),
    agents(agent) {
      const { name, header, body } = agent;
      const tools = new Set(toolsOf(agent).map((tool) => TOOL_SETS[tool] ?? tool.replace("mcp__aide__", "aide/")));
      const fields = { name, description: header.description, tools: [...tools] };
      return { path: `${name}.agent.md`, text: withHeader(fields, respell(body)) };
    },
    skills: (skill) => asSkill(skill),
  },
};
