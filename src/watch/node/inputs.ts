// What a list of events says about the files that were used.

import type { Project } from "../../disk/project.js";
import { foldersDownTo, nameOf, parentOf } from "../../text/paths.js";
import { addFolderOf, nothingSeen, type Seen } from "../watcher.js";
import { type Event, toolOf, withDescendants } from "./logs.js";

export const SOURCE = /\.[cm]?[jt]sx?$/;
/** Tools that open a file only to run it. The others also open files to look things up. */
const LOADERS = /^(node|jest-runtime|vitest-vm)$/;
const TYPE_CHECKERS = /^(ts-jest|ts-node)$/;
/** Tools that start esbuild only to compile the one file that they hand it. */
const COMPILERS = /^(tsx|vite|vite-node|esbuild-register)$/;
const ENDINGS = [".js", ".ts", ".jsx", ".tsx", ".mjs", ".mts", ".cjs", ".cts", ".json"];
const TEMP_SUFFIX = 6;

export function isLoad(event: Event): boolean {
  if (event.did === "run") return true;
  const tool = toolOf(event) ?? "";
  return event.did === "open" && (LOADERS.test(tool) || (tool === "tsx" && SOURCE.test(event.path ?? "")));
}

/** What these events used, with all that they started. */
export function inputsOf(project: Project, own: readonly Event[]): Seen {
  const events = withDescendants(own);
  const seen = nothingSeen();
  const made = new Made(project);
  const lookups: string[] = [];
  let typeChecked = false;

  for (const event of events) {
    const { did, path } = event;
    if (path === undefined || did === "addon") continue;
    if (did === "write" || did === "mkdir" || did === "temp") {
      // What it makes when it is missing, as with a snapshot or a cache, it will read the next time.
      if (did === "write" && seen.probed.has(path) && project.isFile(path)) seen.read.add(path);
      if (did === "write" && !made.has(path)) addFolderOf(project, seen, path);
      made.add(did, path);
    } else if (did !== "append" && !made.has(path)) {
      const tool = toolOf(event);
      const checker = TYPE_CHECKERS.test(tool ?? "");
      typeChecked ||= checker;
      if (isLoad(event)) addCode(project, seen, path);
      else if (did === "import") lookups.push(...(isFailedImport(project, path) ? spellingsOf(path) : []));
      else if (!tool || did === "text" || did === "copy") addData(project, seen, did, path);
      else if (did === "probe" || did === "stat") lookups.push(path);
      else if (did === "list" && !checker) seen.listed.add(path);
      else if (did === "open") addLookedUp(project, seen, path, checker);
    }
  }

  // A module is loaded under its real name, so only the lookup shows a link that led to it.
  for (const path of lookups) if (isFailedLookup(project, path) || project.linkedTo(path)) seen.probed.add(path);
  seen.probed.delete(".");
  if (typeChecked) for (const path of seen.loaded) if (/\.[cm]?tsx?$/.test(path)) seen.withImports.add(path);
  const blind = blindness(events);
  return blind ? { ...seen, blind } : seen;
}

function addCode(project: Project, seen: Seen, path: string): void {
  // A made-up name, or a passing file such as Vite's bundled settings.
  if (!project.isFile(path)) return;
  const code = SOURCE.test(path) || path.includes("node_modules/") || !nameOf(path).includes(".");
  (code ? seen.loaded : seen.read).add(path);
}

function addData(project: Project, seen: Seen, did: Event["did"], path: string): void {
  const found = project.stat(path);
  if (did === "probe" || (!found && !project.leadsOutside(path))) seen.probed.add(path);
  // `stat` tells a file's size, and so something of what it holds.
  else if (!found?.folder && did !== "list") seen.read.add(path);
  else if (did === "list") seen.listed.add(path);
  else if (did !== "copy") seen.probed.add(path);
  else addTree(project, seen, path);
}

