import { visibleText, within } from "../markdown.js";
import type { SpecFormat } from "../tree-file.js";

export const kiro: SpecFormat = {
  id: "kiro",
  homes: [".kiro/specs"],
  stableIds: true,

  typeOf(path) {
    const name = /(?:^|\/)\.kiro\/specs\/(?:.+\/)?(requirements|bugfix|tasks)\.md$/i.exec(path)?.[1];
    return name === undefined ? undefined : name.toLowerCase() === "tasks" ? "plan" : "intent";
  },

  // The headings are in the author's language, so a requirement is known by its number and its criteria by their place.
  readSpec({ markdown }) {
    const outcomes = markdown.headings.flatMap((heading) => {
      const requirement = heading.level === 3 && /^\D{0,30}?(\d+(?:\.\d+)*)/.exec(heading.title.normalize("NFKC"))?.[1];
      if (!requirement) return [];
      const subsections = within(markdown.headings, heading).slice(1);
      const criteria = subsections.find(({ title }) => /accept|criteri|受け?入|验收|驗收/i.test(title)) ?? heading;
      const items = within(markdown.items, criteria).filter((item) => item.number && item.depth === 0);
      // Markdown lets every item be typed as "1.", and numbers them itself.
      const typed = new Set(items.map((item) => item.number)).size === items.length;
      return items.map(({ number, line, endLine }, at) => ({
        id: `${requirement}.${typed ? number : at + 1}`,
        text: visibleText(markdown, line, endLine).replace(/^\s*\d+[.)]/, ""),
        line,
        endLine,
      }));
    });
    const headingLines = new Set(markdown.headings.map((heading) => heading.line));
    const introduction = markdown.prose.find((run) => !headingLines.has(run.line));
    return { summary: introduction?.text.split(/(?<=\.)\s|(?<=。)/)[0] ?? "", outcomes };
  },
};
