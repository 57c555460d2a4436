import { type ListToolsResult, ProtocolError, ProtocolErrorCode, Server } from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { packageVersion } from "../../src/disk/installation.js";
import { readCatalog } from "../../tools/catalog.js";
import { serveBundle } from "./bundle.js";
import { type RootsOf, rootsByRequest, rootsByRetry } from "./roots.js";
import { Wire } from "./wire.js";

const INSTRUCTIONS = [
  "intentree keeps this project's intent in .aide specs beside the code, and knows which promises tests prove.",
  "aide_discover maps the specs, and with a path says what to do next there.",
  "Before you change a file, learn the outcomes that bind it: aide_read with section `inherited` gives them all.",
  "Before you report work as done, call aide_status.",
  "A call with no narrowing argument writes nothing, and returns a summary and `next` calls that work as given.",
  "When data.cursor is present, repeat the call with `cursor` for the rest.",
  "`root` points any tool at a subfolder or another worktree.",
].join(" ");

/** Serves MCP on stdio, in the generation of the protocol that the client opens with, until stdin closes. */
export function serve(root: string | undefined): void {
  // Stdout carries only JSON-RPC, whatever a library prints.
  console.log = console.error;
  console.info = console.error;
  process.stdout.once("error", () => process.exit());

  const wire = new Wire();
  const onerror = (error: Error): void => console.error(`intentree: ${error.message}`);
  serveStdio(
    ({ era }) => {
      const server = new Server(
        { name: "intentree", version: packageVersion() },
        { capabilities: { tools: {}, prompts: {}, resources: {} }, instructions: INSTRUCTIONS },
      );
      serveTools(server, root, era === "modern" ? rootsByRetry : rootsByRequest(server, wire.ended));
      serveBundle(server);
      return server;
    },
    { transport: wire, onerror },
  );
}

function serveTools(server: Server, root: string | undefined, rootsOf: RootsOf): void {
  server.setRequestHandler("tools/list", () => ({
    tools: readCatalog().map((entry) => entry.listed) as ListToolsResult["tools"],
  }));

  // A handler set for `tools/call` gets the SDK's own checks, which answer outside our envelope. The fallback does not.
  server.fallbackRequestHandler = async ({ method, params }, context) => {
    if (method !== "tools/call") throw new ProtocolError(ProtocolErrorCode.MethodNotFound, "Method not found");
    const { needsClientRoots, runTool } = await import("../../tools/run.js");
    const name = String(params?.name);
    const clientRoots = (await needsClientRoots(name, params?.arguments, root)) ? await rootsOf(context) : [];
    if (!Array.isArray(clientRoots)) return clientRoots;

    const progressToken = params?._meta?.progressToken;
    let progress = 0;
    const envelope = await runTool(name, params?.arguments, {
      roots: { given: root, clientRoots },
      signal: context.mcpReq.signal,
      onProgress(message) {
        if (progressToken === undefined) return;
        const update = { progressToken, progress: ++progress, message };
        context.mcpReq.notify({ method: "notifications/progress", params: update }).catch(() => {});
      },
    });
    return { content: [{ type: "text", text: JSON.stringify(envelope) }], ...(!envelope.success && { isError: true }) };
  };
}