function addTree(project: Project, seen: Seen, folder: string): void {
  seen.listed.add(folder);
  const { files, folders } = project.listAll(folder);
  for (const file of files) seen.read.add(file);
  for (const each of folders) if (!/^(node_modules|\.git)$/.test(nameOf(each))) addTree(project, seen, each);
}

/** A file that a tool opened on the way to running something. */
function addLookedUp(project: Project, seen: Seen, path: string, typeChecker: boolean): void {
  // Of a manifest only some fields count, and those count for every test. A source map only words an error.
  if (nameOf(path) === "package.json" || path.endsWith(".map")) return;
  if (!project.stat(path)) seen.probed.add(path);
  // A type checker opens every file of its program, but a file's errors come from its imports and from declarations.
  else if (!typeChecker || !SOURCE.test(path) || /\.d\.[cm]?ts$/.test(path)) addCode(project, seen, path);
}

/** Whether a tool's lookup found nothing, rather than tried one spelling of a module that is there. */
function isFailedLookup(project: Project, path: string): boolean {
  // Vite tries its own made-up modules, and whole system paths, as if they were below the root.
  if (project.stat(path) || path.startsWith("@") || `/${path}`.includes(project.root)) return false;
  const stem = (each: string): string => each.replace(/(\.[cm]?[jt]sx?|\.json|\.node)+$/, "");
  const folder = parentOf(path);
  if (!project.isFolder(folder)) return !project.isFile(folder);
  const stems = project.once(`watch:stems:${folder}`, () => new Set(project.listAll(folder).files.map(stem)));
  return !stems.has(stem(path));
}

function isFailedImport(project: Project, path: string): boolean {
  return !spellingsOf(path).some((each) => project.isFile(each));
}

function spellingsOf(path: string): string[] {
  const stem = path.replace(SOURCE, "");
  return [path, ...ENDINGS.flatMap((ending) => [stem + ending, `${stem}/index${ending}`])];
}

function blindness(all: readonly Event[]): string | undefined {
  const leaked = all.some(({ did }) => did === "leak");
  const compiling = new Set(all.filter(isCompilerThread).flatMap(({ children }) => children?.[0]?.events ?? []));
  for (const event of all) {
    const { did, native, node, children } = event;
    if (did === "fail") return event.reason;
    if (did === "addon") return `it loads the native addon ${event.path}, which cannot be watched`;
    if (did === "thread" && !children && !toolOf(event)) return "it starts a worker thread without the probe";
    if (did !== "start") continue;
    if (native === "esbuild" && (COMPILERS.test(toolOf(event) ?? "") || compiling.has(event))) continue;
    // Vitest's pool counts the processors with a shell command.
    if (native && toolOf(event) === "tinypool") continue;
    if (event.blind) return event.blind;
    if (node && !children) return `it starts ${node}, which ended or ran without the probe`;
    if (native && leaked)
      return `it starts ${native}, which cannot be watched, and writes the project's path to a file`;
  }
  return undefined;
}

function isCompilerThread(event: Event): boolean {
  return event.did === "thread" && COMPILERS.test(toolOf(event) ?? "");
}

/** The files and folders that the events have made so far. */
class Made {
  private readonly paths = new Set<string>();
  private readonly prefixes = new Set<string>();

  constructor(private readonly project: Project) {}

  add(did: Event["did"], path: string): void {
    if (did === "temp") this.prefixes.add(path.replace(/X{6}$/, ""));
    else this.paths.add(path);
  }

  has(path: string): boolean {
    if (this.paths.size === 0 && this.prefixes.size === 0) return false;
    return foldersDownTo(path).some((each) => this.paths.has(each) || this.isTemporary(each));
  }

  private isTemporary(folder: string): boolean {
    const prefix = folder.slice(0, -TEMP_SUFFIX).replace(/\/$/, "");
    return this.prefixes.has(prefix) && !this.project.stat(folder);
  }
}
