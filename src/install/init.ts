import { type InitCategory, initCategory } from "../../schemas/install.js";
import type { Project } from "../disk/project.js";
import { count } from "../text/phrases.js";
import { apply, type Change, preview } from "./changes.js";
import { runsAsPlugin } from "./launch.js";
import { fitted, type Row, toRows, warningsFor } from "./listing.js";
import { hasRootSpecFile } from "./root-spec.js";
import type { Setup } from "./setup.js";
import { select } from "./targets/index.js";

const FIRST_SPECS = 5;
const PLUGIN_HAS_THEM =
  "The plugin already gives Claude Code the commands, agents, skills, mcp entry and agent's hooks. " +
  "Add those only for other hosts, or for people without the plugin.";

type StepStatus = "would-create" | "would-skip" | "exists" | "created" | "skipped" | "malformed";
export type Step = Row<StepStatus> & { category: InitCategory };

export interface InitOutcome {
  steps: Step[];
  warnings: string[];
}

export interface InitOptions {
  file?: string;
  brainPath?: string;
}

/** What init would do in these categories, summed up until it fits. Nothing is written. */
export function previewInit(
  setup: Setup,
  categories: readonly InitCategory[] = initCategory.options,
  options: InitOptions = {},
  fits: (outcome: InitOutcome) => boolean = () => true,
): InitOutcome {
  const plans = categories.map((category) => ({
    category,
    changes: select(setup, category, options).map((target) => preview(setup, target)),
  }));
  const all = plans.flatMap((plan) => plan.changes);
  const warnings = initWarnings(setup, all, hasRootSpecFile(setup.project));
  if (runsAsPlugin()) warnings.push(PLUGIN_HAS_THEM);
  return fitted(fits, (folds) => ({
    steps: plans.flatMap(({ category, changes }) => toSteps(category, toRows(changes, plannedStatus, folds))),
    warnings,
  }));
}

/** Adds what a category lacks. What is there already, whoever wrote it, is left to `upgrade`. */
export async function applyInit(setup: Setup, category: InitCategory, options: InitOptions = {}): Promise<InitOutcome> {
  const hadRootSpecFile = hasRootSpecFile(setup.project);
  const changes = await apply(setup, select(setup, category, options));
  return {
    steps: toSteps(category, toRows(changes, doneStatus)),
    warnings: initWarnings(setup, changes, hadRootSpecFile),
  };
}

/** The modules to write specs for first. The code readers are loaded only for this. */
export async function firstSpecs(project: Project): Promise<{ path: string; reason: string }[]> {
  return (await import("../status/brownfield.js")).modulesNeedingSpec(project, FIRST_SPECS);
}

/** A warning that names the documents which look like requirements, where the project has no spec yet. */
export async function documentHints(project: Project): Promise<string[]> {
  const { pointAt, requirementDocuments } = await import("../status/requirement-documents.js");
  return pointAt(await requirementDocuments(project));
}

function plannedStatus({ after, result }: Change): StepStatus {
  if (after !== undefined) return "would-create";
  return result === "skipped" || result === "malformed" ? "would-skip" : "exists";
}

function doneStatus({ after, result }: Change): StepStatus {
  if (after !== undefined) return "created";
  return result === "skipped" || result === "malformed" ? result : "exists";
}

function toSteps(category: InitCategory, rows: Row<StepStatus>[]): Step[] {
  return rows.map(({ name, ...rest }) => ({ name, category, ...rest }));
}

function initWarnings(setup: Setup, changes: Change[], hadRootSpecFile: boolean): string[] {
  const warnings = warningsFor(setup, changes, hadRootSpecFile);
  const malformed = new Set(changes.filter(({ status }) => status === "malformed").map(({ target }) => target.path));
  if (malformed.size > 0) {
    warnings.push(`Left alone as malformed: ${count(malformed.size, "file")}, such as ${[...malformed][0]}.`);
  }
  if (changes.some(({ status }) => status === "differs")) {
    warnings.push(
      "Some files that exist differ from this version's. Init never replaces them; upgrade does so safely.",
    );
  }
  return warnings;
}
