import { parse as parseToml } from "smol-toml";
import { describe, expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { readBundle } from "../../src/install/bundle.js";
import { hosts } from "../../src/install/hosts/index.js";
import { folder } from "../support/folders.js";
import { connect } from "../support/product.js";

const bundle = readBundle();
const headerOf = ({ path, text }) => (path.endsWith(".toml") ? parseToml(text) : parseYaml(text.split("---\n")[1]));
const hostNamed = (id) => hosts.find((host) => host.id === id);
const explorer = bundle.agents.find((agent) => agent.name === "aide-explorer");

const SPELLED_ALIKE = { gemini: "/aide:", opencode: "$ARGUMENTS" };

describe.each(hosts)("for $id", (host) => {
  const files = ["commands", "agents", "skills"].flatMap((kind) =>
    bundle[kind].map(host.render[kind]).map(({ path, text }) => ({ path: `${host.folders[kind]}/${path}`, text })),
  );

  test("every file has its own path and a description, and a skill is named for its folder", () => {
    expect(new Set(files.map((file) => file.path)).size).toBe(files.length);
    for (const file of files) {
      const { name, description } = headerOf(file);
      expect(description).toMatch(/^.{10,1024}$/);
      if (file.path.endsWith("/SKILL.md")) expect(name).toBe(/\/([a-z0-9-]{1,64})\/SKILL/.exec(file.path)[1]);
    }
  });

  test.skipIf(host.id === "claude")("nothing is left in Claude Code's spelling", () => {
    const foreign = ["$ARGUMENTS", "/aide:", "mcp__", "model: opus", "model: sonnet"].filter(
      (spelling) => spelling !== SPELLED_ALIKE[host.id],
    );
    for (const { text } of files) expect(foreign.filter((spelling) => text.includes(spelling))).toEqual([]);
  });
});

test("the explorer gets read-only tools wherever a host can say so", async () => {
  const header = (id) => headerOf(hostNamed(id).render.agents(explorer));
  const { tools } = await (await connect(folder())).client.listTools();
  const readOnly = tools.filter((tool) => tool.annotations.readOnlyHint).map((tool) => tool.name);
  const within = (given, allowed) => expect(allowed).toEqual(expect.arrayContaining(given));
  within(header("claude").tools.split(", "), ["Read", "Grep", "Glob", ...readOnly.map((name) => `mcp__aide__${name}`)]);
  within(header("copilot").tools, ["read", "search", ...readOnly.map((name) => `aide/${name}`)]);
  for (const [, tool] of explorer.body.matchAll(/(aide_\w+)\(/g)) expect(header("claude").tools).toContain(tool);
  const inGemini = ["read_file", "grep_search", "glob", "list_directory", "activate_skill"];
  within(header("gemini").tools, [...inGemini, ...readOnly.map((name) => `mcp_aide_${name}`)]);
  const { permission } = header("opencode");
  expect(permission).toMatchObject({ edit: "deny", bash: "deny", "aide_*": "deny", aide_aide_read: "allow" });
  expect(header("codex").sandbox_mode).toBe("read-only");
});

test("no agent is marked readonly for Cursor, where that takes away every MCP tool", () => {
  for (const agent of bundle.agents) {
    expect(headerOf(hostNamed("cursor").render.agents(agent))).not.toHaveProperty("readonly");
  }
});

test("an agent's text survives TOML, whatever it holds", () => {
  const body = 'A \\n, a """ and a """" stay text.\n';
  expect(headerOf(hostNamed("codex").render.agents({ ...explorer, body })).developer_instructions).toBe(body);
});

test("commands are served as prompts, and docs, agents and skills as resources", async () => {
  const { client } = await connect(folder());
  const { prompts } = await client.listPrompts();
  expect(prompts.map((prompt) => prompt.name)).toEqual(expect.arrayContaining(["aide", "spec", "reconcile"]));
  expect(prompts).toHaveLength(bundle.commands.length);
  const { messages } = await client.getPrompt({ name: "plan", arguments: { request: "src/cart $&" } });
  expect(messages[0].content.text).toContain("The request: src/cart $&\n");

  const { resources } = await client.listResources();
  expect(resources).toHaveLength(bundle.docs.length + bundle.agents.length + bundle.skills.length);
  const { contents } = await client.readResource({ uri: "aide://docs/index" });
  expect(contents[0].text).toBe(bundle.docs.find((doc) => doc.name === "index").text);
  await expect(client.readResource({ uri: "aide://docs/../../package" })).rejects.toThrow("no resource");
  await expect(client.getPrompt({ name: "gone" })).rejects.toThrow("no prompt");
});
