// What we add to hosts' and editors' settings.
import type { Host } from "../hosts/host.js";
import { entryFor } from "../launch.js";
import { getList, getSetting, setSetting } from "../regions/json.js";
import { SERVER_KEY, type ServerEntry, serverEntry } from "../regions/server-entry.js";
import type { Setup } from "../setup.js";
import type { Target } from "./target.js";

/** An MCP entry, for an agent that merges it into the host's settings itself. */
export interface Prescription {
  key: string;
  entry: ServerEntry;
}

export function prescriptionFor(setup: Setup, host: Host): Prescription {
  return { key: SERVER_KEY, entry: { ...host.mcp.format.fields, ...entryFor(setup.launch, host) } };
}

export function mcpTargets({ hosts, launch }: Setup): Target[] {
  return hosts.map((host) => ({
    kind: "tracked",
    name: `${host.id} server`,
    path: host.mcp.path,
    key: `${host.mcp.path}#${SERVER_KEY}`,
    region: serverEntry(host.mcp.format),
    content: JSON.stringify(entryFor(launch, host)),
    mergeable: false,
  }));
}

/** Each editor gets two patterns, since one for the extension may not match a file named just `.aide`. */
export function ideTargets(): Target[] {
  return [
    { kind: "addition", name: "VS Code", path: ".vscode/settings.json", add: associateInVsCode },
    { kind: "addition", name: "Zed", path: ".zed/settings.json", add: associateInZed },
  ];
}

function associateInVsCode(file = ""): string {
  // Someone who has chosen a language for these files has chosen for both patterns.
  const language = getSetting(file, ["files.associations", "*.aide"]) ?? "markdown";
  if (language !== "markdown") return file;
  return ["*.aide", ".aide"]
    .map((pattern) => ["files.associations", pattern])
    .reduce((text, at) => (getSetting(text, at) === undefined ? setSetting(text, at, language) : text), file);
}

function associateInZed(file = ""): string {
  const at = ["file_types", "Markdown"];
  const present = getList(file, at);
  return ["aide", ".aide"]
    .filter((pattern) => !present.includes(pattern))
    .reduce((text, pattern) => setSetting(text, [...at, -1], pattern), file);
}
