import type { Project } from "../disk/project.js";
import { attempt, Failure } from "../text/failure.js";
import { type Stage, stageOf } from "../tree/stage.js";
import type { Progress } from "../tree/tree-file.js";
import { type Approval, approvalGate, approvalOf } from "./approval.js";
import { type ItemSummary, isOwed, itemsOf, nextItem, summarize } from "./items.js";
import { faultWarnings, type Work } from "./module-work.js";
import { type Session, sessionOf } from "./session.js";

export interface Resumption extends Session {
  stage: Stage;
  approval: Approval["approval"];
  /** The config requires an approval that the next step lacks. */
  blocked?: true;
  plan?: Progress & { file: string };
  todo?: Progress & { file: string };
  step: ItemSummary | null;
  open: ItemSummary[];
}

/** Where a module's work stands. A file that cannot be read is a warning here, so that the rest still shows. */
export function resume(project: Project, work: Work): Resumption {
  const { approval, reason } = approvalOf(project, work);
  const items = itemsOf(project, work);
  const next = nextItem(items);
  const session = sessionOf(project, work.module);
  const [plan, todo] = [work.plan, work.todo].map((file) => file?.progress && { file: file.path, ...file.progress });
  const isGated = next !== undefined && next.kind !== "todo";
  return {
    stage: stageOf(project, work.module),
    approval,
    blocked: isGated && attempt(() => approvalGate(project, work)) instanceof Failure ? true : undefined,
    plan,
    todo,
    step: next ? summarize(next) : null,
    open: items.filter(isOwed).map(summarize),
    ...session,
    warnings: [...(reason ? [`The plan needs approval: ${reason}.`] : []), ...faultWarnings(work), ...session.warnings],
  };
}
