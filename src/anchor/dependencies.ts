import { factsIfReadable } from "../code/facts.js";
import { resolveImports } from "../code/imports.js";
import { isManifest, packageDirOf } from "../code/manifests.js";
import { isTestSupport } from "../code/test-files.js";
import { loadConfig } from "../project/config.js";
import { attempt } from "../project/errors.js";
import { expandGlobs } from "../project/globs.js";
import { shortHash } from "../project/hash.js";
import { childOf, joinPath, nameOf, parentOf, withSlashes } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { decodeText } from "../project/text.js";
import { type Closure, Graph, type GraphNode } from "./graph.js";
import { canBearOnTests, isEnvironmentFile, isRunnerConfig } from "./inputs.js";
import { filesNamedBy, filesNamedIn, namesRunnerFiles } from "./runner-settings.js";
import { lockOf, type Subject } from "./subject.js";
import { type Territory, territoryOf } from "./territory.js";

/** Says when files and folders changed. A folder's time stands for a file removed from it. */
export interface Clock {
  file(path: string): number;
  folder(path: string): number;
}

const NO_CLOCK: Clock = { file: () => 0, folder: () => 0 };
const FIXTURES = /^(__)?(fixtures?|test[_-]?data|mocks|golden)(__)?$/;

/** The key of a node that is no file. No path holds a NUL. */
const group = (kind: "code" | "test" | "above" | "fixtures" | "package" | "settings" | "text", name: string): string =>
  `\0${kind}\0${name}`;

/** A file on a command line may be the runner's settings, as with `--config`, and so name more. */
const withSettings = (files: string[]): string[] => files.flatMap((file) => [file, group("settings", file)]);

function textPrint(project: Project, path: string): string {
  return String(attempt(() => project.derive("text", path, (bytes) => shortHash(decodeText(bytes, path)))));
}

/** What test results depend on, as the disk is now. */
export class Dependencies {
  private readonly graph = new Graph((key) => this.load(key));
  private readonly subjects = new Map<string, Subject>();

  constructor(
    private readonly project: Project,
    private readonly clock: Clock = NO_CLOCK,
  ) {}

  /** One graph for all that a call assesses. */
  static of(project: Project): Dependencies {
    return project.once("dependencies", () => new Dependencies(project));
  }

  /** A test file, what it imports, its fixtures, and the manifests above them. */
  ofTest(path: string): Promise<Closure> {
    return this.graph.closure(group("test", path));
  }

  /** A subject's governed code, what that imports, and the manifests above them. */
  ofCode(subject: Subject): Promise<Closure> {
    this.subjects.set(subject.lockPath, subject);
    return this.graph.closure(group("code", subject.lockPath));
  }

  /** The print of every file met so far, or of those that one result depends on. */
  prints(of?: { subject: Subject; test: string }): Map<string, string> {
    const keys = of
      ? this.graph.reach([group("code", of.subject.lockPath), group("test", of.test)])
      : this.graph.nodes.keys();
    const files = [...keys].filter((key) => !key.startsWith("\0"));
    return new Map(files.map((path) => [path, this.printOf(path)]));
  }

  printOf(path: string): string {
    return this.graph.nodes.get(path)?.print ?? "";
  }

  private async load(key: string): Promise<GraphNode> {
    await this.project.tick("Reading code", this.graph.nodes.size);
    if (!key.startsWith("\0")) return this.fileNode(key);
    const [, kind, name = ""] = key.split("\0");
    if (kind === "test") return this.testNode(name);
    if (kind === "above") return this.aboveNode(name);
    if (kind === "fixtures") return this.fixturesNode(name);
    if (kind === "settings") return { print: "", changed: 0, path: name, edges: filesNamedIn(this.project, name) };
    if (kind === "text") return { print: textPrint(this.project, name), changed: 0, path: name, edges: [] };
    if (kind === "package") return this.groupNode(await this.filesBelow(name));
    const subject = this.subjects.get(name) as Subject;
    return this.groupNode(await territoryOf(this.project, subject, lockOf(this.project, subject)));
  }

