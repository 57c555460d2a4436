import * as z from "zod";
import type { Project } from "../src/disk/project.js";
import { ACTIONS } from "../src/hub/use-files.js";
import { checkLibrary, checkPath, verdictOf } from "../src/use/check.js";
import { findLibraries, requireLibrary } from "../src/use/libraries.js";
import { packageIn } from "../src/use/packages.js";
import { scaffoldUse } from "../src/use/scaffold.js";
import { listLibraries, serve } from "../src/use/serve.js";
import { call, defineTool, firstFew, need } from "./define.js";

const operations = {
  list: "every library that has the files: in the hub, the project or its dependencies",
  get: "library_id, action?, section?: one file's outline, and its text if short or a section is named",
  check: "library_id? or path? (a package, or AE package JSON): length, sections, and names that are not exported",
  scaffold: "path (a package): writes the files that its ae_use/ lacks",
};

const text = z.string().min(1).max(4096);

export const use = defineTool({
  name: "aide_use",
  description: "Libraries' own guides for agents (ae_use/).",
  returns: [
    "With no operation: `total`, the first `libraries`, `operations` and `next`.",
    "[Library guides](use.md) gives each operation's result.",
  ].join(" "),
  readOnly: false,
  input: z.object({
    operation: z
      .enum(Object.keys(operations) as (keyof typeof operations)[])
      .optional()
      .describe("Omit for help"),
    library_id: text.optional().describe("As listed"),
    action: z.enum(ACTIONS).optional().describe("Default: use"),
    section: text.optional().describe("A heading, or all"),
    path: text.optional().describe("A package's folder"),
  }),
  narrowedBy: ["operation", "library_id", "path"],
  positionals: ["operation", "library_id", "action"],
  operations,
  async run({ library_id, action = "use", section, path, ...given }, project): Promise<object> {
    const operation = given.operation ?? (library_id ? "get" : path ? "check" : undefined);
    switch (operation) {
      case undefined:
        return overview(project);
      case "list":
        return { libraries: await listLibraries(project) };
      case "get": {
        const library = await requireLibrary(project, need(library_id, "library_id", operation));
        return serve(project, library, action, section);
      }
      case "check":
        return verdictOf(project, await check(project, library_id, path));
      case "scaffold":
        return scaffoldUse(project, project.path(need(path, "path", operation)));
    }
  },
  passes: (data) => !("ok" in data) || data.ok === true,
});

async function overview(project: Project): Promise<object> {
  const libraries = await listLibraries(project);
  const next = libraries
    .slice(0, 1)
    .map(({ library_id, actions }) => call("aide_use", { operation: "get", library_id, action: actions.at(-1) }));
  const first = firstFew(libraries, 4000);
  if (first.length < libraries.length) next.push(call("aide_use", { operation: "list" }));
  if (next.length === 0 && packageIn(project, ".")) next.push(call("aide_use", { operation: "scaffold", path: "." }));
  return { total: libraries.length, libraries: first, next };
}

/** With neither, all that the project keeps itself: a dependency's faults are not its to mend. */
async function check(project: Project, id?: string, path?: string): ReturnType<typeof checkPath> {
  if (id !== undefined) return checkLibrary(project, await requireLibrary(project, id));
  if (path !== undefined) return checkPath(project, project.existingPath(path));
  const parts = [];
  for (const library of (await findLibraries(project)).values()) {
    if (library.folders[0].source !== "dependency") parts.push(...(await checkLibrary(project, library)));
  }
  return parts;
}
