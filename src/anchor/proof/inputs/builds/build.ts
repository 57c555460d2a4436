// A test may run a JavaScript build in place of the source. The build stands for the source only if it was made from it.
import { importsOf } from "../../../../code/imports.js";
import { languageOf } from "../../../../code/languages.js";
import { packageDirOf } from "../../../../code/manifests.js";
import { textOf } from "../../../../code/resolvers/resolver.js";
import { sourcesOf } from "../../../../code/resolvers/script/entries.js";
import { moduleFiles } from "../../../../code/resolvers/script/files.js";
import { isTestFile, isTestSupport } from "../../../../code/test-files.js";
import type { Project } from "../../../../disk/project.js";
import { childOf, isWithin, joinPath, parentOf, relativeTo } from "../../../../text/paths.js";
import { filesOfFolder, filesOfPackage, isData, isInBuildFolder } from "../file-sets.js";
import { filesNamedBy } from "../settings.js";
import { buildStepsOf } from "../toolchains/node.js";
import { hasSameStem, type MappedSource, mappedSources } from "./source-maps.js";

const MORE_THAN_TYPES = /\b(const|let|var|function|class|enum|require)\b|\bexport\s*(\*|\{|default\b)|\bimport\s*["']/;

interface Output {
  folder: string;
  files: string[];
  scripts: string[];
}

export interface Build {
  /** What its source map names, or else the files that its own name suggests. */
  sources: MappedSource[];
  mapped: boolean;
}

/** What a file was built from. Nothing if it is no build. */
export function buildOf(project: Project, path: string): Build | undefined {
  if (!/\.[cm]?js$/.test(path) || !project.isFile(path)) return undefined;
  return project.once(`inputs:build:${path}`, () => {
    const sources = mappedSources(project, path);
    const ignored = project.isIgnored(path);
    const isForeign = sources?.length === 0 && ignored && hasMappedBuilds(project, parentOf(path));
    if (sources && (sources.length > 0 || isForeign)) return { sources, mapped: true };
    const beside = ignored ? moduleFiles(project, path).filter((file) => /(?<!\.d)\.[cm]?tsx?$/.test(file)) : [];
    const named = [...beside, ...sourcesOf(project, packageDirOf(project, path), path)].filter((file) => file !== path);
    const isBuilt = isInBuildFolder(path) ? ignored || named.length > 0 : ignored && named.length > 0;
    return isBuilt ? { sources: named.map((source) => ({ path: source })), mapped: false } : undefined;
  });
}

/** Among such files, one whose map names nothing of the project is other people's code, or the bundler's own glue. */
function hasMappedBuilds(project: Project, folder: string): boolean {
  return project.once(`inputs:has-maps:${folder}`, () =>
    project.listAll(folder).files.some((file) => mappedSources(project, file)?.length),
  );
}

/**
 * The source files that a mapped build stands for, with the scripts that build it. A map leaves out the files that gave
 * it no code, such as one that only passes on exports or whose constants were inlined, so their imports are followed.
 */
export function inputsOfBuild(project: Project, built: string, build: Build): Promise<string[]> {
  const { sources } = build;
  return project.once(`inputs:built-from:${built}`, async () => {
    const loadedApart = new Set((await importsOf(project, built)).imports.flatMap(({ files }) => files));
    const first = sources[0]?.path ?? built;
    const outputOf = (source: string): string =>
      joinPath(parentOf(built), relativeTo(parentOf(first), source)).replace(/\.([cm]?)[jt]sx?$/, ".$1js");
    const inputs = new Set(sources.map(({ path }) => path));
    const top = packageDirOf(project, built);
    const followed = new Set([...inputs, ...(await filesNamedBy(project, buildStepsOf(project, top), top))]);
    for (const path of followed) {
      inputs.add(path);
      for (const file of await eagerImports(project, path)) {
        const hasOwnOutput = sources.length === 1 && outputOf(file) !== file && project.isFile(outputOf(file));
        if (loadedApart.has(file) || (hasOwnOutput && loadedApart.has(outputOf(file)))) continue;
        (hasOwnOutput ? inputs : followed).add(file);
      }
    }
    return [...new Set([...inputs, ...(await leftOutOfMaps(project, built, build))])];
  });
}

/** What a file imports, less the types and what it loads only on need. */
function eagerImports(project: Project, path: string): Promise<string[]> {
  return project.once(`inputs:eager:${path}`, async () => {
    const lines = textOf(project, path).split("\n");
    const isEager = (line = ""): boolean => /\bfrom\s*["']/.test(line) || !/\bimport\(/.test(line);
    const isType = (line = ""): boolean => /^\s*(import|export) type [{*][^;]*;?\s*$/.test(line);
    const { imports } = await importsOf(project, path);
    return imports
      .filter(({ line }) => isEager(lines[line - 1]) && !isType(lines[line - 1]))
      .flatMap(({ files }) => files)
      .filter((file) => !project.isIgnored(file));
  });
}

/**
 * The sources that may have shaped a bundle though no map of its folder names them, such as an entry point that only
 * passes on exports. A compiler that makes one file of each source leaves none out.
 */
export async function leftOutOfMaps(project: Project, built: string, { sources, mapped }: Build): Promise<string[]> {
  const named = sourcesOf(project, packageDirOf(project, built), built);
  const isOwnSource = ({ path }: MappedSource): boolean =>
    hasSameStem(path, built) && (named.length === 0 || named.includes(path));
  if (!mapped || (sources.length === 1 && sources.every(isOwnSource))) return [];
  const { folder, files, scripts } = await outputAround(project, built);
  return project.once(`inputs:left-out:${folder}`, () => {
    const inMaps = new Set(files.flatMap((file) => mappedSources(project, file) ?? []).map(({ path }) => path));
    return scripts.filter((path) => !inMaps.has(path) && MORE_THAN_TYPES.test(textOf(project, path)));
  });
}

/** The folder that a built file is part of, with all its files and the scripts that could have gone into them. */
export function outputAround(project: Project, built: string): Promise<Output> {
  const top = packageDirOf(project, built);
  const folder = childOf(top, relativeTo(top, built).split("/")[0] ?? "");
  return project.once(`inputs:output:${folder}`, async () => {
    const home = ["src", "source"].map((name) => childOf(top, name)).find((each) => project.isFolder(each)) ?? top;
    const scripts = (await filesOfPackage(project, top)).files.filter(
      (path) =>
        isWithin(path, home) &&
        languageOf(path)?.family === "script" &&
        !(isData(path) || isTestFile(path) || isTestSupport(relativeTo(top, path)) || buildOf(project, path)),
    );
    return { folder, scripts, files: folder === built ? [built] : (await filesOfFolder(project, folder)).files };
  });
}
