import type { DriftState } from "../../schemas/lock.js";
import type { Alignment, FileType } from "../../schemas/spec.js";
import { specsGoverning } from "../anchor/promises/governing-specs.js";
import { specSubject } from "../anchor/promises/subject.js";
import { assess, tally } from "../anchor/proof/assess.js";
import type { Project } from "../disk/project.js";
import { loadTreeFile } from "../tree/files.js";
import { classify } from "../tree/formats/index.js";
import { ancestorsOf, moduleFiles, moduleOf, specPathOf } from "../tree/modules.js";
import { checkTree } from "../tree/rules/check.js";
import { settleFindings } from "../tree/rules/finding.js";
import { type Stage, stageOf } from "../tree/stage.js";
import type { Progress, TreeFile } from "../tree/tree-file.js";

const MAX_WARNINGS = 20;
/** What makes the map itself misleading. The rest is left to validation. */
const STRUCTURAL = [
  "parse-error",
  "naming-conflict",
  "orphaned-spec",
  "orphaned-research",
  "plan-without-spec",
  "missing-spec",
];

export interface FileSummary {
  path: string;
  type: FileType;
  /** Given for another tool's files. */
  format?: string;
  summary: string;
  alignment?: Alignment;
  progress?: Progress;
  proofs?: { proven: number; total: number };
  drift?: DriftState;
}

export interface ModuleView {
  module: string;
  spec?: string;
  ancestors: { path: string; description: string; alignment: Alignment }[];
  stage: Stage;
  files: FileSummary[];
  warnings: string[];
}

/** A folder with all below it, or the one module of a file. Nothing else of the project is read. */
export async function describeModule(project: Project, path: string): Promise<ModuleView> {
  const module = moduleOf(project, path);
  const below = project.isFolder(path) ? await project.walk(module) : project.list(module).files;
  const paths = [...new Set([...moduleFiles(project, module), ...below])];

  const files: FileSummary[] = [];
  for (const file of paths.filter((each) => classify(project, each))) {
    files.push(await summarize(project, loadTreeFile(project, file)));
    await project.tick("Reading specs", files.length);
  }

  // Another tool's spec stands apart from the code that it governs, and binds it as an ancestor does.
  const above = ancestorsOf(project, module);
  const distant = (await specsGoverning(project, path)).filter(
    (spec) => spec.format !== "aide" && !paths.includes(spec.path) && !above.some((each) => each.path === spec.path),
  );
  const ancestors = [...above, ...distant];
  const findings = settleFindings(project, await checkTree(project, paths, (rule) => STRUCTURAL.includes(rule.id)));
  const warnings = findings
    .slice(0, MAX_WARNINGS)
    .map(({ rule, path, line, message }) => `${rule}: ${path}:${line}: ${message}`);
  if (findings.length > MAX_WARNINGS)
    warnings.push(`${findings.length - MAX_WARNINGS} more; aide_validate lists them.`);
  for (const { path, frontmatter } of ancestors) {
    if (frontmatter.fault)
      warnings.push(`parse-error: ${path}:${frontmatter.fault.line}: ${frontmatter.fault.message}`);
  }
  return {
    module,
    spec: specPathOf(project, module),
    ancestors: ancestors.map(({ path, summary, alignment = "unreviewed" }) => ({
      path,
      description: summary,
      alignment,
    })),
    stage: stageOf(project, module),
    files,
    warnings,
  };
}

async function summarize(project: Project, file: TreeFile): Promise<FileSummary> {
  const { path, type, format, summary, progress, alignment } = file;
  const described: FileSummary = { path, type, format: format === "aide" ? undefined : format, summary, progress };
  if (alignment !== "unreviewed") described.alignment = alignment;
  if (type !== "intent") return described;
  const { promises, drift } = await assess(project, specSubject(project, file));
  return { ...described, proofs: tally(promises), drift: drift.state };
}
