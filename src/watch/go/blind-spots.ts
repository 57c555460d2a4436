// Go's log holds what goes through the package os, from the start of the first test to the end of the last.

import { Project } from "../../disk/project.js";
import { Groups } from "../../text/groups.js";
import type { GoFile } from "./file-facts.js";
import type { Linked } from "./packages.js";

/** A package of the project, as it went into one test binary. */
export interface OwnPackage {
  path: string;
  files: Map<string, GoFile>;
}

/** Functions of the standard library that open a file by its name, or list a folder. */
const OPENS =
  /\b(?:os\.(?:Open|OpenFile|ReadFile|ReadDir|Stat|Lstat|Readlink|DirFS|Chdir)|ioutil\.Read(?:File|Dir)|filepath\.(?:Glob|Walk|WalkDir|EvalSymlinks)|tls\.LoadX509KeyPair|parser\.Parse(?:File|Dir)|zip\.OpenReader|http\.(?:Dir|ServeFile)|(?:elf|macho|pe)\.Open)\b|\.(?:ParseFiles|ParseGlob|ListenAndServeTLS|ServeTLS)\b/;
const STARTS = /\b(?:exec\.Command(?:Context)?|os\.StartProcess|(?:syscall|unix)\.(?:Exec|ForkExec|StartProcess))\b/;
const GOES_ROUND_OS = /\b(?:(?:syscall|unix)\.(?:Open|Openat|Stat|Lstat|Access)|os\.Open(?:In)?Root)\b/;
/** The log has the link's name, and a link in a temporary folder is gone by the time that the log is read. */
const LINKS = /\bos\.(?:Symlink|Link)\b/;
const RUNS_PROGRAMS = new Set(["os/exec", "plugin", "go/build", "go/importer", "net/http/cgi"]);

export function startsPrograms({ Standard, Imports = [] }: Linked): boolean {
  return !Standard && Imports.some((each) => RUNS_PROGRAMS.has(each));
}

/** Why the log of a test binary may lack something, if it may. */
export function blindSpot(project: Project, own: OwnPackage[], linked: Map<string, Linked>): string | undefined {
  const isOwn = new Set(own.map(({ path }) => path));
  for (const each of linked.values()) {
    const { ImportPath: path, Standard, CgoFiles } = each;
    if (Standard || isOwn.has(path)) continue;
    if (CgoFiles || path.startsWith("modernc.org/libc")) return `it uses ${path}, whose C code cannot be watched`;
    if (startsPrograms(each)) return `it uses ${path}, which can start programs`;
  }
  for (const [name, file] of own.flatMap(({ files }) => [...files])) {
    const imported = file.imports.map(([path]) => path);
    if (imported.includes("C")) return `${name} uses cgo, which cannot be watched`;
    const mentions = file.declarations.flatMap((each) => each.mentions.map((name) => standardName(file, name)));
    if (imported.some((path) => RUNS_PROGRAMS.has(path)) || mentions.some((each) => STARTS.test(each))) {
      return `${name} can start programs, which cannot be watched`;
    }
    if (mentions.some((each) => GOES_ROUND_OS.test(each))) return `${name} opens files in a way that Go does not log`;
    if (mentions.some((each) => LINKS.test(each))) return `${name} makes links, which Go's log does not follow`;
  }
  const early = earlyReader(project, own, linked);
  return early && `${early} may read files before the first test, when Go keeps no log`;
}

/** A mention as it would be written if no import were renamed. */
function standardName(file: GoFile, mention: string): string {
  const dot = mention.indexOf(".");
  const [path] = file.imports.find(([, name]) => name && name === (dot < 0 ? "." : mention.slice(0, dot))) ?? [];
  return path ? `${path.slice(path.lastIndexOf("/") + 1)}.${mention.slice(dot + 1)}` : mention;
}

/** The first file whose `init`, `TestMain` or variables lead, by the names in them, to something that opens files. */
function earlyReader(project: Project, own: OwnPackage[], linked: Map<string, Linked>): string | undefined {
  const isOwn = new Set(own.map(({ path }) => path));
  const foreignOpens = (path: string): boolean => !isOwn.has(path) && opensFiles(project, linked, path);
  const bodies = new Groups<string, { path: string; file: GoFile; mentions: string[] }>();
  const starts: string[] = [];
  for (const { path, files } of own) {
    for (const [fileName, file] of files) {
      if (file.imports.some(([imported, name]) => name === "_" && foreignOpens(imported))) return fileName;
      starts.push(fileName);
      for (const { name, mentions } of file.declarations) {
        const key = name === "" ? fileName : name.startsWith(".") ? name : `${path} ${name}`;
        bodies.add(key, { path, file, mentions });
      }
    }
  }

  const reached = new Set<string>();
  return starts.find((start) => {
    const pending = [start];
    for (const key of pending) {
      if (reached.has(key)) continue;
      reached.add(key);
      for (const { path, file, mentions } of bodies.get(key) ?? []) {
        for (const mention of mentions) {
          const dot = mention.indexOf(".");
          const [qualifier, name] = [dot < 0 ? "." : mention.slice(0, dot), mention.slice(dot + 1)];
          const from = file.imports.filter(([each, as]) => (as || linked.get(each)?.Name) === qualifier);
          if (OPENS.test(standardName(file, mention)) || from.some(([each]) => foreignOpens(each))) return true;
          pending.push(...from.map(([each]) => `${each} ${name}`));
          // A variable may hide an import of its name, so a qualified name may still be a method.
          pending.push(dot < 0 ? `${path} ${name}` : `.${name}`);
        }
      }
    }
    return false;
  });
}

/** Whether someone else's package, or one that it imports, names a function that opens files. */
function opensFiles(project: Project, linked: Map<string, Linked>, path: string): boolean {
  const reached = new Set([path]);
  for (const each of reached) {
    const { Standard, Dir, GoFiles = [], Imports = [] } = linked.get(each) ?? {};
    if (Standard || !Dir) continue;
    const opens = project.once(`go opens files ${Dir}`, () => {
      const folder = new Project(Dir);
      return GoFiles.some((file) => !folder.isFile(file) || OPENS.test(folder.readBytes(file, Infinity).toString()));
    });
    if (opens) return true;
    for (const imported of Imports) reached.add(imported);
  }
  return false;
}
