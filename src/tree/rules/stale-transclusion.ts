import { describeStale, surveyBlocks } from "../transclusion/survey.js";
import type { Rule } from "./rule.js";

export const staleTransclusion: Rule = {
  id: "stale-transclusion",
  severity: "error",
  about: "A transcluded block differs from what it quotes or exports, or its directive cannot be applied.",
  async checkFiles(paths, project) {
    const { stale, faults } = await surveyBlocks(project, paths);
    const faulty = new Set(faults.map(({ path, problem }) => `${path}:${problem.line}`));
    return [
      ...faults.map(({ path, problem }) => ({ path, ...problem })),
      ...stale
        .filter(({ path, line }) => !faulty.has(`${path}:${line}`))
        .map((block) => ({
          path: block.path,
          line: block.line,
          message: describeStale(block),
          fix: "Run `intentree transclude`.",
        })),
    ];
  },
};
