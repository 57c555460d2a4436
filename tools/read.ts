import * as z from "zod";
import { inheritedBy } from "../src/anchor/promises/inherited.js";
import { contentOf, openReadable, overviewOf } from "../src/tree/read.js";
import { call, defineTool } from "./define.js";

export const read = defineTool({
  name: "aide_read",
  description: "Read a spec, plan, todo or brain note ([[name]]). With path alone: its outline.",
  returns: `
| Call | Data |
|---|---|
| \`(path)\` | \`type\`, \`frontmatter\`, \`outline[{section,bytes}]\`, \`siblings\`, \`links[{kind,target,exists,path?}]\`, and \`body\` when under 4,000 bytes. \`exists\` is null where it cannot be known, as for a URL. |
| \`(path, section)\` | \`content\`. A section is a heading or its unique start, \`frontmatter\`, or \`all\` for the whole file. |
| \`(path, "inherited")\` | \`outcomes[{spec,id,text}]\`: all that bind any file or folder, root first. Where there are any: the \`features[{pack,id,text}]\` of linked packs, \`frozen\` (the spec that freezes it), and \`boundaries[{spec,deny,allow?,reason?,remedy?}]\`. |
| \`(path, section?, inherited: true)\` | \`content\`, the whole file unless a section is named, with the fields of \`inherited\`. What \`content\` shows is not repeated in them. |

A folder stands for its spec. \`[[name]]\` and \`brain:path\` name a note, wherever the brain is.`,
  readOnly: true,
  input: z.object({
    path: z.string().describe("A file, folder or note"),
    section: z.string().min(1).optional().describe("A heading, all, or inherited: what binds any path"),
    inherited: z.boolean().optional().describe("Add what binds it from above"),
  }),
  narrowedBy: ["section", "inherited"],
  positionals: ["path", "section"],
  async run({ path: given, section: named, inherited }, project) {
    if (named?.toLowerCase() === "inherited") {
      const path = project.path(given);
      const found = await inheritedBy(project, [path]);
      if (!project.stat(path)) found.warnings.unshift(`${path} does not exist yet. These outcomes would bind it.`);
      return { path, ...found };
    }

    const readable = await openReadable(project, given);
    const { path, type } = readable;
    const section = named ?? (inherited ? "all" : undefined);
    if (section !== undefined) {
      const part = contentOf(readable, section);
      const showsOwn = part.section === "all" || part.section === "frontmatter";
      const isBound = inherited && readable.store === project;
      return { path, type, ...part, ...(isBound && (await inheritedBy(project, [path], showsOwn ? path : undefined))) };
    }

    const overview = await overviewOf(project, readable);
    const unread = overview.body === undefined ? [overview.outline[0]?.section ?? "all"] : [];
    const sections = [...unread, ...(readable.store === project && type !== "brain" ? ["inherited"] : [])];
    return { path, type, ...overview, next: sections.map((name) => call("aide_read", { path, section: name })) };
  },
});
