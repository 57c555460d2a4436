// The packages that AE Use files can be about: the project's own, and those that it has installed.
import { strings, table, textOf } from "../code/resolvers/resolver.js";
import { manifestIn } from "../code/resolvers/script/workspaces.js";
import { readToml } from "../code/resolvers/toml.js";
import type { Project } from "../disk/project.js";
import { isManifestName, manifestsIn } from "../hub/artifact/ecosystems.js";
import { packageFacts } from "../hub/artifact/manifest.js";
import { childOf, foldersDownTo, joinPath, nameOf, parentOf, withSlashes } from "../text/paths.js";

export interface Package {
  id: string;
  language: string;
  name: string;
  /** Holds its manifest. For an installed Python package, which has none, it holds the modules. */
  folder: string;
  version?: string;
  /** For an installed Python package: the top-level modules that it brought. */
  modules?: string[];
}

/** An id goes by the manifest alone, so that it is the same in the library's own repository and where it is installed. */
const LANGUAGES: Record<string, string> = {
  "package.json": "javascript",
  "Package.swift": "swift",
  "build.gradle.kts": "kotlin",
  "build.gradle": "java",
};
const NODE_FIELDS = ["dependencies", "devDependencies", "peerDependencies", "optionalDependencies"];
const NODE_NAME = /^(?:@[\w~-][\w.~-]*\/)?[\w~-][\w.~-]*$/;
const REQUIREMENTS = /(?:^|\/)(?:[\w.-]*requirements[\w.-]*|requirements\/[^/]+)\.(?:txt|in)$/;

export function libraryId(language: string, name: string): string {
  const plain = name.toLowerCase().replace(/^@/, "");
  const spell = (character: string): string =>
    character < "\x80" ? "_" : `u${character.codePointAt(0)?.toString(16)}`;
  return `${language}_${plain.replace(/[^a-z0-9]/gu, spell).slice(0, 140) || "library"}`;
}

/** The package whose manifest is in a folder. */
export function packageIn(project: Project, folder: string): Package | undefined {
  const [manifest] = manifestsIn(project, folder);
  if (!manifest) return undefined;
  const { ecosystem, path } = manifest;
  const facts = packageFacts(project, path);
  const name = facts.name ?? folderName(project, folder);
  const language = LANGUAGES[nameOf(path)] ?? ecosystem.language;
  return { id: libraryId(language, name), language, name, folder, version: facts.version };
}

export function folderName(project: Project, folder: string): string {
  return nameOf(folder === "." ? withSlashes(project.root) : folder);
}

/** `files` are the project's, as a walk gives them. */
export function ownPackages(project: Project, files: readonly string[]): Package[] {
  const folders = new Set(files.filter((path) => isManifestName(nameOf(path))).map(parentOf));
  return [...folders].flatMap((folder) => packageIn(project, folder) ?? []);
}

/** The installed packages that a manifest among `files` names directly. */
export function dependencies(project: Project, files: readonly string[]): Package[] {
  const found = files.flatMap((path) => {
    const folder = parentOf(path);
    if (nameOf(path) !== "package.json")
      return pythonNames(project, path).flatMap((name) => installedPython(project, folder, name) ?? []);
    const names = NODE_FIELDS.flatMap((field) => Object.keys(table(manifestIn(project, folder)[field])));
    return names.flatMap((name) => installedNode(project, folder, name) ?? []);
  });
  return [...new Map(found.map((each) => [`${each.id} ${each.folder}`, each])).values()];
}

/** The package with this id that is installed for the root, whether or not a manifest names it. */
export function installedAtRoot(project: Project, id: string): Package | undefined {
  if (id.startsWith("python_")) return installedPython(project, ".", id.slice("python_".length));
  const children = (folder: string): string[] =>
    [project.contents(folder)].flatMap((contents) => [...(contents?.folders ?? []), ...(contents?.links ?? [])]);
  const name = children("node_modules")
    .flatMap((folder) => (nameOf(folder).startsWith("@") ? children(folder) : folder))
    .map((folder) => folder.slice("node_modules/".length))
    .find((each) => libraryId("javascript", each) === id);
  return name === undefined ? undefined : installedNode(project, ".", name);
}

function installedNode(project: Project, from: string, name: string): Package | undefined {
  const places = NODE_NAME.test(name) ? foldersDownTo(from).map((above) => joinPath(above, "node_modules", name)) : [];
  const place = places.findLast((path) => project.isFolder(path));
  if (place === undefined) return undefined;
  const folder = project.linkedTo(place) ?? place;
  return {
    id: libraryId("javascript", name),
    language: "javascript",
    name,
    folder,
    get version() {
      return strings(manifestIn(project, folder).version)[0];
    },
  };
}

function pythonNames(project: Project, path: string): string[] {
  const name = nameOf(path);
  let required: string[] = [];
  if (name === "pyproject.toml" || name === "Pipfile") required = tomlRequirements(readToml(project, path));
  else if (name === "setup.cfg" || REQUIREMENTS.test(path)) required = textOf(project, path).split("\n");
  else if (name === "setup.py") required = textOf(project, path).split(/["']/);
  // A name that is read too freely does no harm: it counts only if a package of that name is installed.
  return required.flatMap((line) => /^\s*([A-Za-z0-9][\w.-]*)\s*(?:[[<>~!;@(#]|==|$)/.exec(line)?.[1] ?? []);
}

function tomlRequirements(toml: Record<string, unknown>): string[] {
  const [project, poetry] = [table(toml.project), table(table(toml.tool).poetry)];
  const groups = [project["optional-dependencies"], toml["dependency-groups"]].flatMap((each) =>
    Object.values(table(each)),
  );
  const poetryGroups = Object.values(table(poetry.group)).map((group) => table(group).dependencies);
  const tables = [
    poetry.dependencies,
    poetry["dev-dependencies"],
    ...poetryGroups,
    toml.packages,
    toml["dev-packages"],
  ];
  return [...[project.dependencies, ...groups].flatMap(strings), ...tables.flatMap((each) => Object.keys(table(each)))];
}

function installedPython(project: Project, from: string, name: string): Package | undefined {
  const id = libraryId("python", name);
  const plain = id.slice("python_".length);
  for (const folder of foldersDownTo(from)
    .toReversed()
    .flatMap((above) => sitePackages(project, above))) {
    const { files, folders } = project.listAll(folder);
    const info = folders.find(
      (each) => each.endsWith(".dist-info") && libraryId("python", nameOf(each).split("-")[0] ?? "") === id,
    );
    const recorded = info ? textOf(project, childOf(info, "RECORD")).matchAll(/^(?!__)(\w+)(?:\/|\.pyi?,)/gm) : [];
    const named = [...folders, ...files].map((path) => nameOf(path).replace(/\.py$/, ""));
    const brought = [...new Set([...recorded].map(([, module = ""]) => module))];
    const modules = brought.length > 0 ? brought : named.filter((module) => module.toLowerCase() === plain);
    const version = info && /-(.+)\.dist-info$/.exec(nameOf(info))?.[1];
    if (modules.length > 0) return { id, language: "python", name, folder, version, modules };
  }
  return undefined;
}

/** Those of the virtual environments that stand directly in a folder. */
function sitePackages(project: Project, folder: string): string[] {
  return project.once(`use site-packages ${folder}`, () =>
    project
      .listAll(folder)
      .folders.flatMap((venv) => [`${venv}/Lib`, ...project.listAll(`${venv}/lib`).folders])
      .map((lib) => `${lib}/site-packages`)
      .filter((path) => project.isFolder(path)),
  );
}
