// Which files a spec governs by its place or its globs.
import { isTestFile, isTestSupport } from "../../code/test-files.js";
import type { Project } from "../../disk/project.js";
import { expandGlobs } from "../../disk/walk/expand.js";
import { parentOf, relativeTo } from "../../text/paths.js";
import { isModuleSpec, specPathOf, subjectOf } from "../../tree/modules.js";
import type { Lock } from "../locks/lock.js";
import type { Subject } from "../promises/subject.js";
import { canBeGoverned, needsReview } from "./reviewable.js";

interface Territory {
  files: string[];
  /** The folders from which a governed file could have been removed. */
  folders: string[];
}

/**
 * The code that a subject governs: what its `governs` globs match, or else its folder less what deeper specs govern.
 * Tests are no part of it. A spec that sits apart from the code and has no globs has none of its own.
 */
export async function territoryOf(project: Project, subject: Subject, lock: Lock): Promise<Territory> {
  const globs = governsOf(lock);
  const about =
    subject.spec?.format === "aide" && !isModuleSpec(project, subject.name)
      ? subjectOf(project, subject.spec)
      : undefined;
  if (about && project.isFile(about) && globs.length === 0) return { files: [about], folders: [] };

  const top = about ?? subject.folder;
  if (globs.length > 0 || top === undefined) {
    const matched = new Set<string>();
    for (const glob of globs) for (const file of await governedBy(project, glob)) matched.add(file);
    const files = [...matched].sort();
    return { files, folders: [...new Set(files.map(parentOf))] };
  }
  const folders = [top];
  const files = await project.walk(top, (folder) => {
    const deeper = subject.spec !== undefined && specPathOf(project, folder) !== undefined;
    if (!deeper) folders.push(folder);
    return !deeper;
  });
  // A module may itself stand in a folder named `test` or `fixtures`.
  const isCode = (path: string): boolean => !isTestFile(path) && !isTestSupport(relativeTo(top, path));
  return { files: files.filter((path) => isCode(path) && needsReview(project, path, top)), folders };
}

/** A glob that matches no code at all, such as `prompts/*.md`, can only have been meant for what it does match. */
async function governedBy(project: Project, glob: string): Promise<string[]> {
  if (project.leadsOutside(glob)) return [];
  const matched = (await expandGlobs(project, [glob])).filter(
    (path) => canBeGoverned(project, path) && !isTestFile(path),
  );
  const code = matched.filter((path) => needsReview(project, path));
  return code.length > 0 ? code : matched;
}

export function governsOf(lock: Lock): string[] {
  return [...new Set(lock.governs.flatMap((line) => line.governs))].sort();
}
