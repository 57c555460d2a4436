// Which files a spec governs, and which of those a person must review.
import { isTestFile, isTestSupport } from "../code/test-files.js";
import { expandGlobs } from "../project/globs.js";
import { nameOf, parentOf, relativeTo } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { isModuleSpec, specPathOf, subjectOf } from "../tree/modules.js";
import type { Lock } from "./lock.js";
import { isOwnFile } from "./own-files.js";
import type { Subject } from "./subject.js";

const LOCKFILE =
  /^(package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|bun\.lockb?|go\.(work\.)?sum|Package\.resolved|gradle\.lockfile|(yarn|poetry|uv|pdm|Pipfile|Cargo|pubspec|composer|Gemfile|deno)\.lock)$/;

/** Files for people, editors, formatters, agents and git. No test's result depends on one unless it is imported. */
const INERT_NAME =
  /^((readme|changelog|changes|contributing|licen[cs]e|notice|copying|authors|security|code_of_conduct|third-party-notices|claude|claude\.local|agents|gemini)(\.(md|txt|rst))?|codeowners|\.git\w+|\.editorconfig|\.prettier.*|prettier\.config\..*|biome\.jsonc?|\.?rustfmt\.toml|\.?eslint.*|\.(cursor|windsurf)rules|\.mcp\.json|\.ds_store|intentree-report\.html|.*(\.log|\.swp|\.tsbuildinfo|~))$/i;
const INERT_FOLDER =
  /(^|\/)\.(claude|cursor|windsurf|devin|codex|agents|gemini|github|vscode|zed|idea|husky|kiro|specify|changeset)\/|(^|\/)openspec\/.*\.md$|^(docs?|specs)\/.*\.(md|png|svg|jpe?g|gif)$/;

export function canBeGoverned(path: string): boolean {
  return !INERT_NAME.test(nameOf(path)) && !INERT_FOLDER.test(path) && !isOwnFile(path);
}

/** Whether a change to a governed file calls for a review. One to prose or to a package manager's lock does not. */
export function needsReview(path: string): boolean {
  return !/\.(md|rst)$/i.test(path) && !LOCKFILE.test(nameOf(path));
}

export interface Territory {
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
  const about = subject.spec && !isModuleSpec(subject.name) ? subjectOf(project, subject.spec) : undefined;
  if (about && project.isFile(about) && globs.length === 0) return { files: [about], folders: [] };

  const top = about ?? subject.folder;
  if (globs.length > 0 || top === undefined) {
    const matched = await expandGlobs(
      project,
      globs.filter((glob) => !project.leadsOutside(glob)),
    );
    const files = matched.filter((path) => canBeGoverned(path) && !isTestFile(path));
    return { files, folders: [...new Set(files.map(parentOf))] };
  }
  const folders = [top];
  const files = await project.walk(top, (folder) => {
    const deeper = subject.spec !== undefined && specPathOf(project, folder) !== undefined;
    return !deeper && folders.push(folder) > 0;
  });
  // A module may itself stand in a folder named `test` or `fixtures`.
  const isCode = (path: string): boolean => !isTestFile(path) && !isTestSupport(relativeTo(top, path));
  return { files: files.filter((path) => canBeGoverned(path) && isCode(path)), folders };
}

export function governsOf(lock: Lock): string[] {
  return [...new Set(lock.governs.flatMap((line) => line.governs))].sort();
}
