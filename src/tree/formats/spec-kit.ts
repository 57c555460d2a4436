import { documentOf, readRequirements } from "../requirements/requirements.js";
import type { SpecFormat } from "../tree-file.js";
import { constitutedFolder } from "./constitution.js";
import { readPrinciples } from "./principles.js";

const FILE = /^((?:[^/]+\/)*?)(?:specs|(?<=\.specify\/)features)\/(.+\/)(spec|tasks)\.md$/i;

export const specKit: SpecFormat = {
  id: "spec-kit",
  homes: ["specs", ".specify/specs"],
  stableIds: true,
  mark: /^# Feature Specification ?[:：]/im,

  typeOf(path, project) {
    if (constitutedFolder(project, path)) return "intent";
    const [, member = "", feature = "", name] = FILE.exec(path) ?? [];
    if (!name || /(^|\/)(openspec|\.kiro)\//.test(path)) return undefined;
    // Many folders are called specs. Away from the root it takes Spec Kit's own folder, or its numbering, to tell.
    const isHome =
      /^$|(^|\/)\.specify\/$/.test(member) ||
      /(^|\/)\d{3,}-[^/]+\/$/.test(feature) ||
      project.isFolder(`${member}.specify`);
    if (!isHome) return undefined;
    return name.toLowerCase() === "spec" ? "intent" : "plan";
  },

  readSpec({ markdown, path }) {
    const summary = (markdown.headings[0]?.title ?? "").replace(/^feature specification\s*[:：]\s*/i, "");
    const isConstitution = /(^|\/)constitution\.md$/.test(path);
    return { summary, ...(isConstitution ? readPrinciples(markdown) : readRequirements(documentOf(markdown))) };
  },
};
