import { dirname, resolve } from "node:path";
import { importsOf } from "../../code/imports.js";
import { Project } from "../../disk/project.js";
import { Groups } from "../../text/groups.js";
import { childOf, isWithin, nameOf, parentOf, withSlashes } from "../../text/paths.js";
import type { Watched } from "../watcher.js";

const MANIFEST = /^(?:pyproject\.toml|setup\.py|setup\.cfg)$/;
const NOT_INSTALLED = /^(?:tests?|testing|docs?|examples?|scripts|benchmarks?|setup|conftest|noxfile)(?:\.py)?$/;
const IN_PACKAGES = /^.*\/(?:site|dist)-packages\/(([^/]+).*)$/;

/** The project's top-level packages and modules, by the name that their copy would have, each with its folders. */
export type OwnPackages = Groups<string, string>;

export function ownPackages(project: Project, files: readonly string[]): OwnPackages {
  const homes = new Set([".", ...files.filter((file) => MANIFEST.test(nameOf(file))).map(parentOf)]);
  const own: OwnPackages = new Groups();
  for (const home of homes) {
    for (const folder of [home, ...["src", "lib", "python"].map((name) => childOf(home, name))]) {
      const listing = project.list(folder);
      const isPackage = (path: string): boolean =>
        folder === home
          ? project.isFile(`${path}/__init__.py`)
          : files.some((file) => file.endsWith(".py") && isWithin(file, path));
      if (folder !== home && project.isFile(`${folder}/__init__.py`)) continue;
      for (const path of [
        ...listing.files.filter((file) => file.endsWith(".py")),
        ...listing.folders.filter(isPackage),
      ]) {
        if (!NOT_INSTALLED.test(nameOf(path))) own.add(nameOf(path), folder);
      }
    }
  }
  return own;
}

export interface Original {
  /** Nothing, for a file that the installer made, or that another package put into a shared namespace. */
  source?: string;
  doubt?: string;
}

/** What a system path stands for, if it lies in an installed copy. */
export function originalOf(project: Project, own: OwnPackages, copy: string): Original | undefined {
  const [, inner, top] = IN_PACKAGES.exec(withSlashes(copy)) ?? [];
  if (!inner || !top) return undefined;
  const folders = own.get(top) ?? [];
  const sources = folders.map((folder) => childOf(folder, inner));
  const source = sources.find((path) => project.stat(path));
  const installed = new Project(dirname(copy));
  const name = nameOf(inner);
  if (source) {
    const same = project.isFile(source)
      ? installed.isFile(name) && installed.sha256(name) === project.sha256(source)
      : installed.isFolder(name);
    return same ? { source } : { source, doubt: differs(source) };
  }
  const removed = sources.find((path) => project.isFile(childOf(parentOf(path), "__init__.py")));
  const wasSource = removed && installed.isFile(name) && name.endsWith(".py") && !/^_*version_*\.py$/.test(name);
  return wasSource ? { source: removed, doubt: differs(removed) } : { source: sources[0] };
}

function differs(source: string): string {
  return `The tests used an installed copy of ${source}, which differs from the project's. Install the project with \`pip install -e .\`, or install it again before the tests run.`;
}

/**
 * For a test file that no probe saw: a doubt, if its imports can only have come from the virtual environment, and the
 * copy there differs. A package in the command's own folder, or on a search path that the project sets, comes first.
 */
export async function doubtWithoutProbe(
  project: Project,
  run: Watched,
  own: OwnPackages,
  testFile: string,
): Promise<string | undefined> {
  const settings = ["pyproject.toml", "pytest.ini", "setup.cfg", "tox.ini", "conftest.py"]
    .map((name) => childOf(run.cwd, name))
    .concat(childOf(parentOf(testFile), "conftest.py"))
    .map((path) => (project.isFile(path) ? project.readBytes(path).toString() : ""));
  if (/pythonpath|sys\.path/i.test([run.command, ...settings].join())) return undefined;
  const searched = (run.env.PYTHONPATH ?? "").split(process.platform === "win32" ? ";" : ":");
  const first = [".", ...searched].map((entry) => resolve(project.systemPath(run.cwd), entry));
  const packages = project.once(`site-packages ${run.cwd} ${run.command}`, () => packageFolders(project, run));
  const reached = new Set(packages.length > 0 ? [testFile] : []);
  for (const file of reached) {
    const { imports, implicit } = await importsOf(project, file);
    for (const imported of [...implicit, ...imports.flatMap(({ files }) => files)]) reached.add(imported);
    for (const [top, folders] of own) {
      const folder = folders.find((each) => isWithin(file, childOf(each, top)));
      if (folder === undefined || first.includes(project.systemPath(folder))) continue;
      const inner = folder === "." ? file : file.slice(folder.length + 1);
      const holder = packages.find((each) => each.stat(top));
      const doubt = holder && originalOf(project, own, holder.systemPath(inner))?.doubt;
      if (doubt) return doubt;
    }
  }
  return undefined;
}

function packageFolders(project: Project, run: Watched): Project[] {
  const named = /([^\s"'=]+)[\\/](?:bin|Scripts)[\\/](?:python|pytest)/.exec(run.command)?.[1];
  const implied = /\b(?:uv|poetry|pdm) run\b/.test(run.command) ? ".venv" : undefined;
  const folder = named ?? run.env.VIRTUAL_ENV ?? implied;
  if (!folder) return [];
  const environment = new Project(resolve(project.systemPath(run.cwd), folder));
  return ["Lib", ...environment.listAll("lib").folders]
    .map((each) => `${each}/site-packages`)
    .filter((each) => environment.isFolder(each))
    .map((each) => new Project(environment.systemPath(each)));
}
