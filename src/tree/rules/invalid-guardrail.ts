import { guardrails } from "../../../schemas/spec.js";
import { isReadableSpec, type Rule } from "./rule.js";

export const invalidGuardrail: Rule = {
  id: "invalid-guardrail",
  severity: "warning",
  about: "`boundaries`, `frozen` or `sources` has the wrong form, and so guards nothing.",
  check(file) {
    const { boundaries, frozen, sources } = file.frontmatter.fields;
    if (!isReadableSpec(file) || (boundaries ?? frozen ?? sources ?? null) === null) return [];
    const given = { boundaries: [boundaries ?? []].flat(), frozen: frozen ?? undefined, sources: sources ?? undefined };
    return (guardrails.safeParse(given).error?.issues ?? []).map(({ path, message }) => ({
      line: file.frontmatter.lines[String(path[0])] ?? 1,
      message: `${path.join(".")}: ${message}.`,
      fix: "Write boundaries as a list of {deny or allow, reason, remedy}, frozen as true, and sources as a list of paths.",
    }));
  },
};
