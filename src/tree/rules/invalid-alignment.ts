import { alignment } from "../../../schemas/spec.js";
import { excerpt } from "../../text/phrases.js";
import { isReadableSpec, type Rule } from "./rule.js";

export const invalidAlignment: Rule = {
  id: "invalid-alignment",
  severity: "error",
  about: "`alignment`, or the older `status`, has an unknown value, or a spec has both keys.",
  check(file) {
    if (!isReadableSpec(file)) return [];
    const { fields, lines } = file.frontmatter;
    if ("alignment" in fields && "status" in fields) {
      return [
        {
          line: lines.status ?? 1,
          message: "The spec has both alignment and its older name, status.",
          fix: "Remove status.",
        },
      ];
    }
    if (file.alignment) return [];
    const key = "alignment" in fields ? "alignment" : "status";
    const message = `${excerpt(JSON.stringify(fields[key]), 80)} is not an alignment.`;
    return [{ line: lines[key] ?? 1, message, fix: `Set ${key} to one of ${alignment.options.join(", ")}.` }];
  },
};
