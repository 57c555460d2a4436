import type { Rule } from "./rule.js";

export const needsClarification: Rule = {
  id: "needs-clarification",
  severity: "warning",
  about: "A `[NEEDS CLARIFICATION]` mark is still open.",
  anyFormat: true,
  check: ({ questions }) =>
    questions.map((line) => ({
      line,
      message: "A question is still open.",
      fix: "Ask the person, and write the answer in its place.",
    })),
};
