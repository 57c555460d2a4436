import * as z from "zod";
import type { CatalogEntry, ListedTool } from "../tools/catalog.js";
import { fullInput, type Tool } from "../tools/define.js";
import { loadTool, toolNames } from "../tools/index.js";

export function loadAllTools(): Promise<Tool[]> {
  return Promise.all(toolNames.map(loadTool));
}

export function describeTool(tool: Tool): CatalogEntry {
  const hints = tool.readOnly ? { readOnlyHint: true } : { readOnlyHint: false, destructiveHint: !!tool.destructive };
  return {
    listed: {
      name: tool.name,
      description: tool.description,
      inputSchema: compact(z.toJSONSchema(fullInput(tool), { io: "input" })),
      annotations: { ...hints, openWorldHint: false },
    },
    positionals: tool.positionals ?? [],
    operations: tool.operations,
  };
}

/** Drops what costs an agent tokens and tells it nothing. The server still checks all of it. */
function compact(schema: object): ListedTool["inputSchema"] {
  const json = JSON.stringify(schema, (key, value: unknown) => {
    if (/^(\$schema|propertyNames|(min|max)(Length|Items))$/.test(key)) return undefined;
    if (key === "additionalProperties" && (value === false || JSON.stringify(value) === "{}")) return undefined;
    return typeof value === "number" && Math.abs(value) === Number.MAX_SAFE_INTEGER ? undefined : value;
  });
  return JSON.parse(json) as ListedTool["inputSchema"];
}
