// The built product, as its users meet it: a real MCP client over stdio, and the CLI as a process.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { afterAll, expect } from "vitest";

export const bin = fileURLToPath(new URL("../../dist/intentree.js", import.meta.url));

const clients = [];
afterAll(() => Promise.all(clients.map((client) => client.close())));

/** A client of each generation of the protocol. The second speaks nothing but its own. */
const GENERATIONS = {
  2025: async () => ({
    Client: (await import("@modelcontextprotocol/sdk/client/index.js")).Client,
    Transport: (await import("@modelcontextprotocol/sdk/client/stdio.js")).StdioClientTransport,
    listRoots: (await import("@modelcontextprotocol/sdk/types.js")).ListRootsRequestSchema,
  }),
  2026: async () => ({
    Client: (await import("@modelcontextprotocol/client")).Client,
    Transport: (await import("@modelcontextprotocol/client/stdio")).StdioClientTransport,
    listRoots: "roots/list",
    options: { versionNegotiation: { mode: { pin: "2026-07-28" } } },
  }),
};
export const generations = Object.keys(GENERATIONS);

/** Starts the server on `root`, or with no root on what `cwd`, `env` and `roots` imply. */
export async function connect(root, { cwd, env, roots, generation = "2025" } = {}) {
  const { Client, Transport, listRoots, options } = await GENERATIONS[generation]();
  const capabilities = roots ? { roots: { listChanged: true } } : {};
  const client = new Client({ name: "test", version: "1" }, { capabilities, ...options });
  if (roots) client.setRequestHandler(listRoots, () => ({ roots: roots.map((uri) => ({ uri })) }));
  const args = [bin, "mcp", ...(root ? ["--root", root] : [])];
  await client.connect(new Transport({ command: process.execPath, args, cwd, env: { ...process.env, ...env } }));
  clients.push(client);

  /** Every call is held to the envelope and the budget. */
  async function envelope(name, input = {}) {
    const result = await client.callTool({ name, arguments: input });
    expect(result.content).toHaveLength(1);
    expect(Buffer.byteLength(result.content[0].text)).toBeLessThanOrEqual(24_000);
    const parsed = JSON.parse(result.content[0].text);
    expect(Object.keys(parsed)).toEqual(["success", "data", "error"]);
    expect(!!result.isError).toBe(!parsed.success);
    return parsed;
  }

  /** The data of a call that has to succeed. */
  async function call(name, input) {
    const { data, error } = await envelope(name, input);
    expect(error).toBeNull();
    return data;
  }

  /** The error of a call that has to fail. */
  async function fail(name, input) {
    const { error } = await envelope(name, input);
    expect(error?.hint).toBeTruthy();
    return error;
  }

  /** The data of every page of a call. */
  async function pages(name, input) {
    const all = [await call(name, input)];
    while (all.at(-1).cursor) all.push(await call(name, { ...input, cursor: all.at(-1).cursor }));
    return all;
  }

  return { client, envelope, call, fail, pages, close: () => client.close() };
}

/** Runs the CLI in `cwd`. */
export function cli(cwd, words, { env, input } = {}) {
  const options = { cwd, input, encoding: "utf8", env: { ...process.env, ...env }, maxBuffer: 1e9 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [bin, ...words], options);
  return { status, stdout, stderr };
}
