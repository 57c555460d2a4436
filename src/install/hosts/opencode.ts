import { jsonEntry } from "../regions/server-entry.js";
import { claudeDialect, patchedFiles, textsIn } from "./hooks.js";
import { asSkill, flatName, type Host, respell, respellCommands, toolsOf, withHeader } from "./host.js";

export const opencode: Host = {
  id: "opencode",
  label: "OpenCode",
  markers: [".opencode", "opencode.json", "opencode.jsonc"],
  instructions: "AGENTS.md",
  fallsBackTo: "CLAUDE.md",
  start: "/aide",
  servers: [
    {
      path: "opencode.json",
      givesWayTo: "opencode.jsonc",
      format: jsonEntry("mcp", { fields: { type: "local" }, oneList: true }),
      startsIn: "working-folder",
    },
  ],
  folders: { commands: ".opencode/commands", agents: ".opencode/agents", skills: ".opencode/skills" },
  render: {
    commands: (command) => ({
      path: `${flatName(command)}.md`,
      text: withHeader({ description: command.header.description }, respellCommands(command.body)),
    }),
    agents(agent) {
      const tools = toolsOf(agent);
      const own = tools.filter((tool) => tool.startsWith("mcp__aide__"));
      // The last rule that matches decides. What is not denied is left to the person's own settings.
      const permission = {
        ...(!tools.includes("Edit") && { edit: "deny" }),
        ...(!tools.includes("Bash") && { bash: "deny" }),
        ...(own.length > 0 && { "aide_*": "deny" }),
        ...Object.fromEntries(own.map((tool) => [tool.replace("mcp__aide__", "aide_"), "allow"])),
      };
      const limits = Object.keys(permission).length > 0 ? { permission } : {};
      const fields = { description: agent.header.description, mode: "subagent", ...limits };
      return { path: `${agent.name}.md`, text: withHeader(fields, respell(agent.body)) };
    },
    skills: (skill) => asSkill(skill),
  },
  hooks: { path: ".opencode/plugins/intentree.js", startsIn: "working-folder", source: plugin },
  dialect: {
    sends: ({ host }) => host === "opencode",
    event: (payload) => ({
      ...claudeDialect.event(payload),
      files: textsIn(payload.file, patchedFiles(payload.patch)),
    }),
    context: (text) => ({ text }),
    hold: (text) => ({ text }),
  },
};

/** OpenCode starts no hook commands, so this starts ours, and sends what `dialect` reads. */
function plugin(cli: string): string {
  return `// Passes OpenCode's events to intentree's hooks. \`intentree upgrade\` keeps this file current.
import { exec } from "node:child_process";

const CLI = ${JSON.stringify(cli)};
const FILE_TOOLS = ["read", "edit", "write", "apply_patch"];

export const intentree = async ({ client, directory }) => {
  // By session: the agent and model of its last message.
  const speakers = new Map();
  // Sessions that are answering the stop hook, or that failed or were interrupted.
  const excused = new Set();

  const ask = (hook, session_id, more) =>
    new Promise((resolve) => {
      const child = exec(\`\${CLI} hook \${hook}\`, { cwd: directory, timeout: 60_000 }, (_, stdout) => resolve(stdout));
      child.stdin.on("error", () => {});
      child.stdin.end(JSON.stringify({ host: "opencode", session_id, cwd: directory, ...more }));
    })
      .then((reply) => JSON.parse(reply).text)
      .catch(() => undefined);

  return {
    async "chat.message"({ sessionID }, { message }) {
      const isKnown = speakers.has(sessionID);
      speakers.set(sessionID, { agent: message.agent, model: message.model });
      if (!isKnown) await ask("start", sessionID, { source: "resume" });
    },
    async "tool.execute.after"({ tool, sessionID, args }, result) {
      if (!FILE_TOOLS.includes(tool)) return;
      const text = await ask("read", sessionID, { file: args?.filePath, patch: args?.patchText });
      if (text) result.output += \`\\n\\n\${text}\`;
    },
    async event({ event: { type, properties } }) {
      const id = properties?.sessionID;
      if (type === "session.compacted") await ask("start", id);
      if (type === "session.error") excused.add(id);
      if (type !== "session.idle") return;
      const stop_hook_active = excused.delete(id);
      // A subagent has already handed back its answer.
      if ((await client.session.get({ path: { id } })).data?.parentID) return;
      const text = await ask("stop", id, { stop_hook_active });
      if (!text) return;
      excused.add(id);
      await client.session.prompt({ path: { id }, body: { ...speakers.get(id), parts: [{ type: "text", text }] } });
    },
  };
};
`;
}
