import { jsonEntry } from "../regions/server-entry.js";
import { claudeDialect, inputOf, textIn, textsIn } from "./hooks.js";
import { asSkill, flatName, type Host, respell, withHeader } from "./host.js";

export const cursor: Host = {
  id: "cursor",
  label: "Cursor",
  markers: [".cursor", ".cursorrules"],
  instructions: "AGENTS.md",
  start: "/aide",
  former: { stub: ".cursorrules", folder: ".cursor" },
  servers: [{ path: ".cursor/mcp.json", format: jsonEntry("mcpServers"), startsIn: "unknown" }],
  folders: { commands: ".cursor/commands", agents: ".cursor/agents", skills: ".cursor/skills" },
  render: {
    commands: (command) => ({
      path: `${flatName(command)}.md`,
      text: withHeader({ description: command.header.description }, respell(command.body)),
    }),
    // No agent is marked `readonly`, which would keep it from every MCP tool.
    agents: ({ name, header, body }) => ({
      path: `${name}.md`,
      text: withHeader({ name, description: header.description, model: "inherit" }, respell(body)),
    }),
    skills: (skill) => asSkill(skill),
  },
  hooks: {
    path: ".cursor/hooks.json",
    startsIn: "root",
    list: { at: ["hooks"], flat: true, version: 1 },
    events: {
      start: { event: "sessionStart" },
      read: { event: "postToolUse", matcher: "Read|Write" },
      stop: { event: "stop" },
    },
  },
  dialect: {
    sends: (payload) => "cursor_version" in payload || "conversation_id" in payload,
    event: (payload) => ({
      ...claudeDialect.event(payload),
      session: textIn(payload.conversation_id),
      cwd: textIn(payload.cwd) ?? soleFolder(textsIn(payload.workspace_roots)),
      files: textsIn(inputOf(payload).file_path ?? inputOf(payload).path),
      mayHold: (payload.status ?? "completed") === "completed" && !payload.loop_count,
    }),
    context: (text) => ({ additional_context: text }),
    hold: (reason) => ({ followup_message: reason }),
  },
};

/** Among several, the project is the one in which the hook was started. Windows' come as `/c:/work`. */
function soleFolder(roots: string[]): string | undefined {
  return roots.length === 1 ? roots[0]?.replace(/^\/(?=[a-z]:)/i, "") : undefined;
}
