import type { Project } from "../../disk/project.js";
import { childOf, foldersDownTo, isWithin, joinPath, nameOf, parentOf, relativeTo } from "../../text/paths.js";
import { factsIfReadable } from "../facts.js";
import { exists, filesBelow, found, nearestWith, type Resolver, strings, type Target, table } from "./resolver.js";
import { readToml } from "./toml.js";

const DEPENDENCY_TABLES = ["dependencies", "dev-dependencies", "build-dependencies"];
/** The files that Cargo takes for the root of a crate, besides lib.rs and main.rs. */
const TARGET_ROOT = /^(?:(?:tests|examples|benches|src\/bin)\/[^/]+|build)\.rs$/;

export const resolveRust: Resolver = async (project, path, imports, facts) => {
  const crate = nearestWith(project, parentOf(path), "Cargo.toml") ?? ".";
  const isRoot = (file: string): boolean =>
    /^(?:lib|main)\.rs$/.test(nameOf(file)) ||
    TARGET_ROOT.test(relativeTo(crate, file)) ||
    file === libraryOf(project, crate);
  const folderOf = (file: string): string =>
    isRoot(file) || nameOf(file) === "mod.rs" ? parentOf(file) : file.slice(0, -3);
  const filesOf = (folder: string): string[] =>
    [`${folder}.rs`, ...["mod.rs", "lib.rs", "main.rs"].map((name) => childOf(folder, name))].filter((file) =>
      exists(project, file),
    );
  const own = folderOf(path);
  const top = isRoot(path)
    ? own
    : foldersDownTo(own).findLast((folder) => isWithin(folder, crate) && filesOf(folder).some(isRoot));

  /** The file of the deepest module on a path. Those above it only declare it. */
  const descend = (start: string | undefined, steps: string[], declares: boolean): Target => {
    if (start === undefined) return undefined;
    let folder = start;
    let files = folder === own ? [path] : filesOf(folder);
    for (const step of steps) {
      folder = step === "super" ? parentOf(folder) : childOf(folder, step);
      const inner = filesOf(folder);
      if (inner.length > 0 || step === "super") files = inner;
      else if (!project.isFolder(folder)) return declares ? undefined : found(files);
    }
    return found(files);
  };
  const follow = (specifier: string, declares: boolean): Target => {
    const [first = "", ...rest] = specifier.split("::");
    if (first === "crate") return descend(top, rest, false);
    if (first === "self" || first === "super")
      return descend(own, first === "self" ? rest : [first, ...rest], declares);
    const local = localCrates(project, crate).get(first);
    if (local !== undefined) {
      const files = [libraryOf(project, local), childOf(local, "Cargo.toml")];
      if (files.every((file) => exists(project, file))) return files;
      if (local !== crate) return undefined;
    }
    // A bare name is a child module, or since the 2015 edition a top-level one, or else another crate.
    const start = [own, top].find((folder) => folder !== undefined && filesOf(childOf(folder, first)).length > 0);
    return start === undefined ? "external" : descend(start, [first, ...rest], false);
  };

  const mentioned = (facts.mentions ?? []).map((mention) => follow(mention, false));
  const build = childOf(crate, "build.rs");
  const implicit = [
    ...mentioned.flatMap((target) => (target === "external" ? [] : (target ?? []))),
    ...(top !== undefined && isWithin(path, childOf(crate, "src")) ? await ambientFiles(project, top) : []),
    ...(exists(project, build) ? [build] : []),
  ];
  const targets = imports.map(({ specifier, kind }) => follow(specifier, kind === "module"));
  return { targets, implicit, incomplete: mentioned.includes(undefined) };
};

/** The files whose impl blocks and macros apply throughout a crate. */
function ambientFiles(project: Project, folder: string): Promise<string[]> {
  return project.once(`code:rust-ambient:${folder}`, async () => {
    const ambient: string[] = [];
    for (const file of await filesBelow(project, folder)) {
      const facts = file.endsWith(".rs") ? await factsIfReadable(project, file) : undefined;
      if (facts?.ambient) ambient.push(file);
      await project.tick("Reading a crate");
    }
    return ambient;
  });
}

/** Cargo refuses a malformed one too, so no test of this crate can pass until it changes. */
function cargoToml(project: Project, folder: string): Record<string, unknown> {
  return readToml(project, childOf(folder, "Cargo.toml"));
}

function libraryOf(project: Project, crate: string): string {
  return joinPath(crate, strings(table(cargoToml(project, crate).lib).path)[0] ?? "src/lib.rs");
}

/** The crate itself and its dependencies by path, under the names that code uses for them. */
function localCrates(project: Project, crate: string): Map<string, string> {
  return project.once(`code:crates:${crate}`, () => {
    const crates = new Map<string, string>();
    for (const folder of foldersDownTo(crate)) {
      const manifest = cargoToml(project, folder);
      const owners = [manifest, manifest.workspace, ...Object.values(table(manifest.target))];
      const lists = owners.flatMap((owner) => DEPENDENCY_TABLES.map((name) => table(owner)[name]));
      for (const list of [...lists, ...Object.values(table(manifest.patch))]) {
        for (const [name, dependency] of Object.entries(table(list))) {
          for (const path of strings(table(dependency).path))
            crates.set(name.replaceAll("-", "_"), joinPath(folder, path));
        }
      }
    }
    const { lib, package: about } = cargoToml(project, crate);
    for (const name of strings(table(lib).name ?? table(about).name)) crates.set(name.replaceAll("-", "_"), crate);
    return crates;
  });
}
