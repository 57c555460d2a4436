import type { ResolvedImport } from "../../code/imports.js";
import { type Language, outerNames } from "../../code/language.js";
import { isTestFile } from "../../code/test-files.js";
import type { Project } from "../../disk/project.js";
import { pathMatcher } from "../../disk/walk/globs.js";
import { isWithin, joinPath, parentOf } from "../../text/paths.js";
import { type Boundary, boundariesOf } from "../guardrails.js";
import { moduleOf, specOf } from "../modules.js";
import type { Problem, Rule } from "./rule.js";

interface Guard {
  boundary: Boundary;
  forbids(from: string, imported: ResolvedImport, language: Language): boolean;
}

export const boundaryViolation: Rule = {
  id: "boundary-violation",
  severity: "error",
  about: "Code imports what the `boundaries` of its spec, or of a spec above, forbid. Test files are exempt.",
  checkFiles: (paths, project) => violationsIn(paths, project),
};

type Violation = Problem & { path: string; spec: string };

/** `specs` is where the boundaries are read from. */
export async function violationsIn(paths: readonly string[], project: Project, specs = project): Promise<Violation[]> {
  const known = new Map<string, Guard[]>();
  const guardsIn = (folder: string): Guard[] => {
    let guards = known.get(folder);
    if (!guards) {
      const spec = specOf(specs, folder);
      const own = spec?.format === "aide" ? boundariesOf(spec).map((boundary) => guardOf(specs, boundary)) : [];
      guards = [...own, ...(folder === "." ? [] : guardsIn(parentOf(folder)))];
      known.set(folder, guards);
    }
    return guards;
  };

  const guarded = paths.filter((path) => guardsIn(parentOf(path)).length > 0 && !isTestFile(path));
  if (guarded.length === 0) return [];
  // Only a project with boundaries pays for loading the code reader.
  const { importsOf } = await import("../../code/imports.js");
  const { languageOf } = await import("../../code/languages.js");
  const problems: Violation[] = [];
  for (const [at, path] of guarded.entries()) {
    const language = languageOf(path);
    if (!language) continue;
    for (const imported of (await importsOf(project, path)).imports) {
      const { spec, reason, remedy } =
        guardsIn(parentOf(path)).find((guard) => guard.forbids(path, imported, language))?.boundary ?? {};
      if (!spec) continue;
      const message = `${spec.path} does not allow the import of ${imported.specifier}${reason ? `: ${reason.trim()}` : "."}`;
      problems.push({
        path,
        spec: spec.path,
        line: imported.line,
        message,
        fix: remedy?.trim() ?? "Remove the import, or ask the person to change the boundary.",
      });
    }
    await project.tick("Checking boundaries", at, guarded.length);
  }
  return problems;
}

function guardOf(project: Project, boundary: Boundary): Guard {
  const module = moduleOf(project, boundary.spec.path);
  const denials = boundary.deny.map((pattern) => pathMatcher([pattern]));
  const allows = boundary.allow && pathMatcher(boundary.allow);
  return {
    boundary,
    forbids(from, { specifier, files, external }, { importStyle }) {
      // A relative import of a file that does not exist yet still says where it reaches.
      const relative = /^\.\.?\//.test(specifier);
      const targets = files.length === 0 && relative && !external ? [joinPath(parentOf(from), specifier)] : files;
      const foreign = targets.filter((target) => !isWithin(target, module));
      const packageNames = importStyle?.packageNames ?? outerNames;
      const names = relative ? [] : [specifier, ...packageNames(specifier)];
      const isDenied = denials.some((denies) => {
        if (external) return names.some(denies);
        // A module that is denied all of `src` keeps its own files.
        if (denies(boundary.spec.path)) return foreign.some(denies);
        // A denied folder is not denied to itself, so one rule at the root can shield it.
        return !denies(from) && [...targets, ...names].some(denies);
      });
      return isDenied || (!!allows && !external && !allows(specifier) && !foreign.every(allows));
    },
  };
}
