import { isAbsolute, sep } from "node:path";
import { packageFile } from "../disk/installation.js";
import { kindAt } from "../disk/outside.js";
import { isOnPath } from "../disk/programs.js";
import type { Project } from "../disk/project.js";
import { attempt } from "../text/failure.js";
import { childOf, foldersDownTo, joinPath } from "../text/paths.js";
import { checkoutOf } from "./checkout.js";
import type { HookFile } from "./hosts/hooks.js";
import type { ServerFile } from "./hosts/host.js";
import type { ServerEntry } from "./regions/server-entry.js";

const NAME = "intentree";
const SCRIPT = `${NAME}/dist/intentree.js`;
const IN_PROJECT = `node_modules/${SCRIPT}`;
/** A relative path fails when the host is started in a subfolder, while an import is looked up in the folders above. */
const IMPORT = `import('${SCRIPT}')`;
// biome-ignore lint/suspicious/noTemplateCurlyInString: the host fills this in.
const WORKSPACE = "${workspaceFolder}";

/** How to start intentree from a project. Never through `npx`, which would fetch whatever has the name. */
export type Launch = { kind: "path" } | { kind: "dependency" | "absolute"; script: string };

export function findLaunch(project: Project): Launch {
  const script = dependencyScript(project);
  if (script) return { kind: "dependency", script };
  if (isOnPath(NAME)) return { kind: "path" };
  return { kind: "absolute", script: packageFile("dist/intentree.js").split(sep).join("/") };
}

/** Whether Claude Code's plugin started this process. */
export function runsAsPlugin(): boolean {
  return !!process.env.CLAUDE_PLUGIN_ROOT;
}

export function launchWarning(launch: Launch): string | undefined {
  if (launch.kind !== "absolute") return undefined;
  return (
    "The absolute path to intentree works on this machine only. " +
    "Add it as a dependency or put it on PATH, then run intentree upgrade."
  );
}

/** The entry is committed, so it is the same on every system. On Windows the hosts find the bin's `.cmd` file. */
export function entryFor(launch: Launch, startsIn: ServerFile["startsIn"]): ServerEntry {
  if (launch.kind === "absolute") return { command: "node", args: [launch.script, "mcp"] };
  if (launch.kind === "path") return { command: NAME, args: ["mcp"] };
  if (startsIn === "root") return { command: "node", args: [launch.script, "mcp"] };
  if (startsIn === "unknown") return { command: "node", args: [`${WORKSPACE}/${launch.script}`, "mcp"] };
  return { command: "node", args: ["-e", IMPORT, NAME, "mcp"] };
}

/** The CLI as a shell command. */
export function commandFor(launch: Launch, startsIn: HookFile["startsIn"] = "root"): string {
  if (launch.kind !== "dependency" || startsIn === "root") return shellLine(wordsFor(launch));
  // Double quotes mean the same to sh, cmd and PowerShell.
  if (startsIn === "working-folder") return `node -e "${IMPORT}" ${NAME}`;
  return `node "$${startsIn.variable}/${launch.script}"`;
}

/** The CLI as a program and its arguments, run in a folder from which `root` leads to the project. */
export function wordsFor(launch: Launch, root = "."): string[] {
  if (launch.kind === "path") return [NAME];
  return ["node", launch.kind === "dependency" ? joinPath(root, launch.script) : launch.script];
}

export function shellLine(words: string[]): string {
  return words.map((word) => (/^[\w/.:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(" ");
}

/** Why an entry cannot start on this machine, as far as can be told without running it. */
export function whyEntryFails(project: Project, { command, args }: ServerEntry): string | undefined {
  const exists = (path: string): boolean => !!kindAt(isAbsolute(path) ? path : project.systemPath(path));
  const program = command === "cmd" ? (args[1] ?? command) : command;
  if (!program.includes("$") && !(/[\\/]/.test(program) ? exists(program) : isOnPath(program))) {
    return `${program} is not found`;
  }
  const script = args.find((word) => word.includes("intentree.js"));
  const path = script?.startsWith("import(")
    ? (dependencyScript(project) ?? IN_PROJECT)
    : script?.replace(`${WORKSPACE}/`, "");
  return path && !path.includes("$") && !exists(path) ? `${path} does not exist` : undefined;
}

/**
 * The project's own copy, from its root. A workspace may keep it in a folder above. A declared dependency counts before
 * it is installed, so that a fresh clone gets the same entry.
 */
function dependencyScript(project: Project): string | undefined {
  const { top, prefix } = checkoutOf(project);
  const height = foldersDownTo(prefix)
    .toReversed()
    .findIndex((folder) => kindAt(top.systemPath(childOf(folder, IN_PROJECT))));
  if (height >= 0) return "../".repeat(height) + IN_PROJECT;
  const manifest = attempt(() => project.readTextIfAny("package.json"));
  const declared =
    typeof manifest === "string" && /"(?:devD|d)ependencies"\s*:\s*\{[^{}]*"intentree"\s*:/.test(manifest);
  return declared ? IN_PROJECT : undefined;
}
