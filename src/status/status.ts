import type { Proof } from "../../schemas/lock.js";
import { specsGoverning } from "../anchor/promises/governing-specs.js";
import { packSubjects, specSubject, unreadablePart } from "../anchor/promises/subject.js";
import { type Assessment, assess } from "../anchor/proof/assess.js";
import { featureProofs } from "../anchor/proof/feature-proofs.js";
import { incrementally, remembered } from "../disk/cache/remembered.js";
import type { Project } from "../disk/project.js";
import { hasHub, requireHub } from "../hub/layout.js";
import { hubEntries } from "../hub/tiers.js";
import { isWithin } from "../text/paths.js";
import { loadTreeFile } from "../tree/files.js";
import { classify } from "../tree/formats/index.js";
import { ancestorsOf, moduleFiles, moduleOf, specsBinding } from "../tree/modules.js";
import { checkTree } from "../tree/rules/check.js";
import { type Entry, entry } from "../tree/status-entry.js";
import { strengthEntries } from "./strengths.js";
import { alignmentEntries, orphanEntries, sealEntries, specEntries, workEntries } from "./tree-tiers.js";

export interface Status {
  /** By tier, and within tier 2 the most depended-on first. */
  entries: Entry[];
  specs: { path: string; assessment: Assessment }[];
  packs: { name: string; assessment: Assessment }[];
  /** What could not be read, and so is not counted. */
  unreadable: string[];
}

/** The graph of inputs for this many specs takes some tens of megabytes. */
const SHED_EVERY = 2000;

interface Scope {
  path?: string;
  pack?: string;
}

/** The status of the whole project, of what bears on one path, or of one artifact. It is shared: never alter it. */
export function projectStatus(project: Project, { path = ".", pack }: Scope = {}): Promise<Status> {
  const work = (): Promise<Status> => statusOf(project, path, pack);
  return path === "." && pack === undefined ? project.once("status", () => incrementally(project, work)) : work();
}

/** Outside `incrementally`, all of it is worked out anew. */
export async function statusOf(project: Project, path: string, pack?: string): Promise<Status> {
  const tree = pack === undefined ? await treeStatus(project, path) : { entries: [], specs: [], unreadable: [] };
  const hub = await (pack === undefined ? hubStatusAt(project, path) : hubStatus(project, path, pack));
  const entries = [...tree.entries, ...hub.entries];
  entries.sort((a, b) => a.tier - b.tier || (b.downstream_count ?? 0) - (a.downstream_count ?? 0));
  return { entries, specs: tree.specs, packs: hub.packs, unreadable: [...tree.unreadable, ...hub.unreadable] };
}

async function treeStatus(project: Project, path: string): Promise<Omit<Status, "packs">> {
  const { files, above, uncovered } = await surveyOf(project, path);
  const status: Omit<Status, "packs"> = { entries: above, specs: [], unreadable: [] };
  for (const [at, file] of files.entries()) {
    const { entries, assessment, unreadable } = await fileStatus(project, file);
    for (const each of entries) status.entries.push(each);
    if (assessment) status.specs.push({ path: file, assessment });
    if (unreadable) status.unreadable.push(unreadable);
    if (at % SHED_EVERY === SHED_EVERY - 1) project.shed();
    await project.tick("Assessing specs", at, files.length);
  }
  return { ...status, entries: status.entries.concat(uncovered) };
}

interface Survey {
  /** The tree's files that bear on a path. */
  files: string[];
  /** What is wrong with the other specs above it. */
  above: Entry[];
  /** The modules in it that have no spec. */
  uncovered: Entry[];
}

const surveyOf = remembered("survey", async (project, path): Promise<Survey> => {
  const module = moduleOf(project, path);
  const paths = project.isFolder(path) ? await project.walk(module) : [path];
  const files = new Set([...moduleFiles(project, module), ...paths.filter((each) => classify(project, each))]);
  if (path !== ".") {
    // The nearest spec above the path governs it, as do those that reach it from afar.
    const beside = specsBinding(project, path);
    for (const spec of (await specsGoverning(project, path)).slice(Math.max(beside.length - 1, 0)))
      files.add(spec.path);
  }
  const above: Entry[] = [];
  for (const ancestor of ancestorsOf(project, module)) {
    if (!files.has(ancestor.path)) above.push(...(await alignmentEntries(project, ancestor)));
  }
  const missing = await checkTree(project, paths, (rule) => rule.id === "missing-spec");
  const uncovered = missing.map(({ path, message, fix }) => entry(4, { kind: "no-spec", path, message, fix }));
  return { files: [...files], above, uncovered };
});

interface FileStatus {
  entries: Entry[];
  /** Only a spec has one. */
  assessment?: Assessment;
  unreadable?: string;
}

const fileStatus = remembered("file", async (project, path): Promise<FileStatus> => {
  const file = loadTreeFile(project, path);
  if (file.type !== "intent") return { entries: workEntries(project, file) };
  const subject = specSubject(project, file);
  const assessment = await assess(project, subject);
  const entries = [
    ...orphanEntries(project, subject),
    ...strengthEntries(subject, assessment.promises),
    ...specEntries(project, file, assessment),
    ...(await alignmentEntries(project, file)),
  ];
  return { entries, assessment, unreadable: unreadablePart(project, subject) };
});

const hubStatusAt = remembered("hub", (project, path) => hubStatus(project, path));

async function hubStatus(project: Project, path: string, pack?: string): Promise<Omit<Status, "specs">> {
  if (pack !== undefined) requireHub(project);
  if (!hasHub(project)) return { entries: [], packs: [], unreadable: [] };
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
    entries.push(...sealEntries(assessment.drift, { path: subject.lockPath, artifact: subject.name }));
  }
  return { entries, packs, unreadable: subjects.flatMap((subject) => unreadablePart(project, subject) ?? []) };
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
