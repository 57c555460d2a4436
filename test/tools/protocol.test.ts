import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, rmdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { folder, spec } from "../support/folders.js";
import { bin, connect, generations } from "../support/product.js";

const project = () => folder({ ".aide/config.yaml": "version: 1\n", "a/.aide": spec(), "a/a.ts": "export {};\n" });
const uri = (path) => pathToFileURL(path).href;

describe.each(generations)("a client of %s", (generation) => {
  it("gets the tools, prompts, resources and envelopes, and is asked for its roots", async () => {
    const [first, second, later] = [project(), project(), project()];
    const roots = [uri(first), uri(second)];
    const { client, call, fail } = await connect(undefined, { generation, roots, cwd: folder() });
    expect(client.getInstructions()).toContain("aide_discover");
    expect((await client.listTools()).tools.map(({ name }) => name)).toContain("aide_status");
    expect((await client.getPrompt({ name: "status" })).messages[0].content.text).toContain("aide_status");
    expect((await client.readResource({ uri: "aide://docs/index" })).contents[0].text).toMatch(/^# /);
    const code = { 2025: -32002, 2026: -32602 }[generation];
    await expect(client.readResource({ uri: "aide://docs/gone" })).rejects.toMatchObject({ code });
    expect((await fail("aide_read", { path: 3 })).code).toBe("validation_error");
    expect((await fail("aide_nothing")).code).toBe("not_found");

    expect((await call("aide_info")).root).toBe(first);
    expect((await call("aide_info", { root: second })).root).toBe(second);
    expect((await fail("aide_info", { root: later })).code).toBe("outside_root");
    roots.splice(0, 2, uri(later));
    if (generation === "2025") await client.sendRootsListChanged();
    expect((await call("aide_info")).root).toBe(later);
  });
});

describe("on the wire", () => {
  const line = (id, method, params) => JSON.stringify({ jsonrpc: "2.0", id, method, params });
  const speakers = {
    2025: (capabilities) => ({
      opening: [
        line(0, "initialize", { protocolVersion: "2025-06-18", capabilities, clientInfo: { name: "t", version: "1" } }),
      ],
    }),
    2026: (capabilities) => ({
      opening: [],
      _meta: {
        "io.modelcontextprotocol/protocolVersion": "2026-07-28",
        "io.modelcontextprotocol/clientCapabilities": capabilities,
      },
    }),
  };

  /** Sends the lines with no final line end, closes stdin at once, and gives what the server said before it exited. */
  async function sendAndClose(cwd, words, lines, heard = () => {}) {
    const child = spawn(process.execPath, [bin, "mcp", ...words], { cwd, stdio: ["pipe", "pipe", "ignore"] });
    let output = "";
    child.stdout.setEncoding("utf8").on("data", (chunk) => {
      output += chunk;
      heard(output);
    });
    child.stdin.on("error", () => {}).end(lines.join("\n"));
    const [status] = await once(child, "close");
    const messages = output.split("\n").flatMap((text) => (text ? JSON.parse(text) : []));
    const answers = Object.fromEntries(messages.filter(({ method }) => !method).map((each) => [each.id, each]));
    return { status, answers };
  }
  const dataOf = (answer) => JSON.parse(answer.result.content[0].text).data;

  it.each(generations)("a call of %s that is under way when stdin closes is still answered", async (generation) => {
    const root = project();
    const busy = join(root, "a/.aide.lock.intentree-busy");
    mkdirSync(busy);
    const { opening, _meta } = speakers[generation]({});
    const sealing = { name: "aide_anchor", arguments: { operation: "seal", spec: "a", note: "Read." } };
    const lines = [...opening, line(1, "tools/call", { ...sealing, _meta: { ..._meta, progressToken: "t" } })];
    const release = (output) => output.includes("Waiting for") && existsSync(busy) && rmdirSync(busy);
    const { status, answers } = await sendAndClose(root, [], lines, release);
    expect([status, answers[1].result.isError, existsSync(busy)]).toEqual([0, undefined, false]);
    expect(existsSync(join(root, "a/.aide.lock"))).toBe(true);
  });

  it("the server waits neither for a cancelled call nor for roots that cannot come", async () => {
    const root = project();
    const cancel = line(undefined, "notifications/cancelled", { requestId: 1 });
    const calls = [1, 2].map((id) => line(id, "tools/call", { name: "aide_info" }));
    const { opening } = speakers[2025]({ roots: {} });
    const { status, answers } = await sendAndClose(root, [], [...opening, calls[0], cancel, calls[1]]);
    expect([status, answers[1], dataOf(answers[2]).root]).toEqual([0, undefined, root]);
  });

  it("a client of 2026 is asked for roots only where they count, and only once", async () => {
    const root = project();
    const { _meta } = speakers[2026]({ roots: {} });
    const info = (id, input, more) => line(id, "tools/call", { name: "aide_info", arguments: input, _meta, ...more });
    const listen = line(9, "subscriptions/listen", { notifications: { toolsListChanged: true }, _meta });
    const lines = [listen, info(1, {}), info(2, { root: "a" }), info(3, { root: "a" }, { requestState: "roots" })];
    const { status, answers } = await sendAndClose(root, ["--root", root], lines);
    expect([status, dataOf(answers[1]).root, dataOf(answers[3]).root]).toEqual([0, root, join(root, "a")]);
    expect(answers[2].result).toMatchObject({
      resultType: "input_required",
      inputRequests: { roots: { method: "roots/list" } },
      requestState: "roots",
    });
  });
});
