import { specsBinding } from "../modules.js";
import type { TreeFile } from "../tree-file.js";
import type { Rule } from "./rule.js";

export const danglingTrace: Rule = {
  id: "dangling-trace",
  severity: "error",
  about: "A todo's `Traces to:` or a step's `Proves:` names an outcome that does not exist.",
  check(file, project) {
    const traces = [
      ...(file.todo ?? []).flatMap((item) => item.traces),
      ...(file.plan?.steps ?? []).flatMap(({ proves, line }) => proves.map((id) => ({ id, line, elsewhere: false }))),
    ];
    if (traces.length === 0) return [];
    const chain = specsBinding(project, file.path);
    const nearest = chain.at(-1);
    if (nearest?.frontmatter.fault) return [];
    const has = (spec: TreeFile, id: string): boolean => spec.outcomes.some((outcome) => outcome.id === id);
    return traces
      .filter(({ id, elsewhere }) => !(elsewhere ? chain : chain.slice(-1)).some((spec) => has(spec, id)))
      .map(({ id, line }) => ({
        line,
        message: nearest ? `${nearest.path} has no outcome ${id}.` : `There is no spec to have an outcome ${id}.`,
        fix: "Name an outcome that exists. They count from zero, as in desired[0].",
      }));
  },
};
