import { isAbsolute, join } from "node:path";
import { stepsOf, textsOf } from "../../runners/command-line.js";
import { tomlEntry } from "../regions/server-entry.js";
import { claudeDialect, claudeEvents, inputOf, patchedFiles, textIn } from "./hooks.js";
import { asSkill, type Host, respell, toolsOf, withLongText } from "./host.js";

const SHOWS_FILES = /^(cat|sed|nl|head|tail|awk|bat|less|more|type|gc|get-content)$/i;

/** Codex has no project commands. Its skills run as `$name`. */
export const codex: Host = {
  id: "codex",
  label: "Codex",
  markers: [".codex"],
  instructions: "AGENTS.md",
  start: "$aide",
  servers: [{ path: ".codex/config.toml", format: tomlEntry, startsIn: "working-folder" }],
  folders: { commands: ".agents/skills", agents: ".codex/agents", skills: ".agents/skills" },
  render: {
    commands: (command) => asSkill(command, {}, "$"),
    agents(agent) {
      const { name, header, body } = agent;
      // The sandbox holds commands and patches only, and leaves MCP tools alone.
      const writes = toolsOf(agent).some((tool) => ["Edit", "Write", "Bash"].includes(tool));
      const fields = { name, description: header.description, ...(!writes && { sandbox_mode: "read-only" }) };
      return { path: `${name}.toml`, text: withLongText(fields, "developer_instructions", respell(body, "$")) };
    },
    skills: (skill) => asSkill(skill, {}, "$"),
  },
  hooks: {
    path: ".codex/hooks.json",
    startsIn: "working-folder",
    list: { at: ["hooks"] },
    events: claudeEvents("Bash|Edit|Write"),
    warning: "Codex skips a new or changed hook, in silence, until you approve it with /hooks.",
  },
  // A reply with any field beyond Claude Code's is void.
  dialect: {
    ...claudeDialect,
    sends: (payload) => "turn_id" in payload || "command" in inputOf(payload),
    event(payload) {
      const event = claudeDialect.event(payload);
      const command = textIn(inputOf(payload).command) ?? "";
      const isShell = payload.tool_name === "Bash";
      return isShell
        ? { ...event, mentions: shownBy(command) }
        : { ...event, files: [...event.files, ...patchedFiles(command)] };
    },
  },
};

/** Codex has no tool for reading, and uses the shell. These are the arguments of the programs that show a file. */
function shownBy(command: string): string[] {
  let folder = ".";
  const from = (path: string): string => (isAbsolute(path) ? path : join(folder, path));
  return stepsOf(command).flatMap((step) => {
    const [program = "", ...words] = textsOf(step);
    if (program === "cd") folder = from(words[0] ?? ".");
    return SHOWS_FILES.test(program) ? words.map(from) : [];
  });
}
