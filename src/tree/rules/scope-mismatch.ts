import { joinPath, parentOf, withSlashes } from "../../text/paths.js";
import { excerpt } from "../../text/phrases.js";
import { isModuleSpec, moduleOf } from "../modules.js";
import type { Rule } from "./rule.js";

export const scopeMismatch: Rule = {
  id: "scope-mismatch",
  severity: "warning",
  about: "A spec's `scope` names a folder other than its own, as after a move.",
  check({ path, frontmatter: { fields, lines } }, project) {
    const module = moduleOf(project, path);
    // A root spec, which lives in `.aide/`, may give the project's name.
    if (!isModuleSpec(project, path) || module === "." || parentOf(path) !== module) return [];
    if (typeof fields.scope !== "string" || fields.scope.trim() === "") return [];
    const scope = joinPath(withSlashes(fields.scope.trim()))
      .replace(/^\/|\/\*+$/g, "")
      .normalize();
    // A scope may count from its package, or from a repository above the root.
    const [ours, given] = [`/${module.normalize()}`, `/${scope}`];
    if (scope === "." || ours.endsWith(given) || (given.endsWith(ours) && !project.stat(scope))) return [];
    const message = `The scope is ${excerpt(fields.scope, 200)}, but the spec is in ${module}.`;
    return [{ line: lines.scope ?? 1, message, fix: `Set scope to ${module}.` }];
  },
};
