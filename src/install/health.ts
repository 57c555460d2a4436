// How an installation stands: what is out of date, where the brain is, and the doctor's checks.

import type { UpgradeCategory } from "../../schemas/install.js";
import { findRepository } from "../disk/checkout/repository.js";
import type { Project } from "../disk/project.js";
import { LOCAL_CONFIG_PATH, loadConfig } from "../project/config.js";
import { skippedBuild } from "../runners/index.js";
import { Failure } from "../text/failure.js";
import { parseJson } from "../text/json.js";
import { count } from "../text/phrases.js";
import { brainOf, DEFAULT_BRAIN } from "../tree/brain.js";
import { type Change, preview } from "./changes.js";
import { runsAsPlugin, whyEntryFails } from "./launch.js";
import type { ServerEntry } from "./regions/server-entry.js";
import { type Server, serversOf } from "./servers.js";
import type { Setup } from "./setup.js";
import { mcpTarget } from "./targets/settings.js";
import { changesIn } from "./upgrade.js";

const BUNDLE_CATEGORIES: UpgradeCategory[] = ["pointer-stub", "methodology-docs", "commands", "agents", "skills"];
const OLDEST_NODE = 20;

export interface Check {
  id: string;
  label: string;
  status: "ok" | "warn" | "fail";
  /** Whether a failure stops intentree from working. */
  critical: boolean;
  diagnostic: string;
  fix_command: string | null;
}

export interface BrainState {
  /** `none`: not set up. `missing`: a folder was chosen, and is not there. */
  status: "ok" | "none" | "missing";
  path: string;
}

export function brainState(project: Project): BrainState {
  const { store, folder } = brainOf(project);
  const path = store === project ? folder : store.root;
  if (store.isFolder(folder)) return { status: "ok", path };
  return { status: path === DEFAULT_BRAIN ? "none" : "missing", path };
}

/** The bundle's files that an upgrade would change or add. A category that was never installed is not out of date. */
export function outdatedFiles(setup: Setup): string[] {
  const isBehind = ({ status, result }: Change): boolean =>
    status === "differs" || status === "missing" || status === "conflict" || result === "removed";
  return BUNDLE_CATEGORIES.map((category) => changesIn(setup, category))
    .filter((changes) => changes.some(({ status }) => status !== "missing"))
    .flatMap((changes) => changes.filter(isBehind).map(({ target }) => target.path));
}

/** `setup` is a failure when the install record or the bundle cannot be read. */
export function runChecks(project: Project, setup: Setup | Failure): Check[] {
  const installation =
    setup instanceof Failure
      ? [check("bundle", "Bundle", "fail", `${setup.message} ${setup.hint}`)]
      : [bundleCheck(setup), ...serversOf(setup).map((server) => serverCheck(setup, server))];
  return [
    nodeCheck(),
    configCheck(project),
    ...installation,
    testsCheck(project),
    brainCheck(project),
    gitCheck(project),
  ];
}

function check(id: string, label: string, status: Check["status"], diagnostic: string, fix?: string): Check {
  const critical = /^(node|config|bundle|mcp)/.test(id);
  return { id, label, status, critical, diagnostic, fix_command: fix ?? null };
}

function nodeCheck(): Check {
  const version = process.versions.node;
  if (Number.parseInt(version, 10) >= OLDEST_NODE) return check("node", "Node", "ok", `Version ${version}.`);
  return check("node", "Node", "fail", `Version ${version} is too old. Install ${OLDEST_NODE} or later.`);
}

function configCheck(project: Project): Check {
  const [problem] = loadConfig(project).problems;
  if (!problem) return check("config", "Config", "ok", "No fault found.");
  return check("config", "Config", "fail", `${problem.path}:${problem.line}: ${problem.message}`, "intentree validate");
}

