// What some changes leave to be settled before they can be called done.

import { packSubjects, specSubject } from "../anchor/promises/subject.js";
import type { AssessedPromise } from "../anchor/proof/assess.js";
import type { Project } from "../disk/project.js";
import { loadTreeFile } from "../tree/files.js";
import { type Entry, REMEDIES } from "../tree/status-entry.js";
import type { OwnChanges } from "./own-changes.js";
import { projectStatus } from "./status.js";
import { touchedSubjects } from "./touched.js";
import { describePromise } from "./tree-tiers.js";

export interface LooseEnd {
  /** A run would settle what is `unrun`. What is `unproven` needs more, as when its test is skipped. */
  kind: "weakened" | "broken" | "unrun" | "unproven";
  /** The same for as long as the matter is, whatever else is edited. */
  key: string;
  /** A file, or an artifact's name. */
  path: string;
  message: string;
}

/** Where the changes are not known, that is all that is broken. */
export async function looseEnds(project: Project, changes?: OwnChanges): Promise<LooseEnd[]> {
  if (changes?.paths.size === 0) return [];
  const { entries, specs, packs } = await projectStatus(project);
  const subjects = [...specs.map(({ path, assessment }) => ({ name: path, assessment })), ...packs];
  const promises = subjects.flatMap(({ name, assessment }) =>
    assessment.promises.flatMap((promise) => endOf(name, promise) ?? []),
  );
  // Failing and missing promises are tier 1 too, and are listed already.
  const violations = entries.filter(
    ({ tier, accepted_drift, proof }) => tier === 1 && !accepted_drift && proof !== "failing" && proof !== "missing",
  );
  if (!changes) return [...promises.filter(({ kind }) => kind === "broken"), ...violations.map(violationEnd)];

  // Tracing the changes is the costly part, so it is done only for what is not proven.
  const open = new Set([...promises.map(({ path }) => path), ...violations.map(({ artifact }) => artifact)]);
  const among = [
    ...specs.flatMap(({ path }) => (open.has(path) ? specSubject(project, loadTreeFile(project, path)) : [])),
    ...(packs.some(({ name }) => open.has(name)) ? await packSubjects(project) : []),
  ];
  const touched = among.length > 0 ? await touchedSubjects(project, changes.paths, among) : new Set();
  return [
    ...changes.weakened.map((each): LooseEnd => ({ kind: "weakened", ...each })),
    ...promises.filter(({ path }) => touched.has(path)),
    ...violations.filter(({ path, artifact }) => changes.paths.has(path) || touched.has(artifact)).map(violationEnd),
  ];
}

function violationEnd({ path, message, fix }: Entry): LooseEnd {
  return { kind: "broken", key: `${path} ${message}`, path, message: `${message} ${fix}` };
}

function endOf(path: string, promise: AssessedPromise): LooseEnd | undefined {
  const { id, proof, accepted } = promise;
  if (proof === "proven" || proof === "unbound" || accepted !== undefined) return undefined;
  const kind = kindOf(promise);
  const remedy = proof === "missing" || proof === "reworded" ? ` ${REMEDIES[proof]}` : "";
  return { kind, key: `${path} ${id} ${kind}`, path, message: describePromise(promise) + remedy };
}

function kindOf({ proof, failedLast, basis }: AssessedPromise): LooseEnd["kind"] {
  // An edit after a failure makes the proof stale, and is no sign that it is mended.
  if (proof === "failing" || proof === "missing" || failedLast) return "broken";
  // A promise has a basis once it has a result, and a skip is one.
  return proof === "stale" || (proof === "unrun" && !basis) ? "unrun" : "unproven";
}
