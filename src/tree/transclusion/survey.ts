// What is out of date, what is wrong, and what a run would write. Nothing is written here.

import type { Project } from "../../disk/project.js";
import { attempt, Failure } from "../../text/failure.js";
import { compareText } from "../../text/paths.js";
import { SPEC_LIMIT } from "../files.js";
import { flatten, isCopy } from "./blocks.js";
import { belongsToAnotherTool, type Document, loadDocuments, targetPath } from "./documents.js";
import type { Directive } from "./markers.js";
import { exportHash, readExports } from "./record.js";
import { Fault, faultAt, type Place, Resolver } from "./resolver.js";

export interface StaleBlock extends Pick<Directive, "action" | "target"> {
  path: string;
  line: number;
}

export interface Survey {
  /** How many blocks were looked at. */
  blocks: number;
  stale: StaleBlock[];
  faults: Fault[];
  /** Other tools' files that have directives, which are not applied. */
  skipped: string[];
  writes: { path: string; before: string | undefined; after: string }[];
  /** The hash that each exported file has after the writes. */
  exported: Map<string, string>;
}

export async function surveyBlocks(project: Project, paths: readonly string[], force = false): Promise<Survey> {
  const isOurs = (document: Document): boolean => !belongsToAnotherTool(project, document.path);
  const found = await loadDocuments(project, paths);
  const chosen = new Map(found.filter(isOurs).map((document) => [document.path, document]));
  const skipped = found.filter((document) => !chosen.has(document.path)).map((document) => document.path);
  const survey: Survey = { blocks: 0, stale: [], faults: [], skipped, writes: [], exported: new Map() };
  if (chosen.size === 0) return survey;

  const others = (await loadDocuments(project, await project.walk())).filter(({ path }) => !chosen.has(path));
  const everyDocument = [...chosen.values(), ...others.filter(isOurs)].sort((a, b) => compareText(a.path, b.path));
  const resolver = new Resolver(project, everyDocument);
  const faults = new Map<string, Fault>();
  const note = (fault: Fault): void => {
    faults.set(`${fault.path}:${fault.problem.line}:${fault.message}`, fault);
  };
  /** A fault is told once, where it is. One in a file that was not asked about is told at the block that needs it. */
  const succeeds = (path: string, line: number, step: () => void): boolean => {
    try {
      const failure = attempt(step);
      if (failure instanceof Failure) note(faultAt(path, line, failure));
      return !(failure instanceof Failure);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const message = `This block needs ${error.path}:${error.problem.line}. ${error.message}`;
      note(chosen.has(error.path) ? error : new Fault(path, { ...error.problem, line, message }, error.code));
      return false;
    }
  };

  for (const document of chosen.values()) {
    const { path, text, problems } = document;
    for (const problem of problems) note(new Fault(path, problem));
    let sound = problems.length === 0;
    for (const block of sound ? flatten(document.blocks) : []) {
      const { line, action, target } = block;
      survey.blocks++;
      const resolved = succeeds(path, line, () => {
        const wanted = resolver.textOf({ document, block });
        const stale = isCopy(block)
          ? wanted !== text.slice(block.start, block.end)
          : action === "export" && planExport(project, survey, { document, block }, wanted, force);
        if (stale) survey.stale.push({ path, line, action, target });
      });
      sound &&= resolved;
      await project.tick("Checking transcluded blocks", survey.blocks);
    }
    if (!sound) continue;
    succeeds(path, 1, () => {
      const after = resolver.settled(document);
      if (after !== text) survey.writes.push({ path, before: text, after });
    });
  }
  survey.faults = [...faults.values()].sort((a, b) => compareText(a.path, b.path) || a.problem.line - b.problem.line);
  return survey;
}

/** Says whether the file has to be written. */
function planExport(
  project: Project,
  survey: Survey,
  { document, block }: Place,
  after: string,
  force: boolean,
): boolean {
  const path = targetPath(project, document.path, block.target);
  const lastWritten = readExports(project).get(path);
  const before = project.readTextIfAny(path, SPEC_LIMIT);
  const present = before === undefined ? undefined : exportHash(before);
  survey.exported.set(path, exportHash(after));
  if (present === exportHash(after)) return false;
  if (present !== undefined && present !== lastWritten && !force) {
    const why = lastWritten ? "was edited since it was exported" : "was not written by an export";
    const hint = "Copy what you want to keep into the block, then run `intentree transclude --force`.";
    throw new Failure("transclusion_error", `${path} differs from this block, and ${why}.`, hint);
  }
  survey.writes.push({ path, before, after });
  return true;
}

export function describeStale({ action, target }: StaleBlock): string {
  if (action === "export") return `${target} is not what this block exports.`;
  return `This block differs from ${action === "include" ? `the source "${target}"` : target}.`;
}
