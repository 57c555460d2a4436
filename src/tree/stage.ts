import type { Project } from "../disk/project.js";
import { isDeclaredDone } from "./declared-done.js";
import { placeOf } from "./formats/openspec-paths.js";
import { specOf, workFileOf } from "./modules.js";
import type { TreeFile } from "./tree-file.js";

export type Stage = "interview" | "synthesize" | "plan" | "build" | "qa" | "fix" | "done";

export function openBoxes(file: TreeFile | undefined): number {
  return file?.progress ? file.progress.total - file.progress.done : 0;
}

/** A todo that is still the template is a review under way, and no pass. */
export function isReviewed(todo: TreeFile | undefined): boolean {
  return todo !== undefined && (todo.hasBody || todo.placeholders.length === 0);
}

/** Where a module stands in the pipeline, from its files alone. */
export function stageOf(project: Project, module: string): Stage {
  const spec = specOf(project, module);
  const place = spec && placeOf(spec.path);
  // The tasks for a part of an OpenSpec change stand in the change's own folder.
  const tasksIn = place?.change ? `${place.home}/changes/${place.change}` : module;
  const plan = workFileOf(project, tasksIn, "plan");
  const todo = workFileOf(project, module, "todo");
  // An OpenSpec change has tasks, and keeps its spec elsewhere.
  if (!spec && plan?.format !== "openspec") return "interview";
  if (openBoxes(todo) > 0 || todo?.unread) return "fix";
  if (plan && isDeclaredDone(project, plan)) return "done";
  if (openBoxes(plan) > 0) return "build";
  // A plan with no boxes is one that is still being written.
  if (plan?.progress?.total === 0) return "plan";
  if (todo) return isReviewed(todo) ? "done" : "qa";
  // Other tools have no review after the last task, and OpenSpec's main specs describe what is built.
  if (plan) return plan.format === "aide" ? "qa" : "done";
  if (place && !place.change) return "done";
  return spec?.hasBody ? "plan" : "synthesize";
}
