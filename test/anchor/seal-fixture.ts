// A project whose specs are sealed and asked for drift in this process, with no test run.
import { driftOf } from "../../src/anchor/drift/drift.js";
import { governedFiles } from "../../src/anchor/drift/reviewed-state.js";
import { bind, seal } from "../../src/anchor/locks/edits.js";
import { allSubjects, lockOf } from "../../src/anchor/promises/subject.js";
import { Project } from "../../src/disk/project.js";

export const APART = "openspec/specs/cart/spec.md";
export const APART_TEXT = "# Cart\n\n## Requirements\n\n### Requirement: Total\nThe cart SHALL sum its lines.\n";

export function specAt(root, path) {
  const withSubject = async (act) => {
    const project = new Project(root);
    const subject = (await allSubjects(project)).find(({ name }) => name === path);
    return act(project, subject, lockOf(project, subject));
  };
  return {
    root,
    bind: (...tests) => withSubject((project, subject) => bind(project, subject, subject.promises[0].id, tests)),
    seal: (governs?) => withSubject((project, subject) => seal(project, subject, "Reviewed.", governs)),
    governed: () => withSubject(governedFiles),
    changes: (allProven = false) =>
      withSubject(async (project, subject, lock) => {
        const { state, changes } = await driftOf(project, subject, lock, allProven);
        return state === "unsealed" ? state : changes.map(({ name, change }) => `${name} ${change}`);
      }),
  };
}
