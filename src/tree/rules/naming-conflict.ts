import { isModuleSpec, moduleOf, specPathOf } from "../modules.js";
import type { Rule } from "./rule.js";

export const namingConflict: Rule = {
  id: "naming-conflict",
  severity: "error",
  about: "A folder has two specs, such as `.aide` and `intent.aide`.",
  check({ path }, project) {
    const used = isModuleSpec(project, path) && specPathOf(project, moduleOf(project, path));
    if (!used || used === path) return [];
    const fix = "Merge the two. Keep intent.aide if the folder has a research.aide, and .aide otherwise.";
    return [{ line: 1, message: `${used} is also this folder's spec, and is the one that descendants inherit.`, fix }];
  },
};
