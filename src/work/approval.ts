import { approvalStamp, WORK_VERSION } from "../../schemas/work.js";
import type { Project } from "../disk/project.js";
import { soundConfig } from "../project/config.js";
import { attempt, Failure } from "../text/failure.js";
import { shortHash } from "../text/hash.js";
import { SPEC_LIMIT } from "../tree/files.js";
import { splitFrontmatter } from "../tree/frontmatter.js";
import type { TreeFile } from "../tree/tree-file.js";
import { BASE_KEY, baseToRecord } from "./base.js";
import { confirmed, replaceField, setWord, soundFrontmatter } from "./fields.js";
import { type ItemSummary, itemsOf, nextItem, summarize, withMarks } from "./items.js";
import { bodyOf, missingFile, requireOurs, requireReadable, type Work, workAt } from "./module-work.js";

export interface Approval {
  approval: "none" | "approved" | "void";
  /** Why a plan that looks approved is not. */
  reason?: string;
}

export function approvalOf(project: Project, { plan, spec }: Work): Approval {
  if (plan?.format !== "aide") return { approval: "none" };
  const { approval: stamp, status } = plan.frontmatter.fields;
  if (stamp === undefined || stamp === null) {
    const reason = "its status says approved, but nothing records which text was approved";
    return status === "approved" ? { approval: "none", reason } : { approval: "none" };
  }
  if (!approvalStamp.safeParse(stamp).success) {
    return { approval: "void", reason: "its approval is damaged, or was written by a later intentree" };
  }
  const [, planHash, outcomesHash] = String(stamp).split("-");
  const reasons = [
    planHash !== attempt(() => hashPlan(project.readText(plan.path, SPEC_LIMIT), plan.path)) && "the plan was edited",
    outcomesHash !== hashOutcomes(spec) && `the outcomes of ${spec?.path ?? "its spec"} changed`,
    (status === "proposed" || status === "abandoned") && `its status was set to ${status}`,
  ].filter(Boolean);
  if (reasons.length === 0) return { approval: "approved" };
  return { approval: "void", reason: `${reasons.join(" and ")} after the approval` };
}

/** The warnings for working on the plan as it stands. Where the config requires approval, a refusal instead. */
export function approvalGate(project: Project, work: Work): string[] {
  const { approval, reason } = approvalOf(project, work);
  if (approval === "approved" || work.plan?.format !== "aide") return [];
  const state = approval === "void" ? `The approval of ${work.plan.path} is void` : `${work.plan.path} is not approved`;
  const message = reason ? `${state}: ${reason}.` : `${state}.`;
  const hint = "Show the plan to the person, and call approve once they agree.";
  if (soundConfig(project).require_approval) throw new Failure("not_approved", message, hint, { approval });
  return [`${message} ${hint}`];
}

export interface Approved {
  file: string;
  approval: "approved";
  steps: number;
  /** What `audit` and `summary` will compare with. Absent with no git, or before the first commit. */
  base?: string;
  /** What to do next. */
  step: ItemSummary | null;
  warnings: string[];
}

export async function approve(project: Project, work: Work): Promise<Approved> {
  const { module, plan } = work;
  if (!plan) throw missingFile(module, "plan to approve");
  requireOurs(plan);
  requireReadable(project, plan);
  const steps = plan.plan?.steps ?? [];
  if (steps.length === 0) {
    const hint = "Write numbered steps under `## Plan`, each with a box.";
    throw new Failure("validation_error", `${plan.path} has no steps to approve.`, hint);
  }

  const base = await baseToRecord(project, work);
  const warnings: string[] = [];
  const stamp = (text: string | undefined): string => {
    if (text === undefined) throw missingFile(module, "plan to approve");
    const { spec } = workAt(project, module);
    if (spec?.frontmatter.fault) soundFrontmatter(project.readText(spec.path, SPEC_LIMIT), spec.path);
    if (!spec) warnings.push(`${module} has no spec, so the approval covers no outcomes.`);
    const { status } = soundFrontmatter(text, plan.path).fields;
    // The base goes in first, so that the hash covers it: moving it would hide changes from the audit.
    const based = base ? withBase(text, plan.path, base) : text;
    const marked =
      status === undefined || status === "completed" ? based : setWord(based, plan.path, "status", "approved");
    return setWord(
      marked,
      plan.path,
      "approval",
      `v${WORK_VERSION}-${hashPlan(marked, plan.path)}-${hashOutcomes(spec)}`,
    );
  };
  await project.update(plan.path, stamp, { limit: SPEC_LIMIT });
  const next = nextItem(itemsOf(project, workAt(project, module)));
  const step = next ? summarize(next) : null;
  return { file: plan.path, approval: "approved", steps: steps.length, base, step, warnings };
}

/** In quotes, since YAML reads some hashes as numbers. */
function withBase(text: string, path: string, base: string): string {
  const edited = replaceField(text, path, BASE_KEY, () => [`${BASE_KEY}: "${base}"`]);
  return confirmed(text, edited, path, BASE_KEY, base);
}

/** Of all the text but the marks in its boxes, its status, the approval itself, and spaces that an editor may trim. */
function hashPlan(text: string, path: string): string {
  const unticked = withMarks(text, bodyOf(text).boxes, " ");
  const bare = ["approval", "status"].reduce((rest, key) => replaceField(rest, path, key, () => []), unticked);
  const { source = "", body } = splitFrontmatter(bare);
  const trimmed = [source, body].map((part) =>
    part
      .trim()
      .split("\n")
      .map((line) => line.trimEnd()),
  );
  return shortHash(JSON.stringify(trimmed));
}

/** Order counts, because a step names an outcome by its place. */
function hashOutcomes(spec: TreeFile | undefined): string {
  return shortHash(JSON.stringify(spec?.outcomes.map(({ id, wording }) => [id, wording]) ?? []));
}
