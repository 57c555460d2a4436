import { isAbsolute, sep } from "node:path";
import { attempt } from "../project/errors.js";
import { packageFile } from "../project/installation.js";
import { kindAt } from "../project/outside.js";
import { isOnPath } from "../project/programs.js";
import type { Project } from "../project/project.js";
import type { Host } from "./hosts/host.js";
import type { ServerEntry } from "./regions/server-entry.js";

const NAME = "intentree";
const SCRIPT = `${NAME}/dist/intentree.js`;
const IN_PROJECT = `node_modules/${SCRIPT}`;
// biome-ignore lint/suspicious/noTemplateCurlyInString: the host fills this in.
const WORKSPACE = "${workspaceFolder}";

/** How to start intentree from a project. Never through `npx`, which would fetch whatever has the name. */
export type Launch = { kind: "dependency" } | { kind: "path" } | { kind: "absolute"; script: string };

export function findLaunch(project: Project): Launch {
  if (isDependency(project)) return { kind: "dependency" };
  if (isOnPath(NAME)) return { kind: "path" };
  return { kind: "absolute", script: packageFile("dist/intentree.js").split(sep).join("/") };
}

export function launchWarning(launch: Launch): string | undefined {
  if (launch.kind !== "absolute") return undefined;
  return (
    "The absolute path to intentree works on this machine only. " +
    "Add it as a dependency or put it on PATH, then run intentree upgrade."
  );
}

export function entryFor(launch: Launch, host: Host, platform = process.platform): ServerEntry {
  if (launch.kind === "absolute") return { command: "node", args: [launch.script, "mcp"] };
  if (launch.kind === "path") {
    // On Windows the bin is a .cmd file, which only a shell can start.
    return platform === "win32" ? { command: "cmd", args: ["/c", NAME, "mcp"] } : { command: NAME, args: ["mcp"] };
  }
  if (host.mcp.startsIn === "root") return { command: "node", args: [IN_PROJECT, "mcp"] };
  if (host.mcp.startsIn === "unknown") return { command: "node", args: [`${WORKSPACE}/${IN_PROJECT}`, "mcp"] };
  // A relative path fails when the host is started in a subfolder, while an import is looked up in the folders above.
  return { command: "node", args: ["-e", `import('${SCRIPT}')`, NAME, "mcp"] };
}

/** The CLI as a shell command, run in the root or with `rootVariable` naming it. */
export function commandFor(launch: Launch, rootVariable?: string): string {
  if (launch.kind === "path") return NAME;
  if (launch.kind === "dependency")
    return rootVariable ? `node "$${rootVariable}/${IN_PROJECT}"` : `node ${IN_PROJECT}`;
  const plain = /^[\w/.:@+-]+$/.test(launch.script);
  return `node ${plain ? launch.script : `'${launch.script.replaceAll("'", "'\\''")}'`}`;
}

/** Why an entry cannot start on this machine, as far as can be told without running it. */
export function whyEntryFails(project: Project, { command, args }: ServerEntry): string | undefined {
  const exists = (path: string): boolean => !!kindAt(isAbsolute(path) ? path : project.systemPath(path));
  const program = command === "cmd" ? (args[1] ?? command) : command;
  if (!program.includes("$") && !(/[\\/]/.test(program) ? exists(program) : isOnPath(program))) {
    return `${program} is not found`;
  }
  const script = args.find((word) => word.includes("intentree.js"));
  const path = script?.startsWith("import(") ? IN_PROJECT : script?.replace(`${WORKSPACE}/`, "");
  return path && !path.includes("$") && !exists(path) ? `${path} does not exist` : undefined;
}

/** A declared dependency counts before it is installed, so that a fresh clone gets the same entry. */
function isDependency(project: Project): boolean {
  if (kindAt(project.systemPath(IN_PROJECT))) return true;
  const manifest = attempt(() => project.readTextIfAny("package.json"));
  return typeof manifest === "string" && /"(?:devD|d)ependencies"\s*:\s*\{[^{}]*"intentree"\s*:/.test(manifest);
}
