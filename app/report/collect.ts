// Turns a project's status into the page's data.
import { basename } from "node:path";
import { promiseDiff } from "../../src/anchor/diff/diff.js";
import type { Project } from "../../src/disk/project.js";
import { type PackMatrix, packMatrices } from "../../src/hub/overview.js";
import { projectStatus, type Status } from "../../src/status/status.js";
import { shortHash } from "../../src/text/hash.js";
import { compareText, nameOf, relativeTo } from "../../src/text/paths.js";
import { loadTreeFile } from "../../src/tree/files.js";
import { constitutedFolder } from "../../src/tree/formats/constitution.js";
import { ancestorsOfSpec, isModuleSpec, moduleOf, specOf, workFileOf } from "../../src/tree/modules.js";
import { stageOf } from "../../src/tree/stage.js";
import { withCommands } from "../tool-names.js";
import type { Pack, Report, Subject } from "./model.js";

export async function collectReport(project: Project, base?: string): Promise<Report> {
  const diff = base === undefined ? undefined : await promiseDiff(project, base);
  const status = await projectStatus(project);
  const name = projectName(project);
  const specs = new Set(status.specs.map(({ path }) => path));
  const artifacts = status.packs.map(artifactSubject);
  const byName = new Map(artifacts.map((artifact) => [artifact.label, artifact]));
  return {
    name,
    description: specOf(project, ".")?.summary ?? "",
    tree: specTree(project, status.specs, name),
    artifacts,
    diff,
    packs: (await packMatrices(project)).map((matrix) => withProofs(matrix, byName)),
    entries: status.entries.map((entry) => ({
      tier: entry.tier,
      message: entry.message,
      fix: withCommands(entry.fix),
      place: entry.line ? `${entry.path}:${entry.line}` : entry.path,
      anchor: specs.has(entry.path) ? anchorOf("spec", entry.path) : byName.get(entry.artifact ?? "")?.anchor,
      accepted: entry.accepted_drift === true,
    })),
  };
}

/** A manifest's name is the same in every clone, which the folder's is not. */
function projectName(project: Project): string {
  try {
    const { name } = JSON.parse(project.readText("package.json"));
    if (typeof name === "string" && name.trim()) return name;
  } catch {
    // The project has no manifest that names it.
  }
  return basename(project.root);
}

function anchorOf(kind: string, name: string): string {
  return `${kind}-${shortHash(name)}`;
}

function specTree(project: Project, specs: Status["specs"], rootLabel: string): Subject[] {
  const subjects = new Map(specs.map((spec) => [spec.path, specSubject(project, spec)]));
  const roots: Subject[] = [];
  for (const [path, subject] of subjects) {
    const above = ancestorsOfSpec(project, path).findLast((spec) => subjects.has(spec.path))?.path;
    const base = above === undefined ? "." : (constitutedFolder(project, above) ?? moduleOf(project, above));
    const module = moduleOf(project, path);
    const constituted = constitutedFolder(project, path);
    if (constituted) subject.label = constituted === "." ? "constitution" : `${constituted} constitution`;
    else if (!isModuleSpec(project, path)) subject.label = module === base ? nameOf(path) : relativeTo(base, path);
    else subject.label = module === "." ? rootLabel : relativeTo(base, module);
    (subjects.get(above ?? "")?.children ?? roots).push(subject);
  }
  const byLabel = (a: Subject, b: Subject): number => compareText(a.label, b.label);
  for (const { children } of subjects.values()) children.sort(byLabel);
  return roots.sort(byLabel);
}

function specSubject(project: Project, { path, assessment }: Status["specs"][number]): Subject {
  const file = loadTreeFile(project, path);
  const { fields, fault } = file.frontmatter;
  const facts: Subject["facts"] = [["Spec", file.path]];
  if (isModuleSpec(project, file.path) && !constitutedFolder(project, file.path)) {
    const module = moduleOf(project, file.path);
    facts.push(["Stage", stageOf(project, module)]);
    for (const [title, type] of [
      ["Plan", "plan"],
      ["Todo", "todo"],
    ] as const) {
      const progress = workFileOf(project, module, type)?.progress;
      if (progress?.total) facts.push([title, `${progress.done} of ${progress.total} done`]);
    }
  }
  return {
    anchor: anchorOf("spec", file.path),
    label: file.path,
    summary: file.summary,
    intent: typeof fields.intent === "string" && fields.intent.trim() !== file.summary ? fields.intent : undefined,
    tags: [
      file.format !== "aide" && file.format,
      file.alignment === "misaligned" && "misaligned",
      fields.frozen === true && "frozen",
    ].filter((tag) => tag !== false),
    facts,
    fault: fault && `${file.path}:${fault.line}: ${fault.message}`,
    drift: assessment.drift,
    promises: assessment.promises,
    children: [],
  };
}

function artifactSubject({ name, assessment: { drift, promises } }: Status["packs"][number]): Subject {
  return {
    anchor: anchorOf("artifact", name),
    label: name,
    summary: "",
    tags: [],
    facts: [],
    drift,
    promises,
    children: [],
  };
}

function withProofs(matrix: PackMatrix, subjects: Map<string, Subject>): Pack {
  const artifacts = matrix.artifacts.map(({ name, version, cells }) => {
    const subject = subjects.get(name);
    const proofs = new Map(subject?.promises.map(({ id, proof }) => [id, proof]));
    const proven = Object.entries(cells).map(([id, cell]) => [id, { ...cell, proof: proofs.get(id) }] as const);
    return { name, version, anchor: subject?.anchor, cells: new Map(proven) };
  });
  return { ...matrix, artifacts };
}
