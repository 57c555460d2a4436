import { fieldText } from "../frontmatter.js";
import { isReadableSpec, type Rule } from "./rule.js";

export const specBloat: Rule = {
  id: "spec-bloat",
  severity: "info",
  about: "A spec is over 175 lines, a 200-character description, a 100-word intent, or six outcomes of a kind.",
  check(file) {
    if (!isReadableSpec(file)) return [];
    const { fields, lines } = file.frontmatter;
    const outcomes = (kind: string): number => file.outcomes.filter(({ id }) => id.startsWith(kind)).length;
    const sizes: [size: number, cap: number, unit: string, line: number | undefined][] = [
      [file.lineCount, 175, "lines", 1],
      [fieldText(fields.description).trim().length, 200, "characters of description", lines.description],
      [fieldText(fields.intent).match(/\S+/g)?.length ?? 0, 100, "words of intent", lines.intent],
      [outcomes("desired"), 6, "desired outcomes", lines.outcomes],
      [outcomes("undesired"), 6, "undesired outcomes", lines.outcomes],
    ];
    const over = sizes.filter(([size, cap]) => size > cap);
    if (!over[0]) return [];
    const message = `The spec has ${over.map(([size, cap, unit]) => `${size} ${unit} (aim for ${cap})`).join(", ")}.`;
    return [{ line: over[0][3] ?? 1, message, fix: "Cut what an ancestor already says, or split the module." }];
  },
};
