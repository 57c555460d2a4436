import { fieldText } from "../frontmatter.js";
import { isReadableSpec, type Rule } from "./rule.js";

export const missingDescription: Rule = {
  id: "missing-description",
  severity: "warning",
  about: "An intent spec has no `description`.",
  check(file) {
    const { fields, lines } = file.frontmatter;
    if (!isReadableSpec(file) || fieldText(fields.description).trim() !== "") return [];
    const fix = "Add a description of one sentence. The map shows it in place of the spec.";
    return [{ line: lines.description ?? 1, message: "The spec has no description.", fix }];
  },
};
