import { moduleOf, specOf } from "../modules.js";
import type { Rule } from "./rule.js";

export const uncoveredOutcome: Rule = {
  id: "uncovered-outcome",
  severity: "warning",
  about: "A plan uses `Proves:`, and no step names one of the spec's desired outcomes.",
  check(file, project) {
    const proving = file.plan?.steps.filter((step) => step.proves.length > 0) ?? [];
    if (proving.length === 0) return [];
    const covered = new Set(proving.flatMap((step) => step.proves));
    return (specOf(project, moduleOf(project, file.path))?.outcomes ?? [])
      .filter(({ id }) => id.startsWith("desired") && !covered.has(id))
      .map(({ id }) => ({
        line: proving[0]?.line ?? 1,
        message: `No step proves ${id}.`,
        fix: `Add ${id} to the Proves: line of the step that delivers it.`,
      }));
  },
};
