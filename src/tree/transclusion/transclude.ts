import type { ErrorCode } from "../../../schemas/errors.js";
import type { Project } from "../../disk/project.js";
import { Failure } from "../../text/failure.js";
import { compareText } from "../../text/paths.js";
import { count } from "../../text/phrases.js";
import type { Problem } from "../rules/rule.js";
import { canHoldDirectives, loadDocument } from "./documents.js";
import { readExports, recordExports } from "./record.js";
import type { Fault } from "./resolver.js";
import { type StaleBlock, surveyBlocks } from "./survey.js";

export interface Transcluded {
  /** Whether every block is now up to date. */
  ok: boolean;
  blocks: number;
  /** The blocks that were out of date when the run began. */
  stale: StaleBlock[];
  written: string[];
  skipped: string[];
}

/** One of the `faults` in a failure's details. */
export interface FaultDetail extends Problem {
  code: ErrorCode;
  path: string;
}

/** Brings the blocks in or below a path up to date. Everything is worked out first, so a fault writes nothing. */
export async function transclude(
  project: Project,
  under: string,
  options: { check?: boolean; force?: boolean } = {},
): Promise<Transcluded> {
  const paths = project.isFolder(under) ? await project.walk(under) : [namedFile(project, under)];
  const { blocks, stale, faults, skipped, writes, exported } = await surveyBlocks(project, paths, options.force);
  const [fault] = faults;
  if (fault) throw failureOf(fault, faults);
  if (options.check) return { ok: stale.length === 0, blocks, stale, written: [], skipped };

  // A damaged record has to stop the run before its first write, even where no export is left to read it.
  if (under === ".") readExports(project);
  for (const { path, before, after } of writes) {
    await project.update(path, (text) => {
      if (text === before || text === after) return after;
      throw new Failure("transclusion_error", `${path} changed during the run, and is left alone.`, "Run it again.");
    });
  }
  // Last, because a file that already equals its block is noted by the next run if this one is killed.
  await recordExports(project, exported, under === ".");
  return { ok: true, blocks, stale, written: writes.map(({ path }) => path).sort(compareText), skipped };
}

/** A scan passes over what it cannot read. A file that was asked for by name gets the reason. */
function namedFile(project: Project, path: string): string {
  if (!canHoldDirectives(path)) {
    const hint = "Name the file that holds the directive, or a folder.";
    throw new Failure("validation_error", `${path} is not a spec or a Markdown file.`, hint);
  }
  const document = loadDocument(project, path);
  if (document instanceof Failure) throw document;
  return path;
}

function failureOf(first: Fault, faults: Fault[]): Failure {
  const more = faults.length > 1 ? ` (and ${count(faults.length - 1, "more fault")})` : "";
  return new Failure(first.code, `${first.path}:${first.problem.line}: ${first.message}${more}`, first.problem.fix, {
    faults: faults.map(({ code, path, problem }): FaultDetail => ({ code, path, ...problem })),
  });
}
