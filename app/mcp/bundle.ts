import type { Server } from "@modelcontextprotocol/sdk/server/index.js";

export function serveBundle(_server: Server): void {}
