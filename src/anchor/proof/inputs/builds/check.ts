import { factsIfReadable, factsOfBytes } from "../../../../code/facts.js";
import { languageOf } from "../../../../code/languages.js";
import { textOf } from "../../../../code/resolvers/resolver.js";
import type { Project } from "../../../../disk/project.js";
import { shortHash } from "../../../../text/hash.js";
import { arrivalTime, changeTime } from "../clocks.js";
import { stampPrint } from "../prints.js";
import { buildOf, leftOutOfMaps, outputAround } from "./build.js";

/** A checkout writes a committed build and its sources in no order. */
const CHECKOUT_MS = 10_000;
const REMEDY = "Build it again, or put the build step in the test command.";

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
    const byTime = [...(await leftOutOfMaps(project, built, build))];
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
async function unmappedSources(project: Project, built: string): Promise<{ hash: string; newest?: string }> {
  const { folder, files, scripts } = await outputAround(project, built);
  return project.once(`inputs:unmapped:${folder}`, async () => {
    const waiting = new Set(scripts);
    for (const file of files) {
      for (const { path } of buildOf(project, file)?.sources ?? []) {
        if (changeTime(project, file) >= arrivalTime(project, path)) waiting.delete(path);
      }
    }
    const [newest] = [...waiting].sort((a, b) => arrivalTime(project, b) - arrivalTime(project, a));
    return { hash: await hashOf(project, scripts), newest };
  });
}
