import type { Project } from "../../disk/project.js";
import { loadTreeFile } from "../../tree/files.js";
import { classify } from "../../tree/formats/index.js";
import { moduleOf, specOf } from "../../tree/modules.js";
import type { Finding } from "../../tree/rules/finding.js";
import { uncoveredOutcome } from "../rules.js";

/** For each plan among the paths, the desired outcomes that are neither proven nor named under a step's `Proves:`. */
export async function uncoveredOutcomes(project: Project, paths: readonly string[]): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const path of paths.filter((each) => /\.aide$/i.test(each) && classify(project, each)?.type === "plan")) {
    const proving = loadTreeFile(project, path).plan?.steps.filter((step) => step.proves.length > 0) ?? [];
    const spec = proving.length > 0 ? specOf(project, moduleOf(project, path)) : undefined;
    const covered = new Set(proving.flatMap((step) => step.proves));
    const isLeftOut = ({ id }: { id: string }): boolean => id.startsWith("desired") && !covered.has(id);
    if (!spec?.outcomes.some(isLeftOut)) continue;

    // Validation needs the results of tests for nothing else.
    const { promises } = await (await import("../proof/assess.js")).assessSpec(project, spec);
    for (const { id, proof, failedLast, accepted } of promises.filter(isLeftOut)) {
      // The plan's own edits make a proof stale, and that calls for a run, not for a step.
      if (proof === "proven" || (proof === "stale" && !failedLast) || accepted !== undefined) continue;
      const step = `${id} to the Proves: line of the step that delivers it.`;
      findings.push({
        rule: uncoveredOutcome.id,
        severity: uncoveredOutcome.severity,
        path,
        line: proving[0]?.line ?? 1,
        message: `No step proves ${id}.`,
        fix: proof === "unrun" ? `Run its tests with \`intentree verify --stale\`, or add ${step}` : `Add ${step}`,
      });
    }
  }
  return findings;
}
