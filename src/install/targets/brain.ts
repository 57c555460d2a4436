import { homedir } from "node:os";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { isMap, stringify } from "yaml";
import { realLocation } from "../../disk/links.js";
import { expandHome, kindAt } from "../../disk/outside.js";
import type { Project } from "../../disk/project.js";
import { CONFIG_PATH, LOCAL_CONFIG_PATH, loadConfig } from "../../project/config.js";
import { attempt, Failure } from "../../text/failure.js";
import { toProjectPath } from "../../text/paths.js";
import { editYaml, parseYaml } from "../../text/yaml.js";
import { DEFAULT_BRAIN } from "../../tree/brain.js";
import { append, Malformed } from "../regions/region.js";
import type { Setup } from "../setup.js";
import { ignoreLocalConfig } from "./config.js";
import type { Target } from "./target.js";

const ORIGINAL_BRAIN = ".aide/config/brain.aide";

export interface BrainHint {
  source: "env" | "brain.aide" | "sibling" | "conventional";
  path: string;
}

/** Starter notes in the project, or the choice of a vault. A vault is the user's, so nothing is written in it. */
export function brainTargets({ project, bundle }: Setup, brainPath?: string): Target[] {
  if (brainPath !== undefined) {
    const path = vaultPath(project, brainPath);
    // Ignored first, so that no moment leaves a private path ready to be committed.
    return [ignoreLocalConfig, { kind: "addition", name: "vault", path: LOCAL_CONFIG_PATH, add: withVault(path) }];
  }
  if (loadConfig(project).config.brain.path) {
    const path = loadConfig(project).local.brain?.path ? LOCAL_CONFIG_PATH : CONFIG_PATH;
    return [{ kind: "addition", name: "vault", path, add: () => undefined }];
  }
  return bundle.brain.map(({ name, text }) => ({
    kind: "addition",
    name: name.slice(name.lastIndexOf("/") + 1),
    path: `${DEFAULT_BRAIN}/${name}.md`,
    folder: DEFAULT_BRAIN,
    add: (file) => file ?? text,
  }));
}

/** Folders that exist and look meant as a brain. */
export function brainHints(project: Project): BrainHint[] {
  const candidates: [BrainHint["source"], string | undefined][] = [
    ["env", process.env.AIDE_BRAIN_PATH],
    ["brain.aide", originalVault(project)],
    ["sibling", join(dirname(project.root), "my-brain")],
    ["conventional", join(homedir(), "my-brain")],
  ];
  const hints = new Map<string, BrainHint>();
  for (const [source, given] of candidates) {
    const path = given && resolve(project.root, expandHome(given));
    if (path && !hints.has(path) && kindAt(path) === "folder") hints.set(path, { source, path });
  }
  return [...hints.values()];
}

/** The original's brain is another MCP server, whose last argument is usually the vault. */
function originalVault(project: Project): string | undefined {
  const header = attempt(() => {
    const yaml = /^\s*---\n(.*?)\n---/s.exec(project.readTextIfAny(ORIGINAL_BRAIN) ?? "")?.[1] ?? "";
    return parseYaml(yaml, ORIGINAL_BRAIN).value;
  }) as { mcpServerConfig?: { args?: unknown } } | null;
  const args = header?.mcpServerConfig?.args;
  const last: unknown = Array.isArray(args) ? args.at(-1) : undefined;
  return typeof last === "string" && isAbsolute(expandHome(last)) ? last : undefined;
}

function vaultPath(project: Project, given: string): string {
  const path = realLocation(resolve(project.root, expandHome(given)));
  const hint = "Give the folder of an Obsidian vault or of Markdown notes, or leave brainPath out for .aide/brain/.";
  if (dirname(path) === path || path === realLocation(homedir())) {
    throw new Failure("validation_error", `brainPath: ${given} would open all your Markdown to agents.`, hint);
  }
  if (kindAt(path) !== "folder") throw new Failure("not_found", `brainPath: ${given} is not a folder.`, hint);
  return toProjectPath(project.root, path) ?? path;
}

function withVault(path: string): (file?: string) => string {
  return (file = "") => {
    const { document, value } = parseYaml(file, LOCAL_CONFIG_PATH);
    if (value === null) return append(file, stringify({ version: 1, brain: { path } }, { lineWidth: 0 }));
    if (!isMap(document.contents)) throw new Malformed("It is not a map of settings. Correct it.");
    return editYaml(file, LOCAL_CONFIG_PATH, (config) => {
      if (isMap(config.get("brain"))) config.setIn(["brain", "path"], path);
      else config.set("brain", { path });
    });
  };
}
