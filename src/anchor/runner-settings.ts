// A runner loads files that no test imports: those that its settings or its command line name.
import { languageOf } from "../code/languages.js";
import { packageDirOf } from "../code/manifests.js";
import { moduleFiles } from "../code/resolvers/script/files.js";
import { isInstalledPath } from "../code/resolvers/script/workspaces.js";
import { isTestFile } from "../code/test-files.js";
import { attempt } from "../project/errors.js";
import { joinPath, nameOf, parentOf } from "../project/paths.js";
import type { Project } from "../project/project.js";

const PYTEST_SETTINGS = /^(pyproject\.toml|pytest\.ini|tox\.ini|setup\.cfg)$/;
const MANIFEST_FIELDS = /"(test[^"]{0,40}|setupFiles\w*|globalSetup)"\s*:\s*(\[[^\]]{0,2000}\]|".{0,2000}")/g;
/** An alias for all of the source says nothing of what a test loads. */
const SOURCE_ROOT = /(^|\/)(src|lib|app|\.{1,2})\/?$/;

/** The files that a settings file names. */
export function filesNamedIn(project: Project, settings: string): string[] {
  const words = attempt(() =>
    project.derive("settings-words", settings, (bytes) => {
      const text = bytes.toString().replaceAll("<rootDir>/", "./");
      const name = nameOf(settings);
      if (PYTEST_SETTINGS.test(name)) return pluginsIn(text);
      return pathWords(name === "package.json" ? (text.match(MANIFEST_FIELDS) ?? []).join(" ") : text);
    }),
  );
  const bases = new Set([parentOf(settings), packageDirOf(project, settings)]);
  return Array.isArray(words) ? [...bases].flatMap((base) => filesAt(project, base, words)) : [];
}

/** The files that a test command names. */
export function filesNamedBy(project: Project, command: string, cwd: string): string[] {
  return filesAt(project, cwd, pathWords(command));
}

/** Whether the files that it names are loaded along with the tests. */
export function namesRunnerFiles(path: string): boolean {
  return nameOf(path) === "package.json" || PYTEST_SETTINGS.test(nameOf(path));
}

function pathWords(text: string): string[] {
  const words = text.split(/[\s"'`,=[\](){}]+/).filter((word) => /\/|\.\w+$/.test(word) && !SOURCE_ROOT.test(word));
  return [...new Set([...words, ...pluginsIn(text)])];
}

/** pytest's `-p helpers.plugin`. */
function pluginsIn(text: string): string[] {
  return [...text.matchAll(/(?<![\w-])-p[\s"',]{0,20}([\w.]+)/g)].flatMap(([, module = ""]) =>
    ["", "src/"].flatMap((top) => [".py", "/__init__.py"].map((end) => top + module.replaceAll(".", "/") + end)),
  );
}

/** Only source counts: the other paths in a command are mostly what it writes. */
function filesAt(project: Project, base: string, words: readonly string[]): string[] {
  return words
    .flatMap((word) => moduleFiles(project, joinPath(base, word)))
    .filter((path) => languageOf(path) && !isTestFile(path) && !isInstalledPath(path));
}