function bundleCheck(setup: Setup): Check {
  const result = check.bind(undefined, "bundle", "Bundle");
  const changes = BUNDLE_CATEGORIES.flatMap((category) => changesIn(setup, category));
  const malformed = changes.find(({ status }) => status === "malformed");
  if (malformed) return result("warn", `${malformed.target.path}: ${malformed.note}`, "intentree upgrade");
  if (changes.every(({ status }) => status === "missing")) return result("warn", "Not installed.", "intentree init");
  const outdated = outdatedFiles(setup).length;
  if (outdated > 0) return result("warn", `${count(outdated, "file")} out of date.`, "intentree upgrade");
  const customized = changes.filter(({ status }) => status === "customized").length;
  return result("ok", `Up to date${customized > 0 ? `, with ${count(customized, "file")} customized` : ""}.`);
}

function serverCheck(setup: Setup, server: Server): Check {
  const { id, host, label, path, format } = server;
  const result = check.bind(undefined, `mcp-${id}`, `MCP entry for ${label}`);
  const fix = (command: string): string => `intentree ${command} --framework ${host} --category mcp --apply`;
  const target = mcpTarget(server);
  const change = preview(setup, target);
  if (change.status === "malformed") return result("fail", `${path}: ${change.note}`);
  if (!change.before || change.status === "missing") {
    if (host === "claude" && runsAsPlugin()) return result("ok", "The plugin starts the server.");
    // The server may be registered for the user instead, where we do not look.
    return result("warn", `${path} has none.`, fix("init"));
  }
  if (format.strict && parseJson(change.before) === undefined) {
    return result("fail", `${path} has comments or trailing commas, which ${label} refuses. Remove them.`);
  }
  const { command, args } = JSON.parse(target.region.read(change.before) ?? "{}") as Record<string, unknown>;
  const entry: ServerEntry = { command: String(command), args: Array.isArray(args) ? args.map(String) : [] };
  const line = [entry.command, ...entry.args].join(" ");
  const repair = `${fix("upgrade")} --file ${path} --resolve replace`;
  if (command === undefined || line.includes("@aidemd-mcp/"))
    return result("warn", `${path} starts another server.`, repair);
  const cause = whyEntryFails(setup.project, entry);
  if (!cause) return result("ok", `${path} runs ${entry.command}.`);
  const notInstalled = change.status === "matches" && setup.launch.kind === "dependency";
  return result("fail", `${path} cannot start the server: ${cause}.`, notInstalled ? "npm install" : repair);
}

function testsCheck(project: Project): Check {
  const { tests } = loadConfig(project).config;
  const [skipped] = tests.flatMap((test) => skippedBuild(project, test) ?? []);
  const remedy =
    "The tests may run on an old build, or with other flags. Mend the command, or remove `tests` and run init again.";
  if (skipped) return check("tests", "Tests", "warn", `${skipped} ${remedy}`);
  if (tests.length > 0) return check("tests", "Tests", "ok", `${count(tests.length, "command")} configured.`);
  const diagnostic = "The config names no test command, so intentree verify has nothing to run.";
  return check("tests", "Tests", "warn", diagnostic, "intentree init --category methodology");
}

function brainCheck(project: Project): Check {
  const { status, path } = brainState(project);
  if (status === "ok") return check("brain", "Brain", "ok", `Notes are in ${path}.`);
  const fix = "intentree init --category brain";
  if (status === "none") return check("brain", "Brain", "warn", "There is none; agents work without it.", fix);
  return check("brain", "Brain", "warn", `${path} is not a folder.`, `${fix} --brain-path <folder>`);
}

function gitCheck(project: Project): Check {
  if (!findRepository(project.root)) {
    return check("git", "Git", "warn", "Not a repository: the scope audit and check --base need one.", "git init");
  }
  if (project.isFile(LOCAL_CONFIG_PATH) && !project.isIgnored(LOCAL_CONFIG_PATH)) {
    return check("git", "Git", "warn", `${LOCAL_CONFIG_PATH} is not ignored.`, "intentree init --category methodology");
  }
  return check("git", "Git", "ok", "A repository.");
}
