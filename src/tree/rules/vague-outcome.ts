import type { Rule } from "./rule.js";

const VAGUE =
  /\b(?:(?:works?|behaves?|performs?|handles?(?: \w+)?|handled) (?:well|properly|correctly|nicely|appropriately|gracefully)|as expected|user[- ]friendly|easy to use|high[- ]quality|good (?:performance|ux|user experience)|(?:is|are|be|feels?) (?:fast|good|nice|robust|scalable|intuitive|efficient|performant|seamless))\b/i;

/** In a longer outcome, or beside a figure, such a phrase is usually pinned down by the rest. */
const SHORT = 12;

export const vagueOutcome: Rule = {
  id: "vague-outcome",
  severity: "info",
  about: 'A short outcome rests on a phrase such as "works well", which no test can show false.',
  check: ({ outcomes }) =>
    outcomes.flatMap(({ id, text, line }) => {
      const phrase = !/\d/.test(text) && text.split(/\s+/).length <= SHORT && VAGUE.exec(text)?.[0];
      if (!phrase) return [];
      return [
        {
          line,
          message: `${id} rests on "${phrase}", which no test can show false.`,
          fix: "Say what someone would observe, or give a figure.",
        },
      ];
    }),
};
