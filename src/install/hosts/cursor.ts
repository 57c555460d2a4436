import { jsonEntry } from "../regions/server-entry.js";
import { asSkill, flatName, type Host, isReadOnly, respell, withHeader } from "./host.js";

export const cursor: Host = {
  id: "cursor",
  label: "Cursor",
  markers: [".cursor", ".cursorrules"],
  instructions: "AGENTS.md",
  start: "/aide",
  former: { stub: ".cursorrules", folder: ".cursor" },
  mcp: { path: ".cursor/mcp.json", format: jsonEntry("mcpServers"), startsIn: "unknown" },
  folders: { commands: ".cursor/commands", agents: ".cursor/agents", skills: ".cursor/skills" },
  render: {
    commands: (command) => ({
      path: `${flatName(command)}.md`,
      text: withHeader({ description: command.header.description }, respell(command.body)),
    }),
    agents(agent) {
      const { name, header, body } = agent;
      const fields = { name, description: header.description, model: "inherit", readonly: isReadOnly(agent) };
      return { path: `${name}.md`, text: withHeader(fields, respell(body)) };
    },
    skills: (skill) => asSkill(skill),
  },
};
