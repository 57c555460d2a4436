import { sectionNamed, visibleText, within } from "../markdown.js";
import type { SpecFormat } from "../tree-file.js";

export const openspec: SpecFormat = {
  id: "openspec",
  homes: ["openspec/specs", "openspec/changes"],
  stableIds: true,
  mark: /^### Requirement ?[:：] ?\S/m,

  typeOf(path) {
    if (/(^|\/)openspec\/specs\/(.+\/)?spec\.md$/i.test(path)) return "intent";
    return /(^|\/)openspec\/changes\/(?!archive\/)[^/]+\/tasks\.md$/i.test(path) ? "plan" : undefined;
  },

  readSpec({ markdown }) {
    const outcomes = markdown.headings.flatMap((heading) => {
      const name = heading.level === 3 && /^requirement\s*[:：]\s*(.+)$/i.exec(heading.title)?.[1];
      if (!name) return [];
      const { line, endLine } = heading;
      const firstScenario = within(markdown.headings, heading)[1]?.line ?? endLine + 1;
      const statement = visibleText(markdown, line + 1, firstScenario - 1).trim();
      // The scenarios are part of what a bound test has to fit.
      return [{ id: name, text: statement || name, line, endLine, wording: visibleText(markdown, line + 1, endLine) }];
    });
    const purpose = sectionNamed(markdown, /^purpose\b/);
    const summary = purpose && within(markdown.prose, purpose)[1]?.text;
    return { summary: summary ?? markdown.headings[0]?.title ?? "", outcomes };
  },
};
