// What makes this repository a Claude Code plugin and marketplace, and its entry for the MCP Registry.

import { readPackageFile } from "../../src/disk/installation.js";
import { type Prompt, readBundle } from "../../src/install/bundle.js";
import { claude } from "../../src/install/hosts/claude.js";
import { SERVER_KEY } from "../../src/install/regions/server-entry.js";

/**
 * The plugin is the bundle's own folder, and runs the `intentree` on PATH. With the whole repository, the host would install
 * every development package, and still build nothing.
 */
const PLUGIN_ROOT = "canonical";
const AGENTS = ".claude-plugin/agents";
export const PLUGIN_AGENTS = `${PLUGIN_ROOT}/${AGENTS}`;

/** A plugin's name goes before its commands, so that `/aide:spec` is spelled as the bundle spells it. */
const PLUGIN = "aide";

type Manifest = Record<"name" | "version" | "description" | "license" | "author" | "mcpName", string>;

export function listings(): Record<string, string> {
  const { name, version, description, license, author, mcpName }: Manifest = JSON.parse(
    readPackageFile("package.json"),
  );
  const { agents } = readBundle();
  const hooks = Object.entries(claude.hooks.events).map(([hook, { event, matcher }]) => [
    event,
    [{ matcher, hooks: [{ type: "command", command: `${name} hook ${hook}` }] }],
  ]);
  return {
    ...Object.fromEntries(agents.map((agent) => [`${PLUGIN_AGENTS}/${agent.name}.md`, inPlugin(agent)])),
    [`${PLUGIN_ROOT}/.claude-plugin/plugin.json`]: json({
      name: PLUGIN,
      displayName: name,
      version,
      description,
      author: { name: author },
      license,
      commands: ["./commands/aide.md", "./commands/aide"],
      agents: agents.map((agent) => `./${AGENTS}/${agent.name}.md`),
      mcpServers: { [SERVER_KEY]: { command: name, args: ["mcp"] } },
      hooks: Object.fromEntries(hooks),
    }),
    ".claude-plugin/marketplace.json": json({
      name,
      description,
      owner: { name: author },
      plugins: [{ name: PLUGIN, source: `./${PLUGIN_ROOT}`, description }],
    }),
    "server.json": json({
      $schema: "https://static.modelcontextprotocol.io/schemas/2025-12-11/server.schema.json",
      name: mcpName,
      title: name,
      description,
      version,
      packages: [
        {
          registryType: "npm",
          identifier: name,
          version,
          transport: { type: "stdio" },
          packageArguments: [{ type: "positional", value: "mcp" }],
        },
      ],
    }),
  };
}

/**
 * Agents alone are copied, because a plugin's tools have other names. They keep the plain names too: where the project
 * has its own entry for the server, the host starts only that.
 */
function inPlugin({ text }: Prompt): string {
  const prefixed = `mcp__plugin_${PLUGIN}_${SERVER_KEY}`;
  return text.replace(/^tools: .*/m, (line) => line.replace(/mcp__aide(\w*)/g, `$&, ${prefixed}$1`));
}

function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
