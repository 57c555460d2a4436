// A runner reads its settings, and loads files that no test imports: those that its settings or its command line name.
import { factsIfReadable, isSource } from "../../../code/facts.js";
import { packageDirOf } from "../../../code/manifests.js";
import { moduleFiles } from "../../../code/resolvers/script/files.js";
import { isInstalledPath, isThirdParty } from "../../../code/resolvers/script/workspaces.js";
import type { Project } from "../../../disk/project.js";
import { attempt } from "../../../text/failure.js";
import { joinPath, nameOf, parentOf } from "../../../text/paths.js";
import { declaresDependencies, isLockFile } from "./prints.js";
import { isQuietFile, isQuietFolder, isTop } from "./quiet.js";
import { testSettingsOf } from "./toolchains/node.js";
import { pluginsIn } from "./toolchains/python.js";

// Settings are known by the shape of their names, since no list of tools would be complete.
const ANYWHERE = /^\.|^[jt]sconfig\b|\.ini$|^conftest\.py$/;
const AT_TOP =
  /config|settings|workspace|requirements|constraints|toolchain|\.(cfg|toml|properties|work|mk)$|^(\w+file|deno\.jsonc?|phpunit\..*)$/;
const SOURCE_SETTINGS = /^([\w-]+)\.(\w+\.)?(config|conf|setup|workspace)\.|^build\.rs$/;

/** An alias for all of the source says nothing of what a test loads. */
const SOURCE_ROOT = /(^|\/)(src|lib|app|\.{1,2})\/?$/;

export function isEnvFile(path: string): boolean {
  return /^\.env(\.|$)/.test(nameOf(path));
}

/** The manifests, lock files and settings in a folder. A lock file or `.env` decides what runs though git ignores it. */
export function settingsIn(project: Project, folder: string): string[] {
  const top = isTop(project, folder);
  const { files, folders } = project.list(folder);
  const isSettings = (path: string): boolean => {
    const name = nameOf(path);
    if (ANYWHERE.test(name) || (top && declaresDependencies(path))) return true;
    if (!isSource(path)) return top && AT_TOP.test(name);
    const tool = SOURCE_SETTINGS.exec(name);
    return tool !== null && (top || (tool[1] !== undefined && isThirdParty(project, folder, tool[1])));
  };
  const hidden = folders.filter((each) => top && nameOf(each).startsWith(".") && !isQuietFolder(project, each));
  const found = [
    ...files.filter(isSettings),
    ...hidden.flatMap((each) => project.list(each).files),
    ...project.listAll(folder).files.filter((path) => isEnvFile(path) || (top && isLockFile(path))),
  ];
  return [...new Set(found)].filter((path) => !isQuietFile(project, path));
}

/** The source files that a settings file names. */
export async function filesNamedIn(project: Project, settings: string): Promise<string[]> {
  const [name, folder] = [nameOf(settings), parentOf(settings)];
  // What a compiler's settings name is found with the imports.
  if (isLockFile(settings) || isEnvFile(settings) || /^[jt]sconfig\b|^Cargo\.toml$/.test(name)) return [];
  if (name === "package.json") return filesAt(project, [folder], pathWords(testSettingsOf(project, folder)));
  const words = attempt(() => project.derive("settings-words", settings, (bytes) => pathWords(bytes.toString())));
  return Array.isArray(words) ? filesAt(project, [folder, packageDirOf(project, settings)], words) : [];
}

/** The source files that a command line names. */
export function filesNamedBy(project: Project, command: string, cwd: string): Promise<string[]> {
  return filesAt(project, [cwd], pathWords(command));
}

function pathWords(text: string): string[] {
  const words = text.replaceAll("<rootDir>/", "./").split(/[\s"'`,=<>[\](){}\\]+/);
  return [
    ...new Set([...words.filter((word) => /\/|\.\w+$/.test(word) && !SOURCE_ROOT.test(word)), ...pluginsIn(text)]),
  ];
}

/** Most words are no path, and this tells so without trying each ending. */
function mayBeModule(project: Project, path: string): boolean {
  const folder = parentOf(path);
  if (!project.isFolder(folder)) return false;
  const start = (file: string): string => nameOf(file).split(".", 1)[0] ?? "";
  const starts = project.once(`inputs:name-starts:${folder}`, () => new Set(project.listAll(folder).files.map(start)));
  return starts.has(start(path)) || project.isFolder(path);
}

/** Only source counts: the other paths in a command are mostly what it writes. A file of tests sets up no other. */
async function filesAt(project: Project, bases: readonly string[], words: readonly string[]): Promise<string[]> {
  const named = [...new Set(bases)].flatMap((base) =>
    words
      .map((word) => joinPath(base, word))
      .flatMap((path) => (mayBeModule(project, path) ? moduleFiles(project, path) : [])),
  );
  const files: string[] = [];
  for (const path of new Set(named)) {
    if (!isSource(path) || isInstalledPath(path)) continue;
    if (!(await factsIfReadable(project, path))?.tests.length) files.push(path);
  }
  return files;
}
