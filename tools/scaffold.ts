import * as z from "zod";
import type { Project } from "../src/disk/project.js";
import type { Briefing } from "../src/status/brownfield.js";
import { specPathOf } from "../src/tree/modules.js";
import { holdsCode } from "../src/tree/prerequisites.js";
import { planScaffold, scaffoldFiles, scaffoldTarget, scaffoldTypes } from "../src/tree/scaffold.js";
import { call, defineTool, firstFew } from "./define.js";

export const scaffold = defineTool({
  name: "aide_scaffold",
  description: "Start a spec or work file; never overwrites. No type: the options.",
  returns: `
| Call | Data |
|---|---|
| \`(directory)\` | \`options[{type,creates,renames}]\` |
| \`(directory, type)\` | \`created\`, \`renamed[{from,to}]\`, \`skipped\` |

For a module with code and no spec, the first call and the types \`intent\` and \`both\` also give the first of \`publicApi[{name,kind,signature,file}]\` and \`tests\`, with \`publicApiTotal\` and \`testsTotal\`, so that outcomes can be drafted and bound at once. Research renames \`.aide\` to \`intent.aide\`, with its lock. The root's files go in \`.aide/\`, and so does every \`session\`.`,
  readOnly: false,
  input: z.object({
    directory: z.string().describe("The module; may be new"),
    type: z.enum(scaffoldTypes).optional().describe("both: intent and research"),
  }),
  narrowedBy: ["type"],
  positionals: ["directory", "type"],
  async run(input, project) {
    const directory = scaffoldTarget(project, input.directory);
    const hasSpec = specPathOf(project, directory) !== undefined;
    const drafting = !hasSpec && (!input.type || input.type === "intent" || input.type === "both");
    const briefing = drafting ? await briefingOf(project, directory, input.type ? 9000 : 2800) : undefined;
    if (!input.type) {
      const options = scaffoldTypes.map((type) => {
        const { creates, renames } = planScaffold(project, directory, type);
        return { type, creates: creates.map((file) => file.path), renames };
      });
      const type = hasSpec ? "plan" : "intent";
      return { directory, options, ...briefing, next: [call("aide_scaffold", { directory, type })] };
    }

    const result = await scaffoldFiles(project, directory, input.type);
    const orphaned = input.type !== "session" && !specPathOf(project, directory);
    const hidden = result.created.filter((path) => project.isIgnored(path));
    const warnings = [
      ...(orphaned ? [`${directory} has no spec yet. Scaffold type "intent" next.`] : []),
      ...hidden.map((path) => `${path} is ignored, as by .gitignore, so the map and validation pass over it.`),
    ];
    return { directory, ...result, ...briefing, warnings };
  },
});

type ShortBriefing = Briefing & { publicApiTotal: number; testsTotal: number };

/** What existing code offers, each list cut to `bytes`. Nothing for a module with no code. */
async function briefingOf(project: Project, module: string, bytes: number): Promise<ShortBriefing | undefined> {
  if (!holdsCode(project, module)) return undefined;
  const { publicApi, tests } = await (await import("../src/status/brownfield.js")).moduleBriefing(project, module);
  return {
    publicApi: firstFew(publicApi, bytes),
    publicApiTotal: publicApi.length,
    tests: firstFew(tests, bytes),
    testsTotal: tests.length,
  };
}
