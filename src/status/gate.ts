import type { Assessment } from "../anchor/assess.js";
import { isOwnFile } from "../anchor/own-files.js";
import { changedPaths } from "../git/git.js";
import type { Project } from "../project/project.js";
import { frozenBy } from "../tree/guardrails.js";
import { ancestorsOfSpec, moduleOf } from "../tree/modules.js";
import { type Entry, isBlocking } from "./entry.js";
import { type ProofTotals, projectStatus, proofTotals } from "./status.js";
import { touchedSubjects } from "./touched.js";
import { describePromise, REMEDIES } from "./tree-tiers.js";
import { validateProject } from "./validate.js";

export interface GateProblem {
  /** A validation rule, a tier's code, `unproven`, `drift` or `frozen`. */
  rule: string;
  path: string;
  line: number;
  message: string;
  fix: string;
}

export interface Gate {
  ok: boolean;
  /** What fails the gate. */
  problems: GateProblem[];
  /** Known deviations, which do not. */
  accepted: GateProblem[];
  /** How many specs and artifacts were looked at, how many of them are artifacts, and their promises. */
  checked: number;
  artifacts: number;
  proofs: ProofTotals;
}

export async function runGate(project: Project, { strict, base }: { strict?: boolean; base?: string }): Promise<Gate> {
  const changed =
    base === undefined ? undefined : new Set((await changedPaths(project, base)).map((each) => each.path));
  const touched = changed && (await touchedSubjects(project, changed));
  const status = await projectStatus(project);
  const specs = status.specs.filter(({ file }) => touched?.has(file.path) ?? true);
  const packs = status.packs.filter(({ name }) => touched?.has(name) ?? true);

  const modules = new Set(specs.map(({ file }) => moduleOf(project, file.path)));
  const matters = ({ path, artifact, downstream = [] }: Pick<Entry, "path" | "artifact" | "downstream">): boolean =>
    !changed ||
    changed.has(path) ||
    modules.has(moduleOf(project, path)) ||
    [artifact ?? "", ...downstream].some((name) => touched?.has(name));
  // A misaligned ancestor blocks a change below it.
  const above = new Set(
    specs.flatMap(({ file }) => (changed ? ancestorsOfSpec(project, file.path) : [])).map((spec) => spec.path),
  );
  const entries = status.entries.filter(
    (each) => matters(each) || (each.kind === "misaligned" && above.has(each.path)),
  );
  const errors = (await validateProject(project)).filter(
    (finding) => finding.severity === "error" && (matters(finding) || finding.path.startsWith(".aide/config")),
  );

  const problems = [
    ...errors.map(({ severity: _severity, ...problem }) => problem),
    ...entries.filter(isBlocking).map(toProblem),
    ...frozenChanges(project, changed ?? []),
  ];
  if (strict) {
    const pathOf = (name: string): string => status.entries.find((each) => each.artifact === name)?.path ?? ".ae_hub";
    const unproven = [
      ...specs.flatMap(({ file, assessment }) => unprovenIn(assessment, file.path, (at) => file.outcomes[at]?.line)),
      ...packs.flatMap(({ name, assessment }) => unprovenIn(assessment, pathOf(name), () => 1)),
    ];
    for (const problem of [...unproven, ...entries.filter((each) => each.kind === "drift").map(toProblem)])
      problems.push(problem);
  }
  const accepted = entries.filter((each) => each.accepted_drift).map(toProblem);
  return {
    ok: problems.length === 0,
    problems,
    accepted,
    checked: specs.length + packs.length,
    artifacts: packs.length,
    proofs: proofTotals({ specs, packs }),
  };
}

function toProblem({ tier_code, kind, path, line = 1, message, fix }: Entry): GateProblem {
  return { rule: kind === "drift" ? kind : tier_code, path, line, message, fix };
}

/** Failing and missing promises are tier 1, and so are listed already. */
function unprovenIn({ promises }: Assessment, path: string, lineOf: (at: number) => number | undefined): GateProblem[] {
  return promises.flatMap((promise, at) => {
    const { proof, accepted } = promise;
    if (accepted !== undefined || (proof !== "stale" && proof !== "unrun" && proof !== "reworded")) return [];
    return [{ rule: "unproven", path, line: lineOf(at) ?? 1, message: describePromise(promise), fix: REMEDIES[proof] }];
  });
}

function frozenChanges(project: Project, changed: Iterable<string>): GateProblem[] {
  return [...changed].flatMap((path) => {
    const spec = isOwnFile(path) ? undefined : frozenBy(project, path);
    if (!spec) return [];
    return [
      {
        rule: "frozen",
        path,
        line: 1,
        message: `It changed, and ${spec} freezes it.`,
        fix: "Undo the change, or ask the person to lift `frozen`.",
      },
    ];
  });
}
