import { stringify } from "smol-toml";
import { tomlEntry } from "../regions/server-entry.js";
import { asSkill, type Host, isReadOnly, respell } from "./host.js";

/** Codex has no project commands. Its skills run as `$name`. */
export const codex: Host = {
  id: "codex",
  label: "Codex",
  markers: [".codex"],
  instructions: "AGENTS.md",
  start: "$aide",
  mcp: { path: ".codex/config.toml", format: tomlEntry, startsIn: "working-folder" },
  folders: { commands: ".agents/skills", agents: ".codex/agents", skills: ".agents/skills" },
  render: {
    commands: (command) => asSkill(command, {}, "$"),
    agents(agent) {
      const { name, header, body } = agent;
      const sandbox = isReadOnly(agent) ? { sandbox_mode: "read-only" } : {};
      // A multi-line string, since the library would write one long line, on which every two edits conflict.
      const instructions = respell(body, "$").replaceAll("\\", "\\\\").replaceAll('"""', '""\\"');
      const fields = stringify({ name, description: header.description, ...sandbox }).trimEnd();
      return { path: `${name}.toml`, text: `${fields}\ndeveloper_instructions = """\n${instructions}"""\n` };
    },
    skills: (skill) => asSkill(skill, {}, "$"),
  },
};
