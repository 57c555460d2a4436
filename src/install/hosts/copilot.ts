import { jsonEntry } from "../regions/server-entry.js";
import { claudeDialect, claudeEvents, inputOf, patchedFiles, textsIn } from "./hooks.js";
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
  servers: [
    { path: ".vscode/mcp.json", format: jsonEntry("servers", { fields: { type: "stdio" } }), startsIn: "root" },
    {
      edition: "CLI",
      path: ".github/mcp.json",
      givesWayTo: ".mcp.json",
      format: jsonEntry("mcpServers"),
      startsIn: "working-folder",
    },
  ],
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
  hooks: {
    path: ".github/hooks/intentree.json",
    startsIn: "root",
    list: { at: ["hooks"], flat: true, version: 1 },
    // Under Claude Code's names for the events, the CLI and VS Code send like payloads.
    events: claudeEvents("Read|Edit|Write"),
  },
  dialect: {
    sends: (payload) =>
      "filePath" in inputOf(payload) ||
      ("timestamp" in payload && /^(PostToolUse|Stop)$/.test(String(payload.hook_event_name))),
    event(payload) {
      const { file_path, filePath, files, path, input } = inputOf(payload);
      // VS Code ignores the matcher, and its tools for folders have a `path` too.
      const ofCli = /^(Read|Edit|Write)$/.test(String(payload.tool_name)) && path;
      const patched = patchedFiles(input ?? payload.tool_input);
      const event = claudeDialect.event(payload);
      // A subagent stops in a session of its own, and would be blamed for its parent's changes.
      const mayHold = event.mayHold && !event.agent;
      return { ...event, files: textsIn(file_path, filePath, files, ofCli, patched), mayHold };
    },
    // The CLI reads the fields at the top, and VS Code those within.
    context: (text, payload) => ({ additionalContext: text, ...claudeDialect.context(text, payload) }),
    hold(reason, payload) {
      const decision = claudeDialect.hold(reason, payload);
      return { ...decision, hookSpecificOutput: { hookEventName: "Stop", ...decision } };
    },
  },
};
