import type { Project } from "../disk/project.js";
import { Failure } from "../text/failure.js";
import type { Box } from "../text/markdown.js";
import { SPEC_LIMIT } from "../tree/files.js";
import { type Stage, stageOf } from "../tree/stage.js";
import type { Progress } from "../tree/tree-file.js";
import { approvalGate } from "./approval.js";
import { type ModuleAtWork, nextModule } from "./change.js";
import {
  awaitedSteps,
  describeItem,
  findItem,
  type Item,
  type ItemSummary,
  itemsOf,
  nextItem,
  subStepsOf,
  summarize,
  withMarks,
} from "./items.js";
import { missingFile, requireOurs, requireReadable, type Work, workAt } from "./module-work.js";
import { describeStanding, someOf, standingOf } from "./proofs.js";

export interface Ticked {
  file: string;
  item: string;
  /** The boxes that were open. None when the call repeats an earlier one. */
  ticked: string[];
  progress?: Progress;
  stage: Stage;
  step: ItemSummary | null;
  /** Once nothing is open here: the module of the same change to go on with. */
  nextModule?: ModuleAtWork;
  warnings: string[];
}

const REMEDIES: Record<string, string> = {
  unbound: "Bind a test with aide_anchor.",
  unrun: "Run `intentree verify --stale`, or record a test report with aide_anchor.",
  stale: "Run `intentree verify --stale`: something changed since the last run.",
  failing: "Make the bound tests pass, and run them again.",
  missing: "Restore the bound test, or bind another.",
  reworded: "Bind the test again if it still fits the new wording.",
};

export async function tick(project: Project, work: Work, given: string): Promise<Ticked> {
  const { module } = work;
  if (!work.plan && !work.todo) throw missingFile(module, "plan or todo");
  requireReadable(project, work.plan, work.todo);
  const { file, id, kind } = findItem(itemsOf(project, work), given);
  requireOurs(file);

  let ticked: string[] = [];
  let warnings: string[] = [];
  // The item is found again under the lock, as another agent may have edited the file meanwhile.
  const edit = async (text: string | undefined): Promise<string | undefined> => {
    const current = workAt(project, module);
    const items = itemsOf(project, current);
    const item = findItem(items, kind === "todo" ? id : `step:${id}`);
    if (text === undefined || item.done) return undefined;
    warnings = kind === "todo" ? [] : await checkStep(project, current, items, item);
    // An optional task is ticked only when it is named.
    const isDue = (box?: Box): boolean => !box?.done && (!box?.optional || item.boxes[0]?.optional === true);
    ticked = (kind === "step" ? subStepsOf(item) : [item]).filter(({ boxes }) => isDue(boxes[0])).map(({ id }) => id);
    return withMarks(text, item.boxes.filter(isDue), "x");
  };
  if (!(await project.update(file.path, edit, { limit: SPEC_LIMIT }))) warnings.push(`${id} was already ticked.`);

  const after = workAt(project, module);
  const next = nextItem(itemsOf(project, after));
  const progress = (kind === "todo" ? after.todo : after.plan)?.progress;
  const stage = stageOf(project, module);
  const onward = next ? { step: summarize(next) } : { step: null, nextModule: await nextModule(project, after) };
  return { file: file.path, item: id, ticked, progress, stage, ...onward, warnings };
}

/** Throws unless the step may be ticked, and returns what to warn of. */
async function checkStep(project: Project, work: Work, items: Item[], item: Item): Promise<string[]> {
  if (item.boxes.length === 0) {
    const message = `${item.file.path}:${item.line}: step ${item.id} has no box to tick.`;
    throw new Failure("validation_error", message, "Add a `- [ ]` line under it that says what to do.");
  }
  const warnings = approvalGate(project, work);
  const unproven = (await standingOf(project, work, item.step?.proves ?? [])).filter(({ proof }) => proof !== "proven");
  const blocking = unproven.filter(({ accepted }) => accepted === undefined);
  if (blocking.length > 0) {
    const message = `Step ${item.id} cannot be ticked: ${someOf(blocking.map(describeStanding))}.`;
    const remedies = new Set(blocking.map(({ proof }) => REMEDIES[proof] ?? "Correct the step's Proves: line."));
    const details = { spec: work.spec?.path, outcomes: blocking.slice(0, 20) };
    throw new Failure("not_proven", message, [...remedies].join(" "), details);
  }
  return [
    ...warnings,
    ...unproven.map((outcome) => `${describeStanding(outcome)}, and passes only as an accepted deviation.`),
    ...awaitedSteps(items, item).map((step) => `It was to come after ${describeItem(step)}, which is still open.`),
  ];
}
