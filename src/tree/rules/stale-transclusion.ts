import type { Rule } from "./rule.js";

export const staleTransclusion: Rule = { id: "stale-transclusion", severity: "error", about: "" };
