import { realLocation } from "../../disk/links.js";
import type { Project } from "../../disk/project.js";
import { childOf, foldersDownTo, nameOf, toProjectPath } from "../../text/paths.js";
import { nothingSeen, type Seen } from "../watcher.js";
import { type Build, expandedInputs } from "./builds.js";
import { hasCodeForRustdoc, libraryMayUseFiles, mayUseFiles } from "./file-use.js";
import { type CargoPackage, folderOf, isLibrary, type Metadata } from "./metadata.js";

const SETTINGS = [
  ".cargo/config.toml",
  ".cargo/config",
  ".config/nextest.toml",
  "rust-toolchain.toml",
  "rust-toolchain",
];
const INCLUDED_SOURCE = /\binclude_(?:str|bytes)!\s*[([{][^;]*?(?:([\w.-]+\.rs)"|file!)/g;

/** What went into the crates that hold a test file. `builds` are those that are up to date. */
export function inputsOf(project: Project, workspace: Metadata, builds: Build[], testFile: string): Seen | undefined {
  const compiled = builds.filter(isCompiled);
  const holders = compiled.filter(({ inputs }) => inputs.includes(testFile));
  if (holders.length === 0) return undefined;
  const seen = nothingSeen();
  for (const build of holders) addBuild(project, seen, build, "tested");
  if (hasCodeForRustdoc(project, testFile)) seen.blind ??= `${testFile} has code that only its doc tests compile`;

  addPackages(project, seen, workspace, builds, holders);

  // An integration test may start any of the workspace's programs, through a crate such as assert_cmd.
  if (seen.blind && holders.some((build) => isTarget(build, "test"))) {
    const programs = compiled.filter((build) => isTarget(build, "bin") || isTarget(build, "example"));
    for (const build of programs) addBuild(project, seen, build, "dependency");
    addPackages(project, seen, workspace, builds, programs);
  }
  for (const path of [...seen.loaded, ...seen.read]) seen.probed.delete(path);
  return seen;
}

function isCompiled({ kind }: Build): boolean {
  return kind === "program" || kind === "library";
}

function isTarget({ root, package: { targets } }: Build, kind: string): boolean {
  return targets.some((each) => each.kind.includes(kind) && root && realLocation(root) === realLocation(each.src_path));
}

/** Adds the libraries, build scripts and settings that these builds rest on. */
function addPackages(project: Project, seen: Seen, workspace: Metadata, builds: Build[], holders: Build[]): void {
  const compiled = builds.filter(isCompiled);
  for (const used of packagesUsed(workspace, holders)) {
    const folder = used.source === null ? toProjectPath(project.root, folderOf(used)) : undefined;
    if (folder === undefined) {
      const opens = project.once(`cargo uses files ${used.id}`, () => libraryMayUseFiles(used));
      if (opens) seen.blind ??= `it depends on the crate ${used.name}, which can open files or start programs unseen`;
      continue;
    }
    for (const path of foldersDownTo(folder).flatMap((each) => SETTINGS.map((name) => childOf(each, name)))) {
      seen[project.isFile(path) ? "read" : "probed"].add(path);
    }
    seen.probed.add(childOf(folder, "build.rs"));
    for (const target of used.targets) {
      const isScript = target.kind.includes("custom-build");
      if (!isScript && !isLibrary(target)) continue;
      const ofTarget = compiled.filter(({ root }) => root && realLocation(root) === realLocation(target.src_path));
      const needed = ofTarget.filter(({ kind }) => isScript || kind === "library");
      for (const build of needed) addBuild(project, seen, build, isScript ? "script" : "dependency");
      // A library that no build used, such as an optional one, still shows here. Its imports stand in for its build.
      const known = needed.length > 0 || ofTarget.some((build) => holders.includes(build));
      const root = !known && toProjectPath(project.root, realLocation(target.src_path));
      if (root) seen.withImports.add(root);
      if (root) seen.blind ??= `no current build of ${root} was found`;
    }
    for (const run of builds.filter((build) => build.kind === "script-run" && build.package.id === used.id)) {
      for (const path of expandedInputs(project, run)) {
        if (project.isFolder(path)) seen.listed.add(path);
        else if (!project.isFile(path)) seen.probed.add(path);
        else if (!run.undeclared || !/(?:^|\/)\.aide|\.aide(?:\.lock)?$/.test(path)) seen.read.add(path);
      }
      const script = used.targets.find(({ kind }) => kind.includes("custom-build"));
      const source = script && toProjectPath(project.root, realLocation(script.src_path));
      if (
        run.undeclared &&
        source &&
        /"\.\.[/"]|\.parent\(\)|\.ancestors\(\)/.test(project.readBytes(source).toString())
      ) {
        seen.blind ??= `${source} may read files outside its package, and names none with rerun-if-changed`;
      }
    }
  }
}

function addBuild(project: Project, seen: Seen, build: Build, role: "tested" | "dependency" | "script"): void {
  for (const file of build.inputs) {
    const isCode = file.endsWith(".rs") && project.isFile(file);
    seen[isCode ? "loaded" : "read"].add(file);
    if (
      role !== "script" &&
      project.once(`cargo uses files ${role} ${file}`, () => mayUseFiles(project, file, role === "tested"))
    ) {
      seen.blind ??= `${file} can open files or start programs, which cannot be watched`;
    }
    const asText = isCode ? project.once(`cargo includes ${file}`, () => sourcesIncludedBy(project, file)) : [];
    for (const other of asText.length > 0 ? build.inputs : []) if (asText.includes(nameOf(other))) seen.read.add(other);
  }
  const folder = toProjectPath(project.root, folderOf(build.package));
  if (folder && build.variables.some((name) => /^CARGO_PKG_(?!NAME)/.test(name))) {
    // A package may take its version from its workspace.
    const manifests = foldersDownTo(folder).map((each) => childOf(each, "Cargo.toml"));
    for (const manifest of manifests) if (project.isFile(manifest)) seen.read.add(manifest);
  }
}

/** The names of Rust files that this one takes in as text, so that their comments count. */
function sourcesIncludedBy(project: Project, file: string): string[] {
  const text = project.readBytes(file, Infinity).toString();
  return [...text.matchAll(INCLUDED_SOURCE)].map(([, name]) => name ?? nameOf(file));
}

/** The packages of these builds, and all that they depend on. Only the first ones' dev-dependencies count. */
function packagesUsed(workspace: Metadata, holders: Build[]): CargoPackage[] {
  const nodes = new Map(workspace.resolve?.nodes.map((node) => [node.id, node]));
  const byId = new Map(workspace.packages.map((each) => [each.id, each]));
  const tested = new Set(holders.map((build) => build.package.id));
  const reached = new Set(tested);
  for (const id of reached) {
    for (const { pkg, dep_kinds } of nodes.get(id)?.deps ?? []) {
      // Another's package that only a build script uses is gone by the time that the tests run.
      const counts = (kind: string | null): boolean =>
        kind === null || (kind === "dev" ? tested.has(id) : byId.get(pkg)?.source === null);
      if (dep_kinds.some(({ kind }) => counts(kind))) reached.add(pkg);
    }
  }
  return [...reached].flatMap((id) => byId.get(id) ?? []);
}
