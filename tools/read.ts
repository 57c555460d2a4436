import * as z from "zod";
import { featuresGoverning } from "../src/anchor/binding-features.js";
import { specsGoverning } from "../src/anchor/binding-specs.js";
import { contentOf, openReadable, overviewOf } from "../src/tree/read.js";
import { call, defineTool } from "./define.js";

export const read = defineTool({
  name: "aide_read",
  description:
    "Read a spec, plan, todo or brain note ([[name]]). With path alone: frontmatter, outline and links. With section: that part.",
  returns: `
| Call | Data |
|---|---|
| \`(path)\` | \`type\`, \`frontmatter\`, \`outline[{section,bytes}]\`, \`siblings\`, \`links[{kind,target,exists,path?}]\`, and \`body\` when under 4,000 bytes. \`exists\` is null where it cannot be known, as for a URL. |
| \`(path, section)\` | \`content\`. A section is a heading or its unique start, \`frontmatter\`, or \`all\` for the whole file. |
| \`(path, "inherited")\` | \`outcomes[{spec,id,text}]\`: all that bind any file or folder, root first. In a package that is linked to packs, \`features[{pack,id,text}]\` too. |

A folder stands for its spec. \`[[name]]\` and \`brain:path\` name a note, wherever the brain is.`,
  readOnly: true,
  input: z.object({
    path: z.string(),
    section: z.string().min(1).optional().describe("A heading, all, or inherited: every outcome that binds any path"),
  }),
  narrowedBy: ["section"],
  positionals: ["path", "section"],
  async run({ path: given, section }, project) {
    if (section?.toLowerCase() === "inherited") {
      const path = project.path(given);
      const specs = await specsGoverning(project, path);
      const outcomes = specs.flatMap((spec) => spec.outcomes.map(({ id, text }) => ({ spec: spec.path, id, text })));
      const warnings = [
        ...(project.stat(path) ? [] : [`${path} does not exist yet. These outcomes would bind it.`]),
        ...specs.flatMap(({ path: spec, frontmatter: { fault } }) =>
          fault
            ? `The outcomes of ${spec} are absent, as it cannot be read on line ${fault.line}: ${fault.message}`
            : [],
        ),
      ];
      const features = await featuresGoverning(project, path);
      return { path, outcomes, features: features.length > 0 ? features : undefined, warnings };
    }

    const readable = await openReadable(project, given);
    const { path, type } = readable;
    if (section !== undefined) return { path, type, ...contentOf(readable, section) };

    const overview = await overviewOf(project, readable);
    const unread = overview.body === undefined ? [overview.outline[0]?.section ?? "all"] : [];
    const sections = [...unread, ...(readable.store === project && type !== "brain" ? ["inherited"] : [])];
    return { path, type, ...overview, next: sections.map((name) => call("aide_read", { path, section: name })) };
  },
});
