// What a package.json says of a package's entry points, and the sources that those are built from.

import type { Project } from "../../../disk/project.js";
import { childOf, isWithin, joinPath, relativeTo } from "../../../text/paths.js";
import { exists, strings, table } from "../resolver.js";
import { matchStar, moduleFiles, readJson } from "./files.js";
import { manifestIn } from "./workspaces.js";

const OUTPUT_FOLDER = /^(?:dist(?:[-.]\w+)?|build|lib|out|output|esm?\d*|cjs|mjs|commonjs|umd|types|typings|dts)$/;
const BUILT_ENDING = /(?:\.(?:d|min|esm?|cjs|umd|modern|module))*\.[cm]?[jt]sx?$/;

/** The `exports` field as a table of subpaths, which its short forms leave out. */
export function subpathsOf(manifest: Record<string, unknown>): Record<string, unknown> {
  const { exports } = manifest;
  if (exports === undefined || exports === null) return {};
  return Object.keys(table(exports)).some((key) => key.startsWith(".")) ? table(exports) : { ".": exports };
}

/** The targets that an `exports` or `imports` table gives a name, under any condition. */
export function mappedTargets(map: Record<string, unknown>, name: string): string[] {
  const patterns = Object.hasOwn(map, name) ? [name] : Object.keys(map);
  return patterns.flatMap((pattern) => {
    const star = matchStar(pattern, name);
    if (star === undefined) return [];
    const values = [map[pattern]];
    for (const value of values)
      if (typeof value === "object" && value) for (const inner of Object.values(value)) values.push(inner);
    return strings(values.filter((value) => typeof value === "string")).map((target) =>
      target.replaceAll("*", () => star),
    );
  });
}

/** The paths that a package names for one of its subpaths. They need not exist. */
export function entryPaths(project: Project, folder: string, subpath: string): string[] {
  const manifest = manifestIn(project, folder);
  const targets = mappedTargets(subpathsOf(manifest), subpath);
  if (subpath === ".") {
    targets.push(
      ...["source", "types", "typings", "module", "main", "browser"].flatMap((key) => strings(manifest[key])),
    );
  }
  if (targets.length === 0) targets.push(...(subpath === "." ? ["index", "src/index"] : [subpath, `src/${subpath}`]));
  return [...new Set(targets.map((target) => joinPath(folder, target)))];
}

/** The sources of a built file, by the package's tsconfig.json and by custom. None if it does not look built. */
export function sourcesOf(project: Project, folder: string, built: string): string[] {
  const options = table(readJson(project, childOf(folder, "tsconfig.json")).compilerOptions);
  const stem = built.replace(BUILT_ENDING, "");
  const rests = [options.outDir, options.declarationDir]
    .flatMap(strings)
    .map((output) => joinPath(folder, output))
    .filter((output) => isWithin(stem, output))
    .map((output) => relativeTo(output, stem));
  const segments = relativeTo(folder, stem).split("/");
  for (let skip = 0; skip < segments.length - 1 && OUTPUT_FOLDER.test(segments[skip] ?? ""); skip++) {
    rests.push(segments.slice(skip + 1).join("/"));
  }
  for (const root of [...strings(options.rootDir), "src", "source", "."]) {
    for (const rest of rests) {
      const base = joinPath(folder, root, rest);
      const sources = moduleFiles(project, base).filter((file) => /(?<!\.d)\.[cm]?[jt]sx?$/.test(file));
      // Beside lib/index.js, an index.js in the package's own folder is more likely a wrapper than its source.
      const likely =
        root === "." && exists(project, built) ? sources.filter((file) => /\.[cm]?tsx?$/.test(file)) : sources;
      if (likely.length > 0) return likely;
    }
  }
  return [];
}
