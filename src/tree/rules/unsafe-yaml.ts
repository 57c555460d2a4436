import type { Rule } from "./rule.js";

export const unsafeYaml: Rule = {
  id: "unsafe-yaml",
  severity: "warning",
  about: "Unquoted text that is read as typed here, and that other YAML readers reject, cut short or take for a map.",
  check: ({ frontmatter }) =>
    frontmatter.unsafe.map((line) => ({
      line,
      message: "This text is read as typed, but other YAML readers will misread it.",
      fix: "Put the text in double quotes, with only plain spaces before it.",
    })),
};
