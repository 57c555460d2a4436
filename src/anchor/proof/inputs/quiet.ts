// Every file is taken to bear on a test, but for the few kinds here. A test that names one, or is seen to read it,
// still depends on it.
import { isSource } from "../../../code/facts.js";
import { isPackageDir } from "../../../code/manifests.js";
import type { Project } from "../../../disk/project.js";
import { HOST_NAMES } from "../../../project/host-paths.js";
import { childOf, foldersDownTo, nameOf, parentOf } from "../../../text/paths.js";
import { isOwnFile } from "../../promises/own-files.js";

const FIXTURES = /(^|\/)(__)?(fixtures?|test[_-]?data|mocks|golden|snapshots)(__)?(\/|$)|(^|\/)(tests?|__tests__)\//;

const PROSE_NAME =
  /^(readme|changelog|changes|history|contributing|licen[cs]e|notice|copying|authors|code_of_conduct|codeowners|claude|agents|gemini)([.-][\w-]+)?(\.(md|txt|rst))$|^(README|CHANGELOG|LICEN[CS]E[\w-]*|NOTICE|COPYING|AUTHORS|CODEOWNERS)$/i;
const PROSE_FOLDER = /^(docs?|specs|openspec)$/;
const PROSE = /\.(md|rst|adoc)$/i;
const PICTURE = /\.(png|svg|jpe?g|gif|webp)$/i;

/** What git, editors, formatters, linters and CI read, and no test runner does. The same goes for `HOST_NAMES`. */
const DESK_FILE =
  /^(\.git[\w.-]*|\.editorconfig|\.(prettier|eslint)(rc|ignore)(\.\w+)?|(prettier|eslint)\.config\.\w+|biome\.jsonc?|\.?rustfmt\.toml|\.pre-commit-config\.yaml|\.DS_Store|.*\.sw[op]|.*~)$/;
const DESK_FOLDER = /^\.(github|vscode|zed|idea|husky|kiro|specify|changeset|devcontainer)$/;

const OUTPUT_FILE =
  /^(\.coverage(\..+)?|coverage\.(xml|out)|lcov\.info|\.[\w.-]*cache|\.rspec_status|intentree-report\.html|.*\.(tsbuildinfo|pyc))$/;
const OUTPUT_FOLDER =
  /^(node_modules|\.git|__pycache__|\.[\w.-]*cache|\.nyc_output|\.hypothesis|\.gradle|\.turbo|\.aide-local|.*\.egg-info)$/;
/** Folders that are output only beside a manifest: any manifest, or one of these. */
const OUTPUT_BESIDE: Record<string, string[]> = {
  coverage: [],
  htmlcov: [],
  target: ["pom.xml", "Cargo.toml"],
  build: ["build.gradle", "build.gradle.kts"],
};

/** Whether it lies where tests keep their data. Nothing there is prose, and source there may be data too. */
export function isAmongFixtures(path: string): boolean {
  return FIXTURES.test(path);
}

export function isQuietFile(project: Project, path: string): boolean {
  const [name, folder] = [nameOf(path), parentOf(path)];
  if (OUTPUT_FILE.test(name)) return true;
  if (isAmongFixtures(path) && !(/\.aide(\.lock)?$/i.test(name) && isOwnFile(project, path))) return false;
  if (DESK_FILE.test(name) || HOST_NAMES.has(name)) return true;
  if (isSource(path)) return false;
  if (isOwnFile(project, path) || PROSE_NAME.test(name)) return true;
  if (!PROSE.test(name) && !PICTURE.test(name) && !name.endsWith(".log")) return false;
  if (isTop(project, folder)) return !PICTURE.test(name);
  return foldersDownTo(folder).some((above) => PROSE_FOLDER.test(nameOf(above)) && isTop(project, parentOf(above)));
}

export function isQuietFolder(project: Project, folder: string): boolean {
  const name = nameOf(folder);
  const isOurs = DESK_FOLDER.test(name) || HOST_NAMES.has(name) || isOwnFile(project, `${folder}/_`);
  return isOutputFolder(project, folder) || (isOurs && !isAmongFixtures(folder));
}

/** As `isQuietFile`, for a path that no walk has led to. */
export function isQuiet(project: Project, path: string): boolean {
  return isQuietFile(project, path) || foldersAbove(path).some((folder) => isQuietFolder(project, folder));
}

/** Whether a tool made it for its own use: a cache, coverage, or installed packages. Reading it makes it no input. */
export function isToolOutput(project: Project, path: string): boolean {
  if (path === ".") return false;
  return OUTPUT_FILE.test(nameOf(path)) || [...foldersAbove(path), path].some((each) => isOutputFolder(project, each));
}

export function isOutputFolder(project: Project, folder: string): boolean {
  const [name, parent] = [nameOf(folder), parentOf(folder)];
  if (OUTPUT_FOLDER.test(name) || /(^|\/)\.aide\/local$/.test(folder)) return true;
  if (["CACHEDIR.TAG", "pyvenv.cfg"].some((mark) => project.isFile(childOf(folder, mark)))) return true;
  const manifests = Object.hasOwn(OUTPUT_BESIDE, name) ? OUTPUT_BESIDE[name] : undefined;
  if (!manifests) return false;
  if (manifests.length > 0) return manifests.some((manifest) => project.isFile(childOf(parent, manifest)));
  return isTop(project, parent) && !project.isFile(childOf(folder, "__init__.py"));
}

/** Whether a folder is the top of a package. The root is, with a manifest or without. */
export function isTop(project: Project, folder: string): boolean {
  return folder === "." || isPackageDir(project, folder);
}

function foldersAbove(path: string): string[] {
  return foldersDownTo(parentOf(path)).slice(1);
}
