import { isEntryFile, ownHelpers } from "../../code/entry-files.js";
import { isTestSupport } from "../../code/test-files.js";
import { specPlaces } from "../../project/spec-places.js";
import { nameOf, parentOf } from "../../text/paths.js";
import { usesAnotherFormat } from "../another-format.js";
import { classify } from "../formats/index.js";
import { moduleFiles } from "../modules.js";
import type { Problem, Rule } from "./rule.js";

const ENOUGH_HELPERS = 3;

export const missingSpec: Rule = {
  id: "missing-spec",
  severity: "warning",
  about:
    "An entry file such as `index.ts`, `__init__.py` or `mod.rs` imports three or more of its own helpers, and its folder has no spec. It is not raised in a project that keeps most of its specs in another format.",
  async checkFiles(paths, project) {
    const hasSpec = (folder: string): boolean =>
      moduleFiles(project, folder).some((path) => classify(project, path)?.type === "intent");
    const entries = paths.filter(
      (path) =>
        isEntryFile(path) &&
        !specPlaces(project).isExcluded(path) &&
        parentOf(path) !== "." &&
        !isTestSupport(path) &&
        !hasSpec(parentOf(path)),
    );
    if (entries.length === 0 || (await usesAnotherFormat(project))) return [];
    const problems = new Map<string, Problem & { path: string }>();
    for (const [at, path] of entries.entries()) {
      const helpers = (await ownHelpers(project, path)).length;
      await project.tick("Looking for modules", at, entries.length);
      if (helpers < ENOUGH_HELPERS || problems.has(parentOf(path))) continue;
      problems.set(parentOf(path), {
        path,
        line: 1,
        message: `${nameOf(path)} draws on ${helpers} helpers, and ${parentOf(path)} has no spec.`,
        fix: `Start one with aide_scaffold, directory ${JSON.stringify(parentOf(path))}, type "intent".`,
      });
    }
    return [...problems.values()];
  },
};
