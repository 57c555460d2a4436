import { moduleOf, workFileOf } from "../modules.js";
import { holdsCode } from "../prerequisites.js";
import { openBoxes } from "../stage.js";
import type { Rule } from "./rule.js";

export const orphanedSpec: Rule = {
  id: "orphaned-spec",
  severity: "warning",
  about: "A spec's folder holds no code, and no open plan will bring any. The root is exempt.",
  check(file, project) {
    const module = moduleOf(project, file.path);
    if (file.type !== "intent" || module === "." || holdsCode(project, module)) return [];
    if (openBoxes(workFileOf(project, module, "plan")) > 0) return [];
    const fix = "If the code has moved, move the spec to it. If it is yet to be built, plan it.";
    return [{ line: 1, message: `There is no code in or below ${module}.`, fix }];
  },
};
