import type { InputKey } from "../../../../schemas/results.js";
import { type FileFacts, factsIfReadable, isSource } from "../../../code/facts.js";
import { type FileImports, resolveImports } from "../../../code/imports.js";
import { isManifest, packageDirOf } from "../../../code/manifests.js";
import type { Project } from "../../../disk/project.js";
import { loadConfig } from "../../../project/config.js";
import { shortHash } from "../../../text/hash.js";
import { joinPath, nameOf, parentOf, withSlashes } from "../../../text/paths.js";
import { territoryOf } from "../../drift/territory.js";
import { isOwnFile } from "../../promises/own-files.js";
import { lockOf, type Subject } from "../../promises/subject.js";
import { mayStartProgram, quotedInputs } from "./assumed.js";
import {
  type FileSet,
  filesOfFolder,
  filesOfPackage,
  isData,
  isIgnoredFile,
  isInBuildFolder,
  namedByConfig,
  realPath,
  takenOutByConfig,
} from "./file-sets.js";
import type { GraphNode } from "./graph.js";
import { type Kind, keyOf, parseKey, pathOf } from "./key.js";
import { bytesPrint, declaresDependencies, manifestPrint, presencePrint, stampPrint } from "./prints.js";
import { isQuietFile, isToolOutput, isTop } from "./quiet.js";
import { filesNamedBy, filesNamedIn, settingsIn } from "./settings.js";
import { filesWithRootHooks, helpersBeside, localDependencies, mockFilesBelow, programsOf } from "./toolchains/node.js";

const codeKey = (path: string): InputKey => keyOf("code", path);
const leaf = (print: string): GraphNode => ({ print, edges: [] });
const group = (edges: InputKey[], folders?: readonly string[]): GraphNode => ({ print: "", edges, folders });

/** Every kind of key but those that stand for a subject or a list. */
type DiskKind = Exclude<Kind, "governed" | "used">;

/** Makes the nodes of the graph of inputs from the disk as it is now. `key.ts` names the kinds. */
export class Nodes {
  private readonly isTakenOut: ((path: string) => boolean) | undefined;

  /** `outputs` are the reports and logs of runs, which may have any name. */
  constructor(
    private readonly project: Project,
    private readonly outputs: ReadonlySet<string>,
  ) {
    this.isTakenOut = takenOutByConfig(project);
  }

  async load(key: InputKey): Promise<GraphNode> {
    const { kind, path } = parseKey(key);
    return this.counted(await this.loaders[kind as DiskKind](path));
  }

  /** Less the edges to files that the config takes out. */
  counted(node: GraphNode): GraphNode {
    const { isTakenOut } = this;
    const counts = (path: string | undefined): boolean => path === undefined || !isTakenOut?.(path);
    return isTakenOut ? { ...node, edges: node.edges.filter((edge) => counts(pathOf(edge))) } : node;
  }

  private readonly loaders: Record<DiskKind, (path: string) => GraphNode | Promise<GraphNode>> = {
    code: (path) => this.codeNode(path),
    module: (path) => this.moduleNode(path),
    loaded: (path) => this.loadedNode(path),
    read: (path) => leaf(bytesPrint(this.project, path)),
    listed: (folder) => ({ ...leaf(this.listingPrint(folder)), folders: [folder] }),
    probed: (path) => leaf(presencePrint(this.project, path)),
    manifest: (path) => leaf(manifestPrint(this.project, path)),
    link: (path) => leaf(realPath(this.project, path) ?? ""),
    setup: (folder) => this.setupNode(folder),
    around: (folder) => this.aroundNode(folder),
    data: async (top) => this.setNode(await filesOfPackage(this.project, top), dataKey),
    folder: (top) => this.folderNode(top),
    source: (top) => this.sourceNode(top),
    hooks: (folder) => group(filesWithRootHooks(this.project, folder).map((path) => keyOf("loaded", path))),
    mocks: async (top) => group((await mockFilesBelow(this.project, top)).map((path) => keyOf("probed", path))),
    named: async (settings) => group(withNamed(await filesNamedIn(this.project, settings))),
    test: (path) => this.testNode(path),
  };

