import type { FileType } from "../../../schemas/spec.js";
import { moduleOf, specPathOf } from "../modules.js";
import type { Rule } from "./rule.js";

function withoutSpec(id: string, type: FileType): Rule {
  return {
    id,
    severity: "warning",
    about: `A \`${type}.aide\` has no spec beside it.`,
    check(file, project) {
      if (file.type !== type || specPathOf(project, moduleOf(project, file.path))) return [];
      return [
        {
          line: 1,
          message: `This ${type} has no spec beside it.`,
          fix: 'Start one with aide_scaffold, type "intent".',
        },
      ];
    },
  };
}

export const orphanedResearch = withoutSpec("orphaned-research", "research");
export const planWithoutSpec = withoutSpec("plan-without-spec", "plan");
