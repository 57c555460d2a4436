import { type ArchiveRecord, archiveRecord, WORK_VERSION } from "../../schemas/work.js";
import { assessSpec } from "../anchor/proof/assess.js";
import type { Project } from "../disk/project.js";
import { Failure } from "../text/failure.js";
import { childOf, nameOf } from "../text/paths.js";
import { excerpt } from "../text/phrases.js";
import { SPEC_LIMIT } from "../tree/files.js";
import { isReviewed, type Stage, stageOf } from "../tree/stage.js";
import type { TreeFile } from "../tree/tree-file.js";
import { changeOf, type ModuleAtWork, stagesOf } from "./change.js";
import { soundFrontmatter } from "./fields.js";
import { today } from "./handover.js";
import { describeItem, itemsOf } from "./items.js";
import { missingFile, requireOurs, requireReadable, type Work, workAt } from "./module-work.js";
import { describeStanding, someOf } from "./proofs.js";
import { fileRetro, firstFree, freeRetroName, retroOf, slug } from "./retro.js";
import { dropHandover, hasHandover, type OpenRequest, sessionOf } from "./session.js";

const ARCHIVE = ".aide/archive";
const RECORD = "record.json";

export interface Archived {
  archive: string;
  archived: { from: string; to: string }[];
  /** Null when the work files hold no retro. */
  retro: string | null;
  abandoned: boolean;
  unfinished: string[];
  stage: Stage;
  /** The module's own, which stay open: only a person or an agent can tell whether the work met them. */
  directives?: OpenRequest[];
  /** The other modules of the change, which have yet to be archived. */
  remaining?: ModuleAtWork[];
  warnings: string[];
}

/**
 * Files the retro and puts the work files away. The record is written first and the files move last, so a call that
 * was cut short leaves a work file behind, and the next call finds the record and goes on from there.
 */
export async function archive(project: Project, given: Work, abandon: boolean): Promise<Archived> {
  const { module } = given;
  for (const file of filesOf(given)) requireOurs(file);
  if (project.isFile(".aide")) {
    const hint = "Move the root spec to .aide/intent.aide, then try again.";
    throw new Failure("write_failed", `The root spec is a file named .aide, so there is no ${ARCHIVE}/.`, hint);
  }
  const others = (await changeOf(project, given)).filter((work) => work.module !== module);
  return project.withLock(ARCHIVE, async () => {
    const work = workAt(project, module);
    const files = filesOf(work);
    const { unfinished, warnings } = await review(project, work, abandon);
    const { folder, record } =
      interrupted(project, module, files, abandon) ?? (await begin(project, work, abandon, unfinished));
    const retro = record.retro ? await fileRetro(project, work, { ...record, retro: record.retro }, folder) : null;
    if (record.handover) await dropHandover(project, module);
    const archived = files.map(({ path }) => ({ from: path, to: childOf(folder, nameOf(path)) }));
    for (const { from, to } of archived) await project.move(from, to);

    if (abandon) warnings.unshift(`The work was abandoned${unfinished.length > 0 ? `: ${someOf(unfinished)}` : ""}.`);
    if (!retro) warnings.push("The work files hold no Retro, so none was filed.");
    const stage = stageOf(project, module);
    const left = leftOver(project, module, others);
    const done = { archive: folder, archived, retro, abandoned: record.abandoned, unfinished, stage };
    return { ...done, ...left, warnings: [...warnings, ...left.warnings] };
  });
}

function leftOver(
  project: Project,
  module: string,
  others: Work[],
): Pick<Archived, "directives" | "remaining" | "warnings"> {
  const directives = sessionOf(project, module).requests.filter(
    (each) => each.kind === "directive" && each.module === module,
  );
  const remaining = stagesOf(project, others);
  const unfinished = remaining
    .filter(({ stage }) => stage !== "done")
    .map(({ path, stage }) => `${path} is at stage ${stage}`);
  const warnings: string[] = [];
  if (directives.length > 0) {
    const named = someOf(directives.map(({ id, text }) => `${id} (${excerpt(text, 60)})`));
    const remedy = "Close each that is done with operation request, its id as item.";
    warnings.push(`These directives are still open, and will be given with every later step: ${named}. ${remedy}`);
  }
  if (unfinished.length > 0)
    warnings.push(`The change is not finished: ${someOf(unfinished)}. Its audit and summary now leave out this plan.`);
  return {
    directives: directives.length > 0 ? directives : undefined,
    remaining: remaining.length > 0 ? remaining : undefined,
    warnings,
  };
}

