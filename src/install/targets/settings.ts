// What we add to hosts' and editors' settings.
import { getList, getSetting, setSetting } from "../regions/json.js";
import { SERVER_KEY, serverEntry } from "../regions/server-entry.js";
import { type Server, serversOf } from "../servers.js";
import type { Setup } from "../setup.js";
import type { Target, Tracked } from "./target.js";

export function mcpTargets(setup: Setup): Target[] {
  return serversOf(setup).map(mcpTarget);
}

export function mcpTarget(server: Server): Tracked {
  return {
    kind: "tracked",
    name: `${server.id} server`,
    path: server.path,
    key: `${server.path}#${SERVER_KEY}`,
    region: serverEntry(server.format),
    content: JSON.stringify(server.entry),
    mergeable: false,
    launches: true,
    server,
  };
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
