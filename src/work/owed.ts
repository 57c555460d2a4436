// Whether a module with no plan or todo is at rest. Its stage cannot say: it reads `plan` before the work and after it.
import { assessSpec } from "../anchor/proof/assess.js";
import type { Project } from "../disk/project.js";
import { specOf } from "../tree/modules.js";
import { holdsCode } from "../tree/prerequisites.js";
import { stageOf } from "../tree/stage.js";
import type { TreeFile } from "../tree/tree-file.js";
import { stagesOf, worksUnder } from "./change.js";
import type { Work } from "./module-work.js";
import { describeStanding } from "./proofs.js";
import { hasHandover, sessionOf } from "./session.js";

const LISTED = 10;

export interface Owed {
  idle?: true;
  /** Why a module with no plan or todo is not idle. */
  owed?: string[];
}

export async function owedBy(project: Project, work: Work): Promise<Owed> {
  const { module } = work;
  // Another tool's finished tasks stay where they are. Ours have yet to be archived.
  const isOpen = ({ module, plan, todo }: Work): boolean =>
    !!todo || (!!plan && (plan.format === "aide" || stageOf(project, module) !== "done"));
  if (isOpen(work)) return {};

  const spec = specOf(project, module);
  const isBuilt = stageOf(project, module) === "done" || holdsCode(project, module);
  const below = stagesOf(project, (await worksUnder(project, module)).filter(isOpen));
  const { requests, warnings: unread } = sessionOf(project, module);
  const directives = requests.filter((each) => each.kind === "directive" && each.module === module);
  const owed = [
    ...(isBuilt ? [] : ["it has no code yet"]),
    ...(work.brief ? [`${work.brief.path} has no plan yet`] : []),
    ...(spec ? await owedBySpec(project, spec) : []),
    ...(hasHandover(project, module) ? ["a handover is waiting"] : []),
    ...(unread.length > 0 ? ["a handover or request cannot be read"] : []),
    ...directives.map(({ id }) => `directive ${id} is open`),
    ...below.map(({ path, stage }) => `${path} is at stage ${stage}`),
  ];
  if (owed.length === 0) return { idle: true };
  return { owed: owed.length > LISTED ? [...owed.slice(0, LISTED), `and ${owed.length - LISTED} more`] : owed };
}

/** An outcome that never had a test, or only needs a run, is a gap for `aide_status`, and starts no work. */
async function owedBySpec(project: Project, spec: TreeFile): Promise<string[]> {
  if (spec.frontmatter.fault) return [`${spec.path} cannot be read`];
  if (spec.outcomes.some(({ line }) => spec.placeholders.includes(line))) return [`${spec.path} is still the template`];
  const { promises, drift } = await assessSpec(project, spec);
  const changed = new Set(drift.changes.filter(({ kind }) => kind === "outcome").map(({ name }) => name));
  const outcomes = promises.flatMap((promise) => {
    const { id, proof, accepted, failedLast } = promise;
    if (accepted !== undefined) return [];
    if (failedLast) return `${id} failed when it last ran`;
    if (proof === "failing" || proof === "missing" || proof === "reworded") return describeStanding(promise);
    return proof === "unbound" && changed.has(id) ? `${id} is new since the seal, and has no test` : [];
  });
  return [...(spec.alignment === "misaligned" ? [`${spec.path} is misaligned`] : []), ...outcomes];
}
