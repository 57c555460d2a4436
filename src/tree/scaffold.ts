import { readPackageFile } from "../disk/installation.js";
import type { Project } from "../disk/project.js";
import { Failure } from "../text/failure.js";
import { childOf, nameOf } from "../text/paths.js";
import { homeOf, moduleOf, specPathOf, workFileOf } from "./modules.js";

export const scaffoldTypes = ["intent", "research", "both", "plan", "todo", "brief", "session"] as const;
type ScaffoldType = (typeof scaffoldTypes)[number];
type Template = Exclude<ScaffoldType, "both">;

export interface Rename {
  from: string;
  to: string;
}

interface Scaffolding {
  creates: { path: string; template: Template }[];
  renames: Rename[];
  skips: string[];
}

/** The module that a `directory` argument names. It need not exist yet. */
export function scaffoldTarget(project: Project, directory: string): string {
  const path = project.path(directory);
  if (project.isFile(path)) {
    throw new Failure(
      "validation_error",
      `${path} is a file, and a spec belongs to a folder.`,
      "Name the module's folder.",
    );
  }
  if (path.split("/").includes(".git")) {
    throw new Failure("validation_error", `${path} belongs to git.`, "Name the module's folder.");
  }
  return moduleOf(project, childOf(path, "intent.aide"));
}

/** What scaffolding would do. */
export function planScaffold(project: Project, module: string, type: ScaffoldType): Scaffolding {
  const scaffolding: Scaffolding = { creates: [], renames: [], skips: [] };
  const want = (template: Template, existing: string | undefined, path: string): void => {
    if (existing) scaffolding.skips.push(existing);
    else scaffolding.creates.push({ path, template });
  };
  const home = homeOf(project, module);
  const spec = specPathOf(project, module);
  const withResearch = type === "research" || type === "both";

  if (withResearch) scaffolding.renames = renamesForResearch(project, home);
  if (type === "intent" || type === "both") {
    const named = withResearch || nameOf(home) === ".aide" || workFileOf(project, module, "research");
    const renamed = scaffolding.renames.find((rename) => rename.from === spec)?.to;
    want("intent", renamed ?? spec, childOf(home, named ? "intent.aide" : ".aide"));
  }
  if (type !== "intent") {
    const template = type === "both" ? "research" : type;
    const owner = type === "session" ? "." : module;
    want(template, workFileOf(project, owner, template)?.path, childOf(homeOf(project, owner), `${template}.aide`));
  }
  return scaffolding;
}

/** Beside research, `.aide` is named `intent.aide`. Its lock follows, even if an earlier run stopped half-way. */
function renamesForResearch(project: Project, home: string): Rename[] {
  const [from, to] = [childOf(home, ".aide"), childOf(home, "intent.aide")];
  if (project.isFile(from) === project.isFile(to)) return [];
  const moves = [
    { from, to },
    { from: `${from}.lock`, to: `${to}.lock` },
  ];
  return moves.filter((move) => project.isFile(move.from) && !project.stat(move.to));
}

export async function scaffoldFiles(
  project: Project,
  module: string,
  type: ScaffoldType,
): Promise<{ created: string[]; renamed: Rename[]; skipped: string[] }> {
  // One lock for the module, so that two calls cannot give it both an `.aide` and an `intent.aide`.
  return project.withLock(childOf(module, ".scaffold"), async () => {
    const { creates, renames, skips } = planScaffold(project, module, type);
    const result = { created: [] as string[], renamed: [] as Rename[], skipped: skips };
    for (const rename of renames) if (await project.move(rename.from, rename.to)) result.renamed.push(rename);
    for (const { path, template } of creates) {
      const scope =
        /^[a-z][\w./-]*$/i.test(module) && !/^(true|false|null)$/i.test(module) ? module : JSON.stringify(module);
      const text = readPackageFile(`canonical/templates/${template}.md`).replace("{{scope}}", () => scope);
      ((await project.create(path, text)) ? result.created : result.skipped).push(path);
    }
    return result;
  });
}
