import picomatch from "picomatch";
import type { Project } from "../disk/project.js";
import { joinPath, parentOf, relativeTo } from "../text/paths.js";
import { type FileFacts, factsIfReadable } from "./facts.js";
import type { Family, ImportFact } from "./language.js";
import { isComponent } from "./languages/components.js";
import { languageOf } from "./languages.js";
import { resolveDart } from "./resolvers/dart.js";
import { resolveGo } from "./resolvers/go.js";
import { resolveJvm } from "./resolvers/jvm.js";
import { resolvePython } from "./resolvers/python.js";
import { filesBelow, found, type Resolver, type Target } from "./resolvers/resolver.js";
import { resolveRust } from "./resolvers/rust.js";
import { isInstalledPath } from "./resolvers/script/workspaces.js";
import { resolveScripts, resolveSpecifier } from "./resolvers/script.js";
import { resolveSwift } from "./resolvers/swift.js";

export interface ResolvedImport {
  specifier: string;
  line: number;
  /** The project files that it may load, git-ignored ones too. */
  files: string[];
  /** It is a built-in or a third party's package. */
  external: boolean;
}

export interface FileImports {
  imports: ResolvedImport[];
  /** Files that it depends on without importing them. */
  implicit: string[];
  /** It may load project code that is in neither list. */
  unresolved: boolean;
}

const RESOLVERS: Record<Family, Resolver> = {
  script: resolveScripts,
  python: resolvePython,
  go: resolveGo,
  rust: resolveRust,
  jvm: resolveJvm,
  swift: resolveSwift,
  dart: resolveDart,
};

/** What a file depends on directly. Proofs expire by this, so in doubt it says too much, or `unresolved`. */
export function importsOf(project: Project, path: string): Promise<FileImports> {
  return project.once(`code:imports:${path}`, async () => {
    const facts = await factsIfReadable(project, path);
    return facts ? resolveImports(project, path, facts) : { imports: [], implicit: [], unresolved: true };
  });
}

/** As `importsOf`, for a caller that holds the facts and keeps the answer itself. */
export async function resolveImports(project: Project, path: string, facts: FileFacts): Promise<FileImports> {
  const family = isComponent(path) ? "script" : languageOf(path)?.family;
  const named = facts.imports.filter((entry) => !isPath(entry));
  const resolution = family && (await RESOLVERS[family](project, path, named, facts));
  const imports: ResolvedImport[] = [];
  let unresolved = facts.opaque || resolution?.incomplete === true;
  let next = 0;
  for (const entry of facts.imports) {
    const target = isPath(entry) ? await resolvePath(project, path, entry) : resolution?.targets[next++];
    const files = target === "external" ? [] : [...new Set(target)].filter((file) => file !== path);
    imports.push({ specifier: entry.specifier, line: entry.line, files, external: target === "external" });
    unresolved ||= target === undefined;
  }
  const implicit = [...new Set(resolution?.implicit)].filter((file) => file !== path).sort();
  return { imports, implicit, unresolved };
}

function isPath({ kind }: ImportFact): boolean {
  return kind === "file" || kind === "glob";
}

async function resolvePath(project: Project, path: string, { specifier, kind }: ImportFact): Promise<Target> {
  const folder = parentOf(path);
  if (kind === "glob") {
    const matches = picomatch([specifier, `${specifier}/**`], { dot: true });
    return found((await filesBelow(project, folder)).filter((file) => matches(relativeTo(folder, file))));
  }
  const target = joinPath(folder, specifier.replace(/[?#].*$/s, ""));
  if (isInstalledPath(target)) return "external";
  if (project.isFile(target)) return [target];
  // Any file of a folder may be read through it.
  if (project.isFolder(target)) return undefined;
  // A URL may name the output of a source beside it, and a style sheet may import a package.
  const language = languageOf(path);
  return !language || language.importStyle?.byPath ? resolveSpecifier(project, folder, specifier) : undefined;
}
