import { count } from "../../text/phrases.js";
import type { Rule } from "./rule.js";

export const placeholder: Rule = {
  id: "placeholder",
  severity: "warning",
  about: "Template text is still in a field, an outcome or a comment.",
  check({ placeholders }) {
    const [line] = placeholders;
    if (!line) return [];
    const message = `Template text is left in ${count(placeholders.length, "place")}, first on this line.`;
    return [{ line, message, fix: "Replace each with real content, or remove it." }];
  },
};
