import * as z from "zod";
import { specPathOf } from "../src/tree/modules.js";
import { planScaffold, scaffoldFiles, scaffoldTarget, scaffoldTypes } from "../src/tree/scaffold.js";
import { call, defineTool } from "./define.js";

export const scaffold = defineTool({
  name: "aide_scaffold",
  description:
    "Start a module's spec or work file from a template. Never overwrites. Without type: the options, and existing code's public API and tests.",
  returns: `
| Call | Data |
|---|---|
| \`(directory)\` | \`options[{type,creates,renames}]\` |
| \`(directory, type)\` | \`created\`, \`renamed[{from,to}]\`, \`skipped\` |

For a module with code and no spec, both also give \`publicApi\` and \`tests\`, so that outcomes can be drafted and bound at once. Research renames \`.aide\` to \`intent.aide\`, with its lock. The root's files go in \`.aide/\`, and so does every \`session\`.`,
  readOnly: false,
  input: z.object({ directory: z.string(), type: z.enum(scaffoldTypes).optional() }),
  narrowedBy: ["type"],
  positionals: ["directory", "type"],
  async run(input, project) {
    const directory = scaffoldTarget(project, input.directory);
    const hasSpec = specPathOf(project, directory) !== undefined;
    if (!input.type) {
      const options = scaffoldTypes.map((type) => {
        const { creates, renames } = planScaffold(project, directory, type);
        return { type, creates: creates.map((file) => file.path), renames };
      });
      const type = hasSpec ? "plan" : "intent";
      return { directory, options, next: [call("aide_scaffold", { directory, type })] };
    }

    const result = await scaffoldFiles(project, directory, input.type);
    const orphaned = input.type !== "session" && !specPathOf(project, directory);
    const warnings = orphaned ? [`${directory} has no spec yet. Scaffold type "intent" next.`] : [];
    return { directory, ...result, warnings };
  },
});
