import type { Project } from "../../disk/project.js";
import { shortHash } from "../../text/hash.js";
import { joinPath, parentOf } from "../../text/paths.js";

const C_FILE = /\.(?:h|hh|hpp|hxx|inc|def|c|cc|cpp|cxx|m|a|o)$/;
const IMPORTS_C = /^\s*(?:import\s*\(?\s*)?"C"/m;
const INCLUDE = /#\s*include\s*"([^"]+)"/g;

/**
 * Go's build cache knows only the C files in a package's own folder. This hash stands for all of the project's, and for
 * ignored ones that they include. Nothing, if no Go file uses cgo.
 */
export function hashOfCFiles(project: Project, files: readonly string[]): string | undefined {
  const facts = (file: string): { cgo: boolean; includes: string[] } =>
    project.derive("c-includes", file, (bytes) => describe(bytes.toString()), Infinity);
  const readable = files.filter((file) => (file.endsWith(".go") || C_FILE.test(file)) && project.isFile(file));
  const cgo = readable.filter((file) => file.endsWith(".go") && facts(file).cgo);
  if (cgo.length === 0) return undefined;
  const reached = new Set([...cgo, ...readable.filter((file) => C_FILE.test(file))]);
  for (const file of reached) {
    const included = facts(file).includes.map((name) => joinPath(parentOf(file), name));
    for (const path of included) if (project.isFile(path)) reached.add(path);
  }
  const others = [...reached].filter((file) => !file.endsWith(".go")).sort();
  return others.length > 0 ? shortHash(others.map((file) => `${file}\0${project.sha256(file)}`).join()) : undefined;
}

function describe(text: string): { cgo: boolean; includes: string[] } {
  return { cgo: IMPORTS_C.test(text), includes: [...text.matchAll(INCLUDE)].map(([, name = ""]) => name) };
}
