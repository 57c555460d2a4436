import { isReadableSpec, type Rule } from "./rule.js";

export const missingField: Rule = {
  id: "missing-field",
  severity: "error",
  about:
    "A spec lacks `scope`, `intent`, `outcomes.desired` or `outcomes.undesired`, or a pack its licence or sources.",
  check(file) {
    if (!isReadableSpec(file)) return [];
    const { fields, lines } = file.frontmatter;
    const isText = (value: unknown): boolean =>
      typeof value === "number" || (typeof value === "string" && value.trim() !== "");
    const present = {
      scope: isText(fields.scope),
      intent: isText(fields.intent),
      "outcomes.desired": file.outcomes.some((outcome) => outcome.id.startsWith("desired")),
      "outcomes.undesired": Array.isArray((fields.outcomes as { undesired?: unknown } | null | undefined)?.undesired),
    };
    return Object.entries(present)
      .filter(([, found]) => !found)
      .map(([field]) => ({
        line: lines[field.split(".")[0] ?? ""] ?? 1,
        message: `The spec has no ${field}.`,
        fix: `Add ${field} to the frontmatter, as ${field.includes(".") ? "a list of statements that could be shown false" : "text"}.`,
      }));
  },
};
