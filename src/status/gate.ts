import { type PromiseChange, promiseDiff } from "../anchor/diff/diff.js";
import { ownerOf } from "../anchor/diff/listing.js";
import { type NewSeal, newSeals } from "../anchor/diff/seals.js";
import type { Assessment } from "../anchor/proof/assess.js";
import { orphanedBinding } from "../anchor/rules.js";
import type { Project } from "../disk/project.js";
import { changedPaths } from "../git/git.js";
import { loadTreeFile } from "../tree/files.js";
import { ancestorsOfSpec, moduleOf } from "../tree/modules.js";
import type { Finding } from "../tree/rules/finding.js";
import { type Entry, isBlocking, REMEDIES } from "../tree/status-entry.js";
import { formerBoundaryProblems, frozenProblems } from "./guardrails.js";
import { type ProofTotals, projectStatus, proofTotals } from "./status.js";
import { touchedSubjects } from "./touched.js";
import { describePromise } from "./tree-tiers.js";
import { validateProject } from "./validate.js";

export interface GateProblem {
  /** A validation rule, a tier's code, `unproven`, `drift`, `frozen` or `weakened`. */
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
  /** Bindings whose promise is gone, which do not either. */
  warnings: GateProblem[];
  /** With a base: the promise diff, and the seals that are part of the change. */
  changes?: PromiseChange[];
  seals?: NewSeal[];
  /** How many specs and artifacts were looked at, how many of them are artifacts, and their promises. */
  checked: number;
  artifacts: number;
  proofs: ProofTotals;
}

export interface GateOptions {
  strict?: boolean;
  base?: string;
  keepPromises?: boolean;
}

export const WEAKENED = "weakened";

export async function runGate(project: Project, { strict, base, keepPromises }: GateOptions): Promise<Gate> {
  const changed =
    base === undefined ? undefined : new Set((await changedPaths(project, base)).map((each) => each.path));
  const touched = changed && (await touchedSubjects(project, changed));
  const status = await projectStatus(project);
  const specs = status.specs.filter(({ path }) => touched?.has(path) ?? true);
  const packs = status.packs.filter(({ name }) => touched?.has(name) ?? true);

  const modules = new Set(specs.map(({ path }) => moduleOf(project, path)));
  const matters = ({ path, artifact, downstream = [] }: Pick<Entry, "path" | "artifact" | "downstream">): boolean =>
    !changed ||
    changed.has(path) ||
    modules.has(moduleOf(project, path)) ||
    [artifact ?? "", ...downstream].some((name) => touched?.has(name));
  // A misaligned ancestor blocks a change below it.
  const above = new Set(
    specs.flatMap(({ path }) => (changed ? ancestorsOfSpec(project, path) : [])).map((spec) => spec.path),
  );
  const entries = status.entries.filter(
    (each) => matters(each) || (each.kind === "misaligned" && above.has(each.path)),
  );
  const findings = (await validateProject(project)).filter(
    (finding) => matters(finding) || changed?.has(`${finding.path}.lock`) || finding.path.startsWith(".aide/config"),
  );
  const found = (wanted: (finding: Finding) => boolean): GateProblem[] =>
    findings.filter(wanted).map(({ severity: _severity, ...problem }) => problem);
  const errors = found(({ severity }) => severity === "error");
  const changes = base === undefined ? undefined : (await promiseDiff(project, base)).changes;

  const problems = [
    ...(keepPromises ? weakeningIn(changes) : []),
    ...errors,
    ...entries.filter(isBlocking).map(toProblem),
  ];
  if (base !== undefined) {
    const known = new Set(errors.map(({ rule, path, line }) => `${rule} ${path}:${line}`));
    const crossed = await formerBoundaryProblems(project, base, changes ?? []);
    for (const problem of [...crossed, ...(await frozenProblems(project, base, changed ?? []))])
      if (!known.has(`${problem.rule} ${problem.path}:${problem.line}`)) problems.push(problem);
  }
  if (strict) {
    const pathOf = (name: string): string => status.entries.find((each) => each.artifact === name)?.path ?? ".ae_hub";
    const unproven = [
      ...specs.flatMap(({ path, assessment }) =>
        unprovenIn(assessment, path, (at) => loadTreeFile(project, path).outcomes[at]?.line),
      ),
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
    warnings: found(({ rule, severity }) => rule === orphanedBinding.id && severity !== "error"),
    changes,
    seals: base === undefined ? undefined : await newSeals(project, base),
    checked: specs.length + packs.length,
    artifacts: packs.length,
    proofs: proofTotals({ specs, packs }),
  };
}

export function weakeningIn(changes: readonly PromiseChange[] = []): GateProblem[] {
  const fix = "Undo it, or have a person approve it. On a pull request, the label `promises-changed` does that.";
  return changes
    .filter(({ weakens }) => weakens)
    .map((each) => ({
      rule: WEAKENED,
      path: each.path,
      line: each.line,
      message: `${ownerOf(each)}: ${each.change}. ${each.message}`,
      fix,
    }));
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
