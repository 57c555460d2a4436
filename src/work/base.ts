// The commit that a change started from.

import type { Project } from "../disk/project.js";
import { baseCommit } from "../git/git.js";
import { historyOf } from "../git/open.js";
import { attempted, Failure } from "../text/failure.js";
import type { Work } from "./module-work.js";

export const BASE_KEY = "approval_base";

/** What an approval records. Approving a revised plan keeps the first base, since work may be committed by then. */
export async function baseToRecord(project: Project, work: Work): Promise<string | undefined> {
  const recorded = recordedBase(work);
  return recorded ?? (await ifThere(baseCommit(project, "HEAD")));
}

/** The earliest commit that the plans' approvals record, or else `HEAD`. */
export async function defaultBase(
  project: Project,
  works: readonly Work[],
): Promise<{ base: string; warnings: string[] }> {
  const warnings: string[] = [];
  let base: string | undefined;
  for (const work of works) {
    const recorded = recordedBase(work);
    if (!recorded) continue;
    if (!(await ifThere(baseCommit(project, recorded)))) {
      const problem = `${work.plan?.path} was approved at ${recorded.slice(0, 12)}, which this clone lacks`;
      warnings.push(`${problem}, so committed work may be left out. Pass the branch that it started from as base.`);
    } else {
      base = base ? ((await (await historyOf(project)).mergeBase(base, recorded)) ?? base) : recorded;
    }
  }
  return { base: base ?? "HEAD", warnings };
}

function recordedBase({ plan }: Work): string | undefined {
  const { approval, [BASE_KEY]: base } = plan?.frontmatter.fields ?? {};
  return approval && typeof base === "string" && /^([0-9a-f]{40}|[0-9a-f]{64})$/.test(base) ? base : undefined;
}

async function ifThere(commit: Promise<string | undefined>): Promise<string | undefined> {
  const found = await attempted(commit);
  return found instanceof Failure ? undefined : found;
}
