// The one thing to do next, out of all that a status lists.

import type { Project } from "../disk/project.js";
import { loadConfig } from "../project/config.js";
import { isBlocking } from "../tree/status-entry.js";
import { proofTotals, type Status } from "./status.js";

const SUGGEST = "Bind promises to tests with aide_anchor, operation suggest.";

interface NextStep {
  text: string;
  /** It is to go through the whole project's suggestions. */
  suggests?: boolean;
}

/** What gates comes first, then what a run would settle, then the first binding, and then the tiers in their order. */
export function nextStep(project: Project, status: Status): NextStep | undefined {
  const { total, unbound = 0, stale = 0, unrun = 0 } = proofTotals(status);
  const open = status.entries.filter((each) => !each.accepted_drift);
  const isUrgent = open.some(isBlocking);
  if (!isUrgent && total > 0 && (stale + unrun > 0 || unbound === total)) {
    if (loadConfig(project).config.tests.length === 0)
      return { text: "Run `intentree init`, which puts the project's test command in .aide/config.yaml." };
    return unbound === total ? { text: SUGGEST, suggests: true } : { text: "Run `intentree verify --stale`." };
  }
  const first = open.find(({ kind, proof }) => kind !== "unproven" || proof !== "unbound");
  if (unbound > 0 && (first?.tier ?? 4) === 4) return { text: SUGGEST, suggests: true };
  return first && { text: `${first.path}: ${first.fix}` };
}
