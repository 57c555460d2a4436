import { sourcesOf } from "../guardrails.js";
import { resolveRelative } from "../link-targets.js";
import type { Rule } from "./rule.js";

export const brokenLink: Rule = {
  id: "broken-link",
  severity: "error",
  about: "A Markdown link, a `./` path in a spec's prose, or an entry of `sources` leads to nothing.",
  check(file, project) {
    // Work files name what is yet to be built or was just removed, so only their real links count.
    const checksProse = file.type === "intent" || file.type === "research";
    const links = file.links
      .filter((link) => link.kind === "relative" && !link.hint && (checksProse || !link.bare))
      .filter((link) => resolveRelative(project, file.path, link).exists === false);
    const sources = sourcesOf(project, file).filter(
      (source) => file.type === "intent" && !project.stat(source) && /^\S+[./]\S+$/.test(source),
    );
    return [...links, ...sources.map((target) => ({ target, line: file.frontmatter.lines.sources ?? 1 }))].map(
      ({ target, line }) => ({
        line,
        message: `${target} does not exist.`,
        fix: "Point it at the file's present path, or remove it.",
      }),
    );
  },
};
