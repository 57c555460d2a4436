import { loadConfig } from "../../project/config.js";
import type { Rule } from "./rule.js";

export const parseError: Rule = {
  id: "parse-error",
  severity: "error",
  about:
    "A spec, lock, pack or config cannot be read: malformed beyond repair, binary, too large, or a link out of the root.",
  anyFormat: true,
  check({ frontmatter: { fault } }) {
    return fault
      ? [{ fix: "Correct the YAML between the `---` lines. Until then the file has no fields.", ...fault }]
      : [];
  },
  async checkFiles(paths, project) {
    const problems = loadConfig(project).problems.filter(({ path }) => paths.includes(path) || project.isIgnored(path));
    return problems.map((problem) => ({ ...problem, fix: "Correct the setting. Until then it has its default." }));
  },
};