  private async fileNode(path: string): Promise<GraphNode> {
    const { project } = this;
    const facts = await factsIfReadable(project, path);
    const links = facts && (await resolveImports(project, path, facts));
    const edges = [group("above", parentOf(path)), ...(links?.implicit ?? [])];
    for (const { files, specifier } of links?.imports ?? []) {
      edges.push(...files);
      // A bundler's `?raw` takes a file as text, comments and all.
      if (/[?&]raw\b/.test(specifier)) edges.push(...files.map((file) => group("text", file)));
    }
    if (links?.unresolved) edges.push(group("package", packageDirOf(project, path)));
    if (isRunnerConfig(path)) edges.push(group("settings", path));
    if (namesRunnerFiles(path)) edges.push(...withSettings(filesNamedIn(project, path)));
    // What cannot be read is known by its stamp, so that any change to it still counts.
    const print = facts?.print ?? `unreadable ${project.stat(path)?.changed}`;
    return { print, changed: this.clock.file(path), path, edges };
  }

  private testNode(path: string): GraphNode {
    const snapshots = [
      `${path}.snap`,
      `${path}.snapshot`,
      joinPath(parentOf(path), "__snapshots__", `${nameOf(path)}.snap`),
    ];
    const edges = [path, group("fixtures", parentOf(path)), ...snapshots.filter((file) => this.project.isFile(file))];
    return { print: "", changed: 0, path, edges };
  }

  /** Manifests, lock files and runner settings in a folder and above it, and what the config adds for every proof. */
  private async aboveNode(folder: string): Promise<GraphNode> {
    const { project } = this;
    const { files } = project.list(folder);
    // A library's lock file is often ignored by git, and still decides what runs.
    const all = files.some((path) => isManifest(nameOf(path))) ? project.listAll(folder).files : files;
    const { depends_on, tests } = loadConfig(project).config;
    const commands = tests.filter(({ cwd = "." }) => joinPath(withSlashes(cwd)) === folder);
    const named = withSettings(commands.flatMap(({ command }) => filesNamedBy(project, command, folder)));
    const isInside = (glob: string): boolean => typeof attempt(() => project.path(glob)) === "string";
    const further =
      folder === "." ? await expandGlobs(project, depends_on.filter(isInside)) : [group("above", parentOf(folder))];
    return { print: "", changed: 0, path: folder, edges: [...all.filter(isEnvironmentFile), ...named, ...further] };
  }

  /** Tests read data that they do not import: what lies in fixture folders, and beside them in a folder of tests. */
  private async fixturesNode(folder: string): Promise<GraphNode> {
    const { files, folders } = this.project.list(folder);
    const amongTests = isTestSupport(childOf(folder, "_"));
    const isData = (path: string): boolean => /\.(json|ya?ml|toml|csv|tsv|txt|xml|html|sql|golden)$/i.test(path);
    const fixtures: Territory = { files: amongTests ? files.filter(isData) : [], folders: [] };
    for (const child of folders.filter(
      (path) => FIXTURES.test(nameOf(path)) || (amongTests && /^(resources|data)$/.test(nameOf(path))),
    )) {
      const below = await this.filesBelow(child);
      fixtures.files = fixtures.files.concat(below.files);
      fixtures.folders = fixtures.folders.concat(below.folders);
    }
    const node = await this.groupNode(fixtures);
    const atTop = folder === "." || packageDirOf(this.project, folder) === folder;
    return atTop ? node : { ...node, edges: [...node.edges, group("fixtures", parentOf(folder))] };
  }

  private async filesBelow(top: string): Promise<Territory> {
    const folders = [top];
    const files = await this.project.walk(top, (folder) => folders.push(folder) > 0);
    return { files: files.filter(canBearOnTests), folders };
  }

  private async groupNode({ files, folders }: Territory): Promise<GraphNode> {
    const edges: string[] = [];
    for (const path of files) {
      const isReport = path.endsWith(".xml") && (await factsIfReadable(this.project, path))?.report;
      if (!isReport) edges.push(path);
    }
    const node = { print: "", changed: 0, path: "", edges };
    for (const folder of folders) {
      const changed = this.clock.folder(folder);
      if (changed > node.changed) Object.assign(node, { changed, path: `${folder}/` });
    }
    return node;
  }
}
