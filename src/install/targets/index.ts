import { type InitCategory, RECORD_PATH, type UpgradeCategory } from "../../../schemas/install.js";
import { realLocation } from "../../disk/links.js";
import { Failure } from "../../text/failure.js";
import type { Setup } from "../setup.js";
import { agentHookTargets } from "./agent-hooks.js";
import { brainTargets } from "./brain.js";
import { configTargets } from "./config.js";
import { gitHookTarget } from "./git-hook.js";
import { docTargets, promptTargets } from "./prompts.js";
import { readmeTargets, stubTargets } from "./sections.js";
import { ideTargets, mcpTargets } from "./settings.js";
import type { Target } from "./target.js";
import { workflowTarget } from "./workflow.js";

export type Category = InitCategory | UpgradeCategory;

const BY_CATEGORY: Record<Category, (setup: Setup, brainPath?: string) => Target[]> = {
  methodology: (setup) => [...stubTargets(setup), ...docTargets(setup), ...configTargets(setup)],
  "pointer-stub": stubTargets,
  "methodology-docs": docTargets,
  "version-metadata": () => [{ kind: "version", name: "install record", path: RECORD_PATH }],
  commands: (setup) => promptTargets(setup, "commands"),
  agents: (setup) => promptTargets(setup, "agents"),
  skills: (setup) => promptTargets(setup, "skills"),
  mcp: mcpTargets,
  brain: brainTargets,
  ide: ideTargets,
  readme: readmeTargets,
  hooks: (setup) => [gitHookTarget(setup), workflowTarget(setup), ...agentHookTargets(setup)],
};

/** A category's targets. Hosts share `AGENTS.md`, and people link one host's files to another's: the first wins. */
export function targetsOf(setup: Setup, category: Category, brainPath?: string): Target[] {
  const unique = new Map<string, Target>();
  for (const target of BY_CATEGORY[category](setup, brainPath)) {
    const part = target.kind === "tracked" ? target.key.slice(target.path.length) : "";
    const place = realLocation(setup.project.systemPath(target.path)) + part;
    if (!unique.has(place)) unique.set(place, target);
  }
  return [...unique.values()];
}

/** A category's targets, or those of them in one file. */
export function select(setup: Setup, category: Category, options: { file?: string; brainPath?: string }): Target[] {
  const targets = targetsOf(setup, category, options.brainPath);
  if (options.file === undefined) return targets;
  // Advice may be about a file above the project, which is no path of the project's.
  const isListed = targets.some((target) => target.path === options.file);
  const path = isListed ? options.file : setup.project.path(options.file);
  const chosen = targets.filter((target) => target.path === path);
  if (chosen.length > 0) return chosen;
  const hint = `Give a filePath that the first call lists under ${category}.`;
  throw new Failure("not_found", `${path} is not a file of the category ${category}.`, hint);
}
