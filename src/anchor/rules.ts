// Every rule of validation, with the severity that it has unless the config says otherwise.
import { packRules, useRules } from "../hub/rules.js";
import { treeRules } from "../tree/rules/index.js";
import type { Rule } from "../tree/rules/rule.js";

export const unknownSetting = {
  id: "unknown-setting",
  severity: "warning",
  about: "The config names a setting or a rule that does not exist, and so changes nothing.",
} as const;

export const orphanedBinding = {
  id: "orphaned-binding",
  severity: "warning",
  about: "A lock binds tests to a promise that can no longer be found, so nothing checks them.",
} as const;

export const outdatedBinding: Rule = {
  id: "outdated-binding",
  severity: "warning",
  about: "A promise that holds a code block was bound by a release that left such blocks out of its wording.",
};

export const uncoveredOutcome = {
  id: "uncovered-outcome",
  severity: "warning",
  about: "A plan uses `Proves:`, and no step names a desired outcome that has yet to be proven.",
} as const;

export const allRules: Pick<Rule, "id" | "severity" | "about">[] = [
  ...treeRules,
  unknownSetting,
  orphanedBinding,
  outdatedBinding,
  uncoveredOutcome,
  ...Object.entries({ ...packRules, ...useRules }).map(([id, rule]) => ({ id, ...rule })),
];
