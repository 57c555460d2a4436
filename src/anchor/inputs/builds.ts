// A test may run a build in place of the source. The build stands for the source only if it was made from it.
import { factsIfReadable, factsOfBytes } from "../../code/facts.js";
import { importsOf } from "../../code/imports.js";
import { languageOf } from "../../code/languages.js";
import { packageDirOf } from "../../code/manifests.js";
import { textOf } from "../../code/resolvers/resolver.js";
import { sourcesOf } from "../../code/resolvers/script/entries.js";
import { moduleFiles } from "../../code/resolvers/script/files.js";
import { isTestFile, isTestSupport } from "../../code/test-files.js";
import { shortHash } from "../../project/hash.js";
import { childOf, isWithin, joinPath, parentOf, relativeTo } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { arrivalTime, changeTime } from "./clocks.js";
import { filesOfFolder, filesOfPackage, isData, isInBuildFolder } from "./file-sets.js";
import { stampPrint } from "./prints.js";
import { buildScriptsOf } from "./settings.js";
import { type MappedSource, mappedSources } from "./source-maps.js";

/** A checkout writes a committed build and its sources in no order. */
const CHECKOUT_MS = 10_000;
const REMEDY = "Build it again, or put the build step in the test command.";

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
    if (sources.length > 0) return { sources, mapped: true };
    const ignored = project.isIgnored(path);
    const beside = ignored ? moduleFiles(project, path).filter((file) => /(?<!\.d)\.[cm]?tsx?$/.test(file)) : [];
    const named = [...beside, ...sourcesOf(project, packageDirOf(project, path), path)].filter((file) => file !== path);
    const isBuilt = isInBuildFolder(path) ? ignored || named.length > 0 : ignored && named.length > 0;
    return isBuilt ? { sources: named.map((source) => ({ path: source })), mapped: false } : undefined;
  });
}

/**
 * The source files that a mapped build stands for, with the scripts that build it. A map leaves out the files that gave
 * it no code, such as one that only passes on exports or whose constants were inlined, so their imports are followed.
 */
export function inputsOfBuild(project: Project, built: string, { sources }: Build): Promise<string[]> {
  return project.once(`inputs:built-from:${built}`, async () => {
    const loadedApart = new Set((await importsOf(project, built)).imports.flatMap(({ files }) => files));
    const first = sources[0]?.path ?? built;
    const outputOf = (source: string): string =>
      joinPath(parentOf(built), relativeTo(parentOf(first), source)).replace(/\.([cm]?)[jt]sx?$/, ".$1js");
    const inputs = new Set(sources.map(({ path }) => path));
    const followed = new Set([...inputs, ...(await buildScriptsOf(project, packageDirOf(project, built)))]);
    for (const path of followed) {
      inputs.add(path);
      for (const file of await eagerImports(project, path)) {
        const hasOwnOutput = sources.length === 1 && outputOf(file) !== file && project.isFile(outputOf(file));
        if (loadedApart.has(file) || (hasOwnOutput && loadedApart.has(outputOf(file)))) continue;
        (hasOwnOutput ? inputs : followed).add(file);
      }
    }
    return [...inputs];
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

/** Judges builds against their sources, and remembers those that matched, so that a touched source costs no build. */
export class BuildCheck {
  private readonly verdicts = new Map<string, Promise<string | undefined>>();

  constructor(
    private readonly project: Project,
    readonly known: Record<string, string>,
  ) {}

  /** Why a file does not stand for its sources, if it is a build and does not. */
  doubt(path: string): Promise<string | undefined> {
    const verdict = this.verdicts.get(path) ?? this.judge(path);
    this.verdicts.set(path, verdict);
    return verdict;
  }

  private async judge(built: string): Promise<string | undefined> {
    const { project } = this;
    const build = buildOf(project, built);
    if (!build) return undefined;
    const byTime: string[] = [];
    for (const { path, content } of build.sources) {
      if (!project.isFile(path)) return `${built} was built from ${path}, which is gone. ${REMEDY}`;
      if (content === undefined || !languageOf(path)) byTime.push(path);
      else if (!(await isSame(project, path, content))) return `${built} was built from another ${path}. ${REMEDY}`;
    }
    const others = build.mapped ? undefined : await unmappedSources(project, built);
    const stamp = stampPrint(project, built);
    const state = `${stamp} ${await hashOf(project, byTime)}${others?.hash ?? ""}`;
    if (this.known[built] === state) return undefined;

    const slack = project.isIgnored(built) || this.known[built]?.startsWith(`${stamp} `) ? 0 : CHECKOUT_MS;
    const madeAt = changeTime(project, built) + slack;
    const newer =
      byTime.find((path) => arrivalTime(project, path) > madeAt) ??
      (others?.newest && arrivalTime(project, others.newest) > madeAt ? others.newest : undefined);
    if (newer) return `${built} is older than ${newer}, so the code that ran is not the code on disk. ${REMEDY}`;
    this.known[built] = state;
    return undefined;
  }
}

async function isSame(project: Project, path: string, content: string): Promise<boolean> {
  if (textOf(project, path) === content) return true;
  return (await factsIfReadable(project, path))?.print === (await factsOfBytes(path, Buffer.from(content))).print;
}

async function hashOf(project: Project, paths: readonly string[]): Promise<string> {
  const prints: unknown[] = [];
  for (const path of paths) prints.push(path, (await factsIfReadable(project, path))?.print);
  return shortHash(prints.join("\n"));
}

/**
 * With no map, any script of the package may have gone into a build. `newest` is the last of them to change, less those
 * that have been compiled since to a file of their own.
 */
function unmappedSources(project: Project, built: string): Promise<{ hash: string; newest?: string }> {
  const top = packageDirOf(project, built);
  const output = childOf(top, relativeTo(top, built).split("/")[0] ?? "");
  return project.once(`inputs:unmapped:${output}`, async () => {
    const home = ["src", "source"].map((name) => childOf(top, name)).find((folder) => project.isFolder(folder)) ?? top;
    const sources = (await filesOfPackage(project, top)).files.filter(
      (path) =>
        isWithin(path, home) &&
        languageOf(path)?.family === "script" &&
        !(isData(path) || isTestFile(path) || isTestSupport(relativeTo(top, path)) || buildOf(project, path)),
    );
    const waiting = new Set(sources);
    for (const file of (await filesOfFolder(project, output)).files) {
      for (const { path } of buildOf(project, file)?.sources ?? []) {
        if (changeTime(project, file) >= arrivalTime(project, path)) waiting.delete(path);
      }
    }
    const [newest] = [...waiting].sort((a, b) => arrivalTime(project, b) - arrivalTime(project, a));
    return { hash: await hashOf(project, sources), newest };
  });
}
