import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { packageFile, readPackageFile } from "../../src/disk/installation.js";
import { readBundle } from "../../src/install/bundle.js";

const json = (path) => JSON.parse(readPackageFile(path));

test("the marketplace leads to a plugin whose agents may call the server under the plugin's names", () => {
  const [{ name, source }] = json(".claude-plugin/marketplace.json").plugins;
  const plugin = json(`${source}/.claude-plugin/plugin.json`);
  expect(plugin.name).toBe(name);
  for (const path of plugin.commands) expect(existsSync(packageFile(`${source}/${path}`))).toBe(true);
  expect(plugin.agents).toHaveLength(readBundle().agents.length);
  const prefix = `mcp__plugin_${name}_${Object.keys(plugin.mcpServers)[0]}`;
  for (const path of plugin.agents) {
    const tools = parseYaml(readPackageFile(`${source}/${path}`).split("---\n")[1]).tools.split(", ");
    const plain = tools.filter((tool) => tool.startsWith("mcp__aide"));
    expect(plain).not.toEqual([]);
    expect(tools).toEqual(expect.arrayContaining(plain.map((tool) => tool.replace("mcp__aide", prefix))));
  }
});

test("server.json keeps to the MCP Registry's limits", () => {
  const { name, description } = json("server.json");
  expect(name).toMatch(/^[a-zA-Z0-9.-]+\/[a-zA-Z0-9._-]+$/);
  expect(description.length).toBeLessThanOrEqual(100);
});
