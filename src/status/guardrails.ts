// What a change does against the guardrails of its base, and against its own.
import type { PromiseChange } from "../anchor/diff/change.js";
import { isOwnFile } from "../anchor/promises/own-files.js";
import type { Project } from "../disk/project.js";
import { pastOf } from "../git/past.js";
import { frozenAmong } from "../tree/frozen.js";
import { boundaryViolation, violationsIn } from "../tree/rules/boundary-violation.js";
import { configuredSeverity } from "../tree/rules/finding.js";
import type { GateProblem } from "./gate.js";

const APART = "Undo the change, or ask the person to lift it in a change of its own.";

export async function frozenProblems(
  project: Project,
  base: string,
  changed: Iterable<string>,
): Promise<GateProblem[]> {
  const frozen = await frozenAmong(
    project,
    base,
    [...changed].filter((path) => !isOwnFile(project, path)),
  );
  return [...frozen].map(([path, { spec, lifted }]) => ({
    rule: "frozen",
    path,
    line: 1,
    message: `It changed, and ${spec} ${lifted ? `froze it at ${base}` : "freezes it"}.`,
    fix: lifted ? APART : "Undo the change, or ask the person to lift `frozen`.",
  }));
}

/** Imports in changed files that a boundary forbade at the base, where the change has loosened it or its rule. */
export async function formerBoundaryProblems(
  project: Project,
  base: string,
  changes: readonly PromiseChange[],
): Promise<GateProblem[]> {
  const loosened = new Set(changes.flatMap(({ change, spec }) => (change === "loosened" ? spec : [])));
  if (loosened.size === 0) return [];
  const past = await pastOf(project, base);
  const { id, severity } = boundaryViolation;
  const isError = (side: Project): boolean => configuredSeverity(side, id, severity) === "error";
  const paths = [...past.changes.keys()].filter((path) => project.isFile(path));
  const violations = await past.read(() => (isError(past) ? violationsIn(paths, project, past) : []));
  return violations
    .filter(({ spec }) => loosened.has(spec) || !isError(project))
    .map(({ path, line, message }) => ({ rule: id, path, line, message: `At ${base}, ${message}`, fix: APART }));
}
