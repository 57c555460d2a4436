// Other installations of the built product: a later release, a project's dependency, a bin on PATH.
import { cpSync } from "node:fs";
import { dirname, join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { afterAll, expect } from "vitest";
import { runTool } from "../../tools/run.js";
import { folder } from "../support/folders.js";
import { bin } from "../support/product.js";

export const packageRoot = dirname(dirname(bin));

const clients = [];
afterAll(() => Promise.all(clients.map((client) => client.close())));

export function copyPackage(to = folder()) {
  for (const part of ["dist", "canonical", "package.json"]) {
    cpSync(join(packageRoot, part), join(to, part), { recursive: true, filter: (path) => !path.endsWith(".wasm") });
  }
  return to;
}

export async function start(entry, cwd, env = {}) {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(new StdioClientTransport({ ...entry, cwd, env: { ...process.env, ...env } }));
  clients.push(client);
  return async (name, input = {}) => {
    const { content } = await client.callTool({ name, arguments: input });
    const { data, error } = JSON.parse(content[0].text);
    expect(error).toBeNull();
    return data;
  };
}

/** The tools in this process, which costs a fraction of starting a server. */
export function toolsOn(root) {
  const run = async (name, input = {}) =>
    JSON.parse(JSON.stringify(await runTool(name, input, { roots: { given: root } })));
  return {
    async call(name, input) {
      const { data, error } = await run(name, input);
      expect(error).toBeNull();
      return data;
    },
    fail: async (name, input) => (await run(name, input)).error,
  };
}

/** A server of the package at `from`, serving `root`. */
export const serve = (from, root) =>
  start({ command: process.execPath, args: [join(from, "dist/intentree.js"), "mcp", "--root", root] }, root);

export const rowFor = (rows, path) => rows.find((row) => row.filePath === path);
