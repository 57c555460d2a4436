import { isSource } from "../../code/facts.js";
import { textOf } from "../../code/resolvers/resolver.js";
import type { Project } from "../../disk/project.js";
import { parentOf } from "../../text/paths.js";
import type { Seen } from "../../watch/watcher.js";
import { buildOf } from "../proof/inputs/builds/build.js";
import { arrivalTime } from "../proof/inputs/clocks.js";
import { bytesPrint, isLockFile } from "../proof/inputs/prints.js";
import { isEnvFile } from "../proof/inputs/settings.js";

const GENERATED = /@generated|\bdo not edit\b|\b(auto-?|code )generated\b|\bgenerated (by|from)\b/i;

/** The project's files before a run, to tell afterwards which were disturbed during it. */
export class Snapshot {
  private constructor(
    private readonly project: Project,
    private readonly prints: ReadonlyMap<string, string>,
  ) {}

  static async take(project: Project): Promise<Snapshot> {
    const prints = new Map<string, string>();
    for (const path of await filesOf(project)) {
      prints.set(path, bytesPrint(project, path));
      await project.tick("Reading files", prints.size);
    }
    return new Snapshot(project, prints);
  }

  get files(): string[] {
    return [...this.prints.keys()];
  }

  /** The files that a test may have seen otherwise than they are now. What git ignores is the run's own output. */
  async disturbed(startedAt: number, made: ReadonlyMap<string, Seen>): Promise<Set<string>> {
    const { project } = this;
    const written = (await filesOf(project)).filter((path) => arrivalTime(project, path) > startedAt);
    const removed = this.files.filter((path) => !project.stat(path) && !buildOf(project, path));
    return new Set([...removed, ...written.filter((path) => !this.isWorkOfRun(path, made.get(path)))]);
  }

  private isWorkOfRun(path: string, writer: Seen | undefined): boolean {
    const { project } = this;
    if (isLockFile(path) || buildOf(project, path)) return true;
    const isAsBefore = !this.prints.has(path) || this.prints.get(path) === bytesPrint(project, path);
    const isBuildStep = writer !== undefined && !writer.read.has(path);
    if (!isSource(path)) return isAsBefore || isBuildStep;
    // Source that was changed and put back may have run in between, so being as before is not enough.
    const isMarked = GENERATED.test(textOf(project, path).slice(0, 500));
    return [isAsBefore, isBuildStep, isMarked].filter(Boolean).length >= 2;
  }
}

async function filesOf(project: Project): Promise<string[]> {
  const files = await project.walk();
  const folders = new Set(files.map(parentOf));
  return [...new Set([...files, ...[...folders].flatMap((folder) => project.listAll(folder).files.filter(isEnvFile))])];
}
