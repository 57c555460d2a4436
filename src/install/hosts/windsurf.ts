import { jsonEntry } from "../regions/server-entry.js";
import { asSkill, type Host, respell, withHeader } from "./host.js";

/** Windsurf is now Devin Desktop. Its default agent reads `.devin/` and ignores workflows, so commands are skills. */
export const windsurf: Host = {
  id: "windsurf",
  label: "Windsurf (Devin Desktop)",
  markers: [".devin", ".windsurf", ".windsurfrules"],
  instructions: "AGENTS.md",
  start: "/aide",
  former: { stub: ".windsurfrules", folder: ".windsurf" },
  mcp: { path: ".devin/mcp_config.json", format: jsonEntry("mcpServers"), startsIn: "working-folder" },
  folders: { commands: ".devin/skills", agents: ".devin/agents", skills: ".devin/skills" },
  render: {
    commands: (command) => asSkill(command, { "argument-hint": command.header["argument-hint"], triggers: ["user"] }),
    agents: ({ name, header, body }) => ({
      path: `${name}/AGENT.md`,
      text: withHeader({ name, description: header.description }, respell(body)),
    }),
    skills: (skill) => asSkill(skill),
  },
};