/** The todo goes last: while it stands, a finished module's stage is still `done`. */
function filesOf({ module, brief, plan, todo }: Work): TreeFile[] {
  const files = [brief, plan, todo].flatMap((file) => file ?? []);
  if (files.length === 0) throw missingFile(module, "plan, todo or brief to archive");
  return files;
}

/** Throws while the work is unfinished, unless it is being abandoned. */
async function review(
  project: Project,
  work: Work,
  abandon: boolean,
): Promise<{ unfinished: string[]; warnings: string[] }> {
  const { spec } = work;
  if (!abandon) {
    requireReadable(project, work.plan, work.todo);
    // A spec that cannot be read has no outcomes, so none of them would be seen to fail.
    if (spec?.frontmatter.fault) soundFrontmatter(project.readText(spec.path, SPEC_LIMIT), spec.path);
  }
  const open = itemsOf(project, work).filter((item) => !item.done);
  const named = new Set(work.plan?.plan?.steps.flatMap((step) => step.proves));
  const promises = spec ? (await assessSpec(project, spec)).promises : [];
  const unproven = promises.filter(({ proof, accepted }) => proof !== "proven" && accepted === undefined);
  const failing = unproven.filter(({ proof }) => proof === "failing" || proof === "missing");
  const unfinished = [...open.map((item) => `${describeItem(item)} is open`), ...failing.map(describeStanding)];
  if (unfinished.length > 0 && !abandon) {
    throw new Failure(
      "not_finished",
      `The work in ${work.module} is not finished: ${someOf(unfinished)}.`,
      "Finish it, or pass abandon: true if the person has given it up.",
      { open: open.slice(0, 200).map(({ id }) => id), failing: failing.slice(0, 50).map(({ id }) => id) },
    );
  }

  const doubtful = unproven.filter(
    (each) => !failing.includes(each) && (each.proof !== "unbound" || named.has(each.id)),
  );
  const warnings = doubtful.length > 0 ? [`Archived without proof: ${someOf(doubtful.map(describeStanding))}.`] : [];
  if (!abandon && !isReviewed(work.todo))
    warnings.push(
      `${work.todo ? "The todo is still the template" : "There is no todo"}, so no QA review is on record.`,
    );
  return { unfinished, warnings };
}

interface Destination {
  folder: string;
  record: ArchiveRecord;
}

async function begin(project: Project, work: Work, abandoned: boolean, unfinished: string[]): Promise<Destination> {
  const { module } = work;
  // A call that was killed before it wrote its record leaves an empty folder, which is still free.
  const isTaken = (path: string): boolean => project.isFile(path) || project.listAll(path).files.length > 0;
  const name = firstFree(`${today()}-${slug(module)}`, (each) => isTaken(childOf(ARCHIVE, each)));
  const { handover, otherHandovers } = sessionOf(project, module);
  const readable = [work.plan, work.todo].every((file) => !file?.frontmatter.fault || file.lineCount > 0);
  const record: ArchiveRecord = {
    version: WORK_VERSION,
    module,
    abandoned,
    files: filesOf(work).map(({ path }) => nameOf(path)),
    unfinished,
    retro: readable && retroOf(project, work) ? freeRetroName(project, name) : undefined,
    handover: (hasHandover(project, module) && handover) || undefined,
    otherHandovers,
  };
  const folder = childOf(ARCHIVE, name);
  await project.write(childOf(folder, RECORD), `${JSON.stringify(record, null, 2)}\n`);
  return { folder, record };
}

/** An archive of this module that lacks exactly the files which are still in the module. */
function interrupted(project: Project, module: string, files: TreeFile[], abandon: boolean): Destination | undefined {
  const left = files.map(({ path }) => nameOf(path)).join("/");
  for (const folder of project.listAll(ARCHIVE).folders.filter((each) => each.includes(slug(module)))) {
    const record = recordIn(project, folder);
    const lacking = record?.files.filter((name) => !project.stat(childOf(folder, name))).join("/");
    if (record?.module === module && record.abandoned === abandon && lacking === left) return { folder, record };
  }
  return undefined;
}

function recordIn(project: Project, folder: string): ArchiveRecord | undefined {
  try {
    return archiveRecord.parse(JSON.parse(project.readText(childOf(folder, RECORD))));
  } catch {
    return undefined;
  }
}
