import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import {
  type CallToolResult,
  ListToolsRequestSchema,
  RootsListChangedNotificationSchema,
} from "@modelcontextprotocol/sdk/types.js";
import { packageVersion } from "../../src/project/installation.js";
import { readCatalog } from "../../tools/catalog.js";
import { serveBundle } from "./bundle.js";

const INSTRUCTIONS = [
  "intentree keeps this project's intent in .aide specs beside the code, and knows which promises tests prove.",
  "Before you change code, call aide_discover with its path: you get the specs above it, its stage and what to do next.",
  "aide_read with section `inherited` gives every outcome that binds a file.",
  "Before you report work as done, call aide_status.",
  "A call with no narrowing argument writes nothing, and returns a summary and `next` calls that work as given.",
  "When data.cursor is present, repeat the call with `cursor` for the rest.",
  "`root` points any tool at a subfolder or another worktree.",
].join(" ");

const ROOTS_TIMEOUT_MS = 3000;
const EXIT_GRACE_MS = 2000;

/** Serves MCP on stdio until stdin closes. */
export async function serve(root: string | undefined): Promise<void> {
  // Stdout carries only JSON-RPC, whatever a library prints.
  console.log = console.error;
  console.info = console.error;

  const server = new Server(
    { name: "intentree", version: packageVersion() },
    { capabilities: { tools: {}, prompts: {}, resources: {} }, instructions: INSTRUCTIONS },
  );
  const clientRoots = watchRoots(server);
  server.setRequestHandler(ListToolsRequestSchema, () => ({ tools: readCatalog().map((entry) => entry.listed) }));
  serveBundle(server);

  // A handler set for `tools/call` gets the SDK's own checks, which answer outside our envelope. The fallback does not.
  server.fallbackRequestHandler = async ({ method, params }, extra): Promise<CallToolResult> => {
    if (method !== "tools/call") throw Object.assign(new Error("Method not found"), { code: -32601 });
    const { runTool } = await import("../../tools/run.js");
    const progressToken = params?._meta?.progressToken;
    let progress = 0;
    const envelope = await runTool(String(params?.name), params?.arguments, {
      roots: { given: root, clientRoots: await clientRoots() },
      signal: extra.signal,
      onProgress(message) {
        if (progressToken === undefined) return;
        const update = { progressToken, progress: ++progress, message };
        extra.sendNotification({ method: "notifications/progress", params: update }).catch(() => {});
      },
    });
    return { content: [{ type: "text", text: JSON.stringify(envelope) }], ...(!envelope.success && { isError: true }) };
  };

  // Calls under way get a moment to answer. With none, the process ends by itself at once.
  process.stdin.once("end", () => setTimeout(() => process.exit(), EXIT_GRACE_MS).unref());
  process.stdout.once("error", () => process.exit());
  await server.connect(new StdioServerTransport());
}

/** The client's roots, asked for on first need and again after it says that they changed. */
function watchRoots(server: Server): () => Promise<string[]> {
  let roots: Promise<string[]> | undefined;
  server.setNotificationHandler(RootsListChangedNotificationSchema, () => {
    roots = undefined;
  });
  return async () => {
    if (!server.getClientCapabilities()?.roots) return [];
    roots ??= server.listRoots(undefined, { timeout: ROOTS_TIMEOUT_MS }).then(
      (answer) => answer.roots.map((root) => root.uri),
      () => [],
    );
    return roots;
  };
}