  private async testNode(path: string): Promise<GraphNode> {
    const { project } = this;
    const started = (await mayStartProgram(project, path)) ? [keyOf("source", packageDirOf(project, path))] : [];
    return group([codeKey(path), ...(await helpersBeside(project, path)).map(codeKey), ...started]);
  }

  private async codeNode(path: string): Promise<GraphNode> {
    const { project } = this;
    const { facts, links } = await this.read(path);
    const edges = [keyOf("around", parentOf(path))];
    // A file that cannot be read may import anything.
    if (!facts && project.isFile(path)) edges.push(keyOf("source", packageDirOf(project, path)));
    if (!facts) return { print: stampPrint(project, path), edges };
    edges.push(...importKeys("code", links), ...quotedInputs(project, path, facts), ...this.versionKeys(path, facts));
    // A build or a generated file may have been made from any source of its package.
    const isMade = isIgnoredFile(project, path) || (isInBuildFolder(path) && /\.[cm]?js$/.test(path));
    if (links.unresolved || isMade) edges.push(keyOf("source", packageDirOf(project, path)));
    return { print: facts.print, edges };
  }

  private async moduleNode(path: string): Promise<GraphNode> {
    return group([keyOf("loaded", path), ...importKeys("module", (await this.read(path)).links)]);
  }

  /** A new file can change where an import leads, with no change to any file that was loaded. */
  private async loadedNode(path: string): Promise<GraphNode> {
    const { project } = this;
    const { facts, links } = await this.read(path);
    const edges = [keyOf("setup", parentOf(path))];
    if (!facts) return { print: stampPrint(project, path), edges };
    const targets = links.imports.flatMap(({ files }) => files).filter((file) => !isIgnoredFile(project, file));
    const print = `${facts.print} ${shortHash([...new Set(targets)].sort().join("\n"))}`;
    return { print, edges: [...edges, ...this.versionKeys(path, facts)] };
  }

  private async read(path: string): Promise<{ facts?: FileFacts; links: FileImports }> {
    const facts = await factsIfReadable(this.project, path);
    if (!facts) return { links: { imports: [], implicit: [], unresolved: false } };
    return { facts, links: await resolveImports(this.project, path, facts) };
  }

  private versionKeys(path: string, { asksVersion }: FileFacts): InputKey[] {
    const { files } = asksVersion ? this.project.list(packageDirOf(this.project, path)) : { files: [] };
    return files.filter((file) => isManifest(nameOf(file))).map((manifest) => keyOf("read", manifest));
  }

  private listingPrint(folder: string): string {
    const { project } = this;
    const { files, folders } = project.listAll(folder);
    const counts = (path: string): boolean =>
      !this.outputs.has(path) &&
      !this.isTakenOut?.(path) &&
      !isToolOutput(project, path) &&
      !(path.endsWith(".lock") && isOwnFile(project, path));
    const names = [...new Set([...files, ...(project.contents(folder)?.links ?? [])])].filter(counts);
    return shortHash([presencePrint(project, folder), ...names, "", ...folders.filter(counts)].join("\n"));
  }

  /** What both bases share: the manifests, lock files and settings in a folder and above it, and `depends_on`. */
  private async setupNode(folder: string): Promise<GraphNode> {
    const asInput = (path: string): InputKey => dataKey(path) ?? keyOf("module", path);
    const settings = settingsIn(this.project, folder).filter((path) => !this.outputs.has(path));
    const own = settings.map(asInput);
    if (folder !== ".") return group([...own, keyOf("setup", parentOf(folder))]);
    const named = await this.setNode(await namedByConfig(this.project), (path) =>
      keyOf(isSource(path) ? "module" : "read", path),
    );
    return group([...own, ...named.edges], named.folders);
  }

