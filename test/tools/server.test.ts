import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { folder, spec } from "../support/folders.js";
import { bin, cli, connect } from "../support/product.js";

const root = folder({ "a/.aide": spec(), "a/a.ts": "export const a = 1;\n" });
const server = await connect(root);
const { tools } = await server.client.listTools();

describe("the list of tools", () => {
  it("is at most 12,000 bytes", () => {
    expect(tools.length).toBeGreaterThanOrEqual(13);
    expect(Buffer.byteLength(JSON.stringify({ tools }))).toBeLessThanOrEqual(12_000);
  });

  it("describes every parameter", () => {
    const undescribed = tools.flatMap(({ name, inputSchema }) =>
      Object.entries(inputSchema.properties).flatMap(([key, { description }]) => (description ? [] : `${name} ${key}`)),
    );
    expect(undescribed).toEqual([]);
  });

  it("has flat object schemas, and none for output", () => {
    for (const { inputSchema, outputSchema } of tools) {
      expect(inputSchema.type).toBe("object");
      expect(Object.keys(inputSchema.properties).length).toBeGreaterThan(0);
      expect(Object.keys(inputSchema).filter((key) => /Of$/.test(key))).toEqual([]);
      expect(JSON.stringify(inputSchema)).not.toContain("$ref");
      expect(outputSchema).toBeUndefined();
    }
  });

  it("marks as read-only the tools that are", () => {
    const readOnly = tools.filter((tool) => tool.annotations.readOnlyHint).map((tool) => tool.name.slice(5));
    expect(readOnly.sort()).toEqual(["discover", "info", "inspect", "read", "status", "validate"]);
  });
});

describe("a bad call comes back in the envelope, with a code and a hint", () => {
  it.each([
    ["aide_read", {}, "validation_error"],
    ["aide_read", { path: "a", sectoin: "all" }, "validation_error"],
    ["aide_read", { path: "a/a.ts" }, "validation_error"],
    ["aide_read", { path: "a\0" }, "validation_error"],
    ["aide_read", { path: "a", cursor: "2" }, "validation_error"],
    ["aide_read", ["a"], "validation_error"],
    ["aide_scaffold", { directory: "a", type: "novel" }, "validation_error"],
    ["aide_validate", { rule: "no-such-rule" }, "validation_error"],
    ["aide_read", { path: "gone/.aide" }, "not_found"],
    ["aide_read", { path: "a", section: "Gone" }, "not_found"],
    ["aide_read", { path: "[[gone]]" }, "not_found"],
    ["aide_discover", { path: "a/a.ts/below" }, "not_found"],
    ["aide_discover", { path: "x".repeat(300) }, "not_found"],
    ["aide_validate", { path: "gone" }, "not_found"],
    ["aide_nothing", {}, "not_found"],
    ["constructor", {}, "not_found"],
    ["aide_read", { path: "../other" }, "outside_root"],
    ["aide_read", { path: dirname(root), section: "inherited" }, "outside_root"],
    ["aide_discover", { query: "cart", path: ".." }, "outside_root"],
    ["aide_validate", { path: "a/../.." }, "outside_root"],
    ["aide_scaffold", { directory: "../other", type: "intent" }, "outside_root"],
    ["aide_discover", { path: "a/".repeat(50_000) }, "too_large"],
  ])("%s, case %#", async (name, input, code) => {
    expect((await server.fail(name, input)).code).toBe(code);
  });

  it("for the wrong type in any parameter of any tool, naming it", async () => {
    for (const { name, inputSchema } of tools) {
      for (const parameter of Object.keys(inputSchema.properties)) {
        const { code, message } = await server.fail(name, { [parameter]: [[true]] });
        expect([name, code, message]).toEqual([name, "validation_error", expect.stringContaining(parameter)]);
      }
    }
  });

  it("and on the CLI with --json", () => {
    const { status, stdout } = cli(root, ["read", "gone", "--json"]);
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({ success: false, data: null, error: { code: "not_found" } });
  });
});

it("null stands for a parameter that was left out", async () => {
  expect(await server.call("aide_discover", { path: null, query: null })).toEqual(await server.call("aide_discover"));
});

describe("the process", () => {
  const clientInfo = { name: "test", version: "1" };
  const request = (id, method, params) => JSON.stringify({ jsonrpc: "2.0", id, method, params });
  const calling = (id, name, input) => request(id, "tools/call", { name, arguments: input });

  /** Sends lines, closes stdin once `answers` have come, and gives all of stdout when the server has exited. */
  async function converse(program, lines, answers) {
    const child = spawn(process.execPath, [program, "mcp", "--root", root], { stdio: ["pipe", "pipe", "ignore"] });
    const hello = request(0, "initialize", { protocolVersion: "2025-06-18", capabilities: {}, clientInfo });
    let output = "";
    child.stdout.setEncoding("utf8").on("data", (chunk) => {
      output += chunk;
      if (output.split("\n").length > answers + 1) child.stdin.end();
    });
    child.stdin.write(`${[hello, ...lines].join("\n")}\n`);
    const [status] = await once(child, "close");
    const messages = output.trimEnd().split("\n");
    return { status, messages: messages.map((line) => JSON.parse(line)).sort((a, b) => a.id - b.id) };
  }

  it("writes only JSON-RPC, outlives a malformed line, and exits when stdin closes", async () => {
    const lines = ["{cut off", calling(1, "aide_inspect", { file: "a/a.ts" }), request(2, "no/such"), calling(3, "x")];
    const { status, messages } = await converse(bin, lines, 3);
    expect(status).toBe(0);
    expect(messages).toMatchObject([
      { jsonrpc: "2.0", result: { instructions: expect.stringContaining("aide_discover") } },
      { jsonrpc: "2.0", result: { content: [{ text: expect.stringContaining('"success":true') }] } },
      { jsonrpc: "2.0", error: { code: -32601 } },
      { jsonrpc: "2.0", result: { isError: true } },
    ]);
  });

  it("starts, maps and reads in a copy of itself that has no grammar", async () => {
    const [dist, copy] = [dirname(bin), folder({ "package.json": '{"type":"module","version":"0.0.0"}' })];
    expect(readdirSync(dist, { recursive: true }).filter((file) => file.includes(".wasm")).length).toBeGreaterThan(5);
    cpSync(dist, join(copy, "dist"), { recursive: true, filter: (file) => !file.includes(".wasm") });
    const lines = [request(1, "tools/list"), calling(2, "aide_discover", {}), calling(3, "aide_read", { path: "a" })];
    const { messages } = await converse(join(copy, "dist/intentree.js"), lines, 3);
    expect(messages[1].result.tools).toEqual(tools);
    expect(messages.slice(2).map(({ result }) => JSON.parse(result.content[0].text).success)).toEqual([true, true]);
  });
});
