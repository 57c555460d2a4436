import type { Project } from "../../disk/project.js";
import { unbuiltPrerequisites } from "../prerequisites.js";
import { openBoxes } from "../stage.js";
import type { TreeFile } from "../tree-file.js";
import type { Problem, Rule } from "./rule.js";

export const malformedPlan: Rule = {
  id: "malformed-plan",
  severity: "error",
  about: "A step has no box, or steps or plans wait for each other in a circle.",
  check(file, project) {
    const boxless = (file.plan?.steps ?? []).filter((step) => step.boxes.length === 0 && !step.done);
    return [
      ...boxless.map(({ number, line }) => ({
        line,
        message: `Step ${number} has no box, so it can never be ticked.`,
        fix: "Add a `- [ ]` line under it that says what to do.",
      })),
      ...(openBoxes(file) > 0 && file.plan ? [...stepCycle(file), ...planCycle(file, project)] : []),
    ];
  },
};

/** Steps are struck off once all that they wait for is. What remains waits on a circle. */
function stepCycle({ plan }: TreeFile): Problem[] {
  const steps = plan?.steps ?? [];
  const waiting = new Map(steps.map((step) => [step.number, new Set<string>()]));
  const followers = new Map(steps.map((step) => [step.number, [] as string[]]));
  for (const { number, after } of steps) {
    for (const earlier of after.filter((each) => followers.has(each))) {
      followers.get(earlier)?.push(number);
      waiting.get(number)?.add(earlier);
    }
  }
  const free = new Set([...waiting].filter(([, on]) => on.size === 0).map(([number]) => number));
  for (const number of free) {
    for (const follower of followers.get(number) ?? []) {
      waiting.get(follower)?.delete(number);
      if (waiting.get(follower)?.size === 0) free.add(follower);
    }
  }
  const stuck = steps.filter((step) => !free.has(step.number));
  if (!stuck[0]) return [];
  const message = `A prerequisite cycle keeps these steps from starting: ${stuck
    .slice(0, 20)
    .map((step) => step.number)
    .join(", ")}.`;
  return [{ line: stuck[0].line, message, fix: "Remove one of the dependencies, or merge the steps." }];
}

function planCycle(file: TreeFile, project: Project): Problem[] {
  const seen = new Set<string>();
  return unbuiltPrerequisites(project, file).flatMap(({ plan, path, line }) => {
    const pending = plan ? [plan] : [];
    for (const next of pending) {
      if (next.path === file.path) {
        const message = `A prerequisite cycle: this plan waits for ${path}, whose plan in turn waits for this one.`;
        return [{ line, message, fix: "Move the shared contract into one of the modules, or into a third." }];
      }
      if (seen.has(next.path)) continue;
      seen.add(next.path);
      pending.push(...unbuiltPrerequisites(project, next).flatMap((prerequisite) => prerequisite.plan ?? []));
    }
    return [];
  });
}
