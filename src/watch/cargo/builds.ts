// What Cargo's target folder says about the builds in it.
import { basename, resolve } from "node:path";
import { realLocation } from "../../disk/links.js";
import { Project } from "../../disk/project.js";
import { foldersDownTo, nameOf, toProjectPath } from "../../text/paths.js";
import type { Watched } from "../watcher.js";
import { type CargoPackage, folderOf, type Metadata } from "./metadata.js";

/** One compilation of a crate, or one run of a build script. */
export interface Build {
  kind: "library" | "program" | "check" | "script-run";
  package: CargoPackage;
  /** The system path of the crate's root file. */
  root?: string;
  /** The project's files and folders that went into it. */
  inputs: string[];
  /** A build script that names no input depends on all of its package. */
  undeclared?: boolean;
  /** The variables that it read with `env!`. */
  variables: string[];
  startedAt: number;
  /** Makes Cargo build it again. */
  forget(): Promise<void>;
}

export function targetFolders(project: Project, run: Watched, workspace: Metadata): string[] {
  const named = /(?:--target-dir[= ]|CARGO_TARGET_DIR=)(?:"([^"]+)"|'([^']+)'|(\S+))/.exec(run.command);
  const folder = named?.slice(1).find(Boolean);
  if (folder) return [realLocation(resolve(project.systemPath(run.cwd), folder))];
  return [...new Set([workspace.target_directory, workspace.build_directory ?? workspace.target_directory])].map(
    realLocation,
  );
}

/** The builds of these packages, under every profile, platform and set of features that has been used. */
export function buildsOf(project: Project, run: Watched, workspace: Metadata, packages: CargoPackage[]): Build[] {
  const byName = new Map(packages.map((each) => [each.name, each]));
  const builds: Build[] = [];
  for (const target of targetFolders(project, run, workspace).map((folder) => new Project(folder))) {
    const outer = target.listAll(".").folders;
    const profiles = outer.flatMap((each) => (target.isFolder(`${each}/deps`) ? each : target.listAll(each).folders));
    for (const profile of profiles) {
      const depFiles = ["deps", "examples"].flatMap((each) =>
        target.listAll(`${profile}/${each}`).files.filter(isDepFile),
      );
      const byHash = new Map(depFiles.map((file) => [file.slice(file.lastIndexOf("-") + 1, -2), file]));
      for (const unit of target.listAll(`${profile}/.fingerprint`).folders) {
        const [, name = "", hash = ""] = /^(.*)-(\w+)$/.exec(nameOf(unit)) ?? [];
        const owner = byName.get(name);
        if (!owner) continue;
        const scriptFolder = `${profile}/build/${nameOf(unit)}`;
        const record =
          byHash.get(hash) ??
          target.listAll(scriptFolder).files.find((file) => isDepFile(file) || nameOf(file) === "output");
        if (!record) continue;
        const text = target.readBytes(record, Infinity).toString();
        const found = isDepFile(record) ? compilation(text, workspace) : scriptRun(text, owner);
        const stamp = target.stat(`${scriptFolder}/invoked.timestamp`) ?? target.stat(`${unit}/invoked.timestamp`);
        const inputs = found.inputs
          .filter((path) => toProjectPath(target.root, path) === undefined)
          .flatMap(
            (path) => toProjectPath(project.root, path) ?? toProjectPath(project.root, realLocation(path)) ?? [],
          );
        const startedAt = (stamp ?? target.stat(record))?.modified ?? 0;
        builds.push({ ...found, package: owner, inputs, startedAt, forget: () => target.remove(unit) });
      }
    }
  }
  return builds;
}

type Found = Pick<Build, "kind" | "root" | "inputs" | "variables" | "undeclared">;

function isDepFile(path: string): boolean {
  return path.endsWith(".d");
}

/** A `.d` file has a rule for each output, and then an empty rule for each source, the crate's root first. */
function compilation(text: string, workspace: Metadata): Found {
  const lines = text.split(/\r?\n/);
  const inputs = lines
    .filter((line) => line.endsWith(":") && !line.startsWith("# "))
    .map((line) => resolve(workspace.workspace_root, line.slice(0, -1).replaceAll("\\ ", " ")));
  const outputs = lines
    .filter((line) => line.includes(": ") && !line.startsWith("# "))
    .map((line) => basename(line.slice(0, line.indexOf(": "))))
    .filter((name) => !/\.(?:d|rmeta)$/.test(name));
  const library = outputs.some((name) => /\.(?:rlib|so|dylib|dll|a|lib)$/.test(name));
  const variables = lines.flatMap((line) => /^# env-dep:([^=]+)/.exec(line)?.[1] ?? []);
  return { kind: library ? "library" : outputs.length > 0 ? "program" : "check", root: inputs[0], inputs, variables };
}

function scriptRun(output: string, owner: CargoPackage): Found {
  const named = [...output.matchAll(/^cargo::?rerun-if-changed=(.*?)\r?$/gm)].map(([, path = ""]) => path);
  const inputs = (named.length > 0 ? named : ["."]).map((path) => resolve(folderOf(owner), path));
  return { kind: "script-run", inputs, variables: [], undeclared: named.length === 0 };
}

/** The files and folders of a build's inputs. Of a whole package, Cargo takes what git does not ignore. */
export function expandedInputs(project: Project, build: Build): string[] {
  const paths = [...build.inputs];
  for (const path of paths) {
    const { files, folders } = build.undeclared ? project.list(path) : project.listAll(path);
    const isOutput = (folder: string): boolean =>
      project.isFile(`${folder}/CACHEDIR.TAG`) || /^\.(?:git|aide)/.test(nameOf(folder));
    for (const child of [...files, ...folders.filter((folder) => !isOutput(folder))]) paths.push(child);
  }
  return paths;
}

/** Whether Cargo would have compiled this again for a run that began at `runAt`. A later edit is no sign of that. */
export function isOutdated(project: Project, build: Build, runAt: number): boolean {
  return build.inputs.some((path) => {
    const stat = project.stat(path);
    return stat
      ? stat.modified > build.startedAt && stat.modified <= runAt
      : !project.leadsOutside(path) && build.startedAt < runAt;
  });
}

/** Whether an input changed after the build began, though its time of modification says that it did not. */
export function isBackdated(project: Project, build: Build): boolean {
  return expandedInputs(project, build).some((path) => {
    const stat = project.stat(path);
    if (!stat || stat.folder || stat.modified > build.startedAt) return false;
    // A folder that was moved into place is changed, but not modified, and its files are neither.
    return foldersDownTo(path).some((each) => {
      const { changed = 0, modified = 0 } = project.stat(each) ?? {};
      return changed > build.startedAt && changed !== modified;
    });
  });
}