  /** What is assumed of all code in a folder: the set-up that its settings name, and the data of the packages around. */
  private async aroundNode(folder: string): Promise<GraphNode> {
    const { project } = this;
    const settings = settingsIn(project, folder);
    const edges = [
      keyOf("setup", folder),
      ...settings.filter(isSource).map(codeKey),
      ...settings.map((path) => keyOf("named", path)),
    ];
    for (const { command, cwd = "." } of loadConfig(project).config.tests) {
      if (joinPath(withSlashes(cwd)) === folder) edges.push(...withNamed(await filesNamedBy(project, command, folder)));
    }
    if (isTop(project, folder)) edges.push(keyOf("data", folder));
    if (folder !== ".") return group([...edges, keyOf("around", parentOf(folder))]);
    return group(edges.concat((await namedByConfig(project)).files.filter(isSource).map(codeKey)));
  }

  /** All of a folder that code names. A spec beside that code, and its lock, are not what it is named for. */
  private async folderNode(top: string): Promise<GraphNode> {
    const { project } = this;
    const isOurs = (path: string): boolean => isOwnFile(project, path) && isQuietFile(project, path);
    return this.setNode(await filesOfFolder(project, top), (path) => (isOurs(path) ? undefined : keyOf("read", path)));
  }

  private async sourceNode(top: string): Promise<GraphNode> {
    const { files, folders } = await filesOfPackage(this.project, top);
    const others = (await localDependencies(this.project, top)).map((folder) => keyOf("source", folder));
    const own = [...files.filter((path) => !isData(path)), ...programsOf(this.project, top)];
    const programs = files.filter((path) => this.project.isProgram(path)).map((path) => keyOf("probed", path));
    return group([keyOf("around", top), ...own.map(codeKey), ...programs, ...others], folders);
  }

  async governedNode(subject: Subject): Promise<GraphNode> {
    const { project } = this;
    const { files, folders } = await territoryOf(project, subject, lockOf(project, subject));
    const set = { files: files.filter((path) => !isQuietFile(project, path)), folders, links: [] };
    return this.setNode(set, (path) => dataKey(path) ?? codeKey(path));
  }

  private async setNode(set: FileSet, keyFor: (path: string) => InputKey | undefined): Promise<GraphNode> {
    const edges = set.links.map((link) => keyOf("link", link));
    for (const path of set.files) {
      const key = keyFor(path);
      if (key && !(await this.isOutput(path))) edges.push(key);
    }
    return group(edges, set.folders);
  }

  /** Whether a run wrote it. A report that a test keeps as a fixture is data like any other. */
  async isOutput(path: string): Promise<boolean> {
    if (this.outputs.has(path)) return true;
    const mayBeReport = path.endsWith(".xml") && isData(path) && !/fixture|test[_-]?data|resources/i.test(path);
    return mayBeReport && (await factsIfReadable(this.project, path))?.report === true;
  }
}

/** The key of a file that is not loaded as code. */
function dataKey(path: string): InputKey | undefined {
  if (!isData(path)) return undefined;
  return keyOf(declaresDependencies(path) ? "manifest" : "read", path);
}

/** A file on a command line may be the runner's settings, as with `--config`, and so name more. */
function withNamed(files: string[]): InputKey[] {
  return files.flatMap((file) => [codeKey(file), keyOf("named", file)]);
}

function importKeys(kind: "code" | "module", { imports, implicit }: FileImports): InputKey[] {
  // An import of a package comes with its manifest, whose version matters only to code that imports the file itself.
  const keyFor = (file: string, specifier = ""): InputKey =>
    declaresDependencies(file) && !/package(\.json)?$/.test(specifier) ? keyOf("manifest", file) : keyOf(kind, file);
  const keys = implicit.map((file) => keyFor(file));
  for (const { files, specifier } of imports) {
    // A bundler's `?raw` takes a file as text, comments and all.
    const asText = /[?&]raw\b/.test(specifier);
    for (const file of files) keys.push(asText ? keyOf("read", file) : keyFor(file, specifier));
  }
  return keys;
}
