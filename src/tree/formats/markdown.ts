import { documentOf, readRequirements } from "../requirements/requirements.js";
import type { SpecFormat } from "../tree-file.js";

/** A PRD or any other list of requirements. It has no place of its own: the setting `specs` names its files. */
export const plainMarkdown: SpecFormat = {
  id: "markdown",
  homes: [],
  stableIds: true,
  typeOf: () => undefined,
  readSpec: ({ markdown }) => ({
    summary: markdown.headings[0]?.title ?? "",
    ...readRequirements(documentOf(markdown), { freeForm: true }),
  }),
};
