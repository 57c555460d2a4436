import { jsonEntry } from "../regions/server-entry.js";
import { claudeDialect, claudeEvents } from "./hooks.js";
import { asSkill, type Host, respell, withHeader } from "./host.js";

/** Windsurf is now Devin Desktop. Its default agent reads `.devin/` and ignores workflows, so commands are skills. */
export const windsurf: Host = {
  id: "windsurf",
  label: "Windsurf (Devin Desktop)",
  markers: [".devin", ".windsurf", ".windsurfrules"],
  instructions: "AGENTS.md",
  start: "/aide",
  former: { stub: ".windsurfrules", folder: ".windsurf" },
  servers: [{ path: ".devin/mcp_config.json", format: jsonEntry("mcpServers"), startsIn: "working-folder" }],
  folders: { commands: ".devin/skills", agents: ".devin/agents", skills: ".devin/skills" },
  render: {
    commands: (command) => asSkill(command, { "argument-hint": command.header["argument-hint"], triggers: ["user"] }),
    agents: ({ name, header, body }) => ({
      path: `${name}/AGENT.md`,
      text: withHeader({ name, description: header.description }, respell(body)),
    }),
    skills: (skill) => asSkill(skill),
  },
  hooks: {
    path: ".devin/hooks.v1.json",
    startsIn: "working-folder",
    list: { at: [] },
    events: claudeEvents("^(read|edit|write)$"),
  },
  dialect: {
    ...claudeDialect,
    // It alone leaves the folder out of its payloads.
    sends: ({ cwd }) => cwd === undefined && !!process.env.DEVIN_PROJECT_DIR,
    event: (payload) => ({ ...claudeDialect.event(payload), cwd: process.env.DEVIN_PROJECT_DIR }),
  },
};
