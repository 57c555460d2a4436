import { isReadableSpec, type Rule } from "./rule.js";

export const noPromises: Rule = {
  id: "no-promises",
  severity: "warning",
  about: "A spec in Markdown yields no promise.",
  anyFormat: true,
  check(file) {
    // In our own format that is `missing-field`.
    if (!isReadableSpec(file) || file.format === "aide" || file.outcomes.length > 0 || file.mayBeEmpty) return [];
    const fix = "Write its requirements as its format does, or name it under exclude in .aide/config.yaml.";
    return [{ line: 1, message: "No requirement was read in it, so nothing in it can be proven.", fix }];
  },
};

export const unreadRequirement: Rule = {
  id: "unread-requirement",
  severity: "warning",
  about: "Text looks like a requirement, and is part of no promise.",
  anyFormat: true,
  check: ({ passedOver = [] }) =>
    passedOver.map(({ line, text, fix }) => ({
      line,
      message: `This looks like a requirement, and was not read as one: "${text}"`,
      fix,
    })),
};
