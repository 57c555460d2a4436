import type { Proof } from "../../schemas/lock.js";
import { type Assessment, assess } from "../anchor/assess.js";
import { specsGoverning } from "../anchor/binding-specs.js";
import { featureProofs } from "../anchor/feature-proofs.js";
import { packSubjects, type Subject, specSubject, unreadablePart } from "../anchor/subject.js";
import { hasHub, requireHub } from "../hub/layout.js";
import { hubEntries } from "../hub/tiers.js";
import { isWithin } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { reuseUntilChanged } from "../project/reuse.js";
import { loadTreeFile } from "../tree/files.js";
import { classify } from "../tree/formats/index.js";
import { ancestorsOf, moduleFiles, moduleOf, specsBinding } from "../tree/modules.js";
import { checkTree } from "../tree/rules/check.js";
import type { TreeFile } from "../tree/tree-file.js";
import { type Entry, entry } from "./entry.js";
import { strengthEntries } from "./strengths.js";
import { alignmentEntries, driftEntries, orphanEntries, specEntries, workEntries } from "./tree-tiers.js";

export interface Status {
  /** By tier, and within tier 2 the most depended-on first. */
  entries: Entry[];
  specs: { file: TreeFile; assessment: Assessment }[];
  packs: { name: string; assessment: Assessment }[];
  /** What could not be read, and so is not counted. */
  unreadable: string[];
}

interface Scope {
  path?: string;
  pack?: string;
}

/** The status of the whole project, of what bears on one path, or of one artifact. It is shared: never alter it. */
export function projectStatus(project: Project, only: Scope = {}): Promise<Status> {
  const whole = only.pack === undefined && (only.path ?? ".") === ".";
  return whole ? reuseUntilChanged(project, "status", () => statusOf(project, {})) : statusOf(project, only);
}

async function statusOf(project: Project, only: Scope): Promise<Status> {
  const tree = only.pack === undefined ? await treeStatus(project, only.path ?? ".") : { entries: [], specs: [] };
  const hub = await hubStatus(project, only);
  const entries = [...tree.entries, ...hub.entries];
  entries.sort((a, b) => a.tier - b.tier || (b.downstream_count ?? 0) - (a.downstream_count ?? 0));
  const unreadable = [
    ...tree.specs.flatMap(({ file }) => unreadablePart(project, specSubject(project, file)) ?? []),
    ...hub.subjects.flatMap((subject) => unreadablePart(project, subject) ?? []),
  ];
  return { entries, specs: tree.specs, packs: hub.packs, unreadable };
}

async function treeStatus(project: Project, path: string): Promise<Pick<Status, "entries" | "specs">> {
  const module = moduleOf(project, path);
  const paths = project.isFolder(path) ? await project.walk(module) : [path];
  const treePaths = new Set([...moduleFiles(project, module), ...paths.filter((each) => classify(project, each))]);
  if (path !== ".") {
    // The nearest spec above the path governs it, as do those that reach it from afar.
    const beside = specsBinding(project, path);
    for (const spec of (await specsGoverning(project, path)).slice(Math.max(beside.length - 1, 0)))
      treePaths.add(spec.path);
  }

  const entries: Entry[] = [];
  const specs: Status["specs"] = [];
  for (const ancestor of ancestorsOf(project, module)) {
    if (!treePaths.has(ancestor.path)) entries.push(...(await alignmentEntries(project, ancestor)));
  }
  for (const treePath of treePaths) {
    const file = loadTreeFile(project, treePath);
    if (file.type === "intent") {
      const subject = specSubject(project, file);
      const assessment = await assess(project, subject);
      for (const each of [...orphanEntries(project, subject), ...strengthEntries(subject, assessment.promises)])
        entries.push(each);
      specs.push({ file, assessment });
      for (const each of [...specEntries(project, file, assessment), ...(await alignmentEntries(project, file))])
        entries.push(each);
    } else {
      entries.push(...workEntries(project, file));
    }
    await project.tick("Assessing specs", specs.length, treePaths.size);
  }
  for (const { path, message, fix } of await checkTree(project, paths, (rule) => rule.id === "missing-spec")) {
    entries.push(entry(4, { kind: "no-spec", path, message, fix }));
  }
  return { entries, specs };
}

async function hubStatus(
  project: Project,
  { path = ".", pack }: Scope,
): Promise<Pick<Status, "entries" | "packs"> & { subjects: Subject[] }> {
  if (pack !== undefined) requireHub(project);
  if (!hasHub(project)) return { entries: [], packs: [], subjects: [] };
  const all: Entry[] = await hubEntries(project, await featureProofs(project), pack);
  const subjects = (await packSubjects(project)).filter(({ name, folder, lockPath }) => {
    const onPath =
      isWithin(lockPath, path) || (folder !== undefined && (isWithin(folder, path) || isWithin(path, folder)));
    return onPath && (pack === undefined || name === pack);
  });
  const names = new Set(subjects.map((subject) => subject.name));
  const entries = all.filter((each) => isWithin(each.path, path) || names.has(each.artifact ?? ""));
  const packs: Status["packs"] = [];
  for (const subject of subjects) {
    const assessment = await assess(project, subject);
    packs.push({ name: subject.name, assessment });
    for (const each of orphanEntries(project, subject)) entries.push({ ...each, artifact: subject.name });
    entries.push(...strengthEntries(subject, assessment.promises));
    entries.push(...driftEntries(assessment.drift, { path: subject.lockPath, artifact: subject.name }));
  }
  return { entries, packs, subjects };
}

/** How many of all promises are in each state of proof. */
export type ProofTotals = { proven: number; total: number } & Partial<Record<Proof, number>>;

export function proofTotals({ specs, packs }: Pick<Status, "specs" | "packs">): ProofTotals {
  const totals: ProofTotals = { proven: 0, total: 0 };
  for (const { assessment } of [...specs, ...packs]) {
    totals.total += assessment.promises.length;
    for (const { proof } of assessment.promises) totals[proof] = (totals[proof] ?? 0) + 1;
  }
  return totals;
}
