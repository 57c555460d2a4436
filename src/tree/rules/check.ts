import type { Project } from "../../disk/project.js";
import { loadTreeFile } from "../files.js";
import { classify } from "../formats/index.js";
import { configuredSeverity, type Finding } from "./finding.js";
import { treeRules } from "./index.js";
import type { Problem, Rule } from "./rule.js";

/** Runs the rules that are on, or those of them that `wanted` picks, over some of the project's files. */
export async function checkTree(
  project: Project,
  paths: readonly string[],
  wanted: (rule: Rule) => boolean = () => true,
): Promise<Finding[]> {
  const rules = treeRules.filter((rule) => wanted(rule) && configuredSeverity(project, rule.id, rule.severity));
  const findings: Finding[] = [];
  const report = ({ id, severity }: Rule, path: string, { line, message, fix }: Problem): void => {
    findings.push({ rule: id, severity, path, line, message, fix });
  };

  const fileRules = rules.filter((rule) => rule.check);
  const treePaths = fileRules.length > 0 ? paths.filter((path) => classify(project, path)) : [];
  for (const [at, path] of treePaths.entries()) {
    const file = loadTreeFile(project, path);
    for (const rule of fileRules) {
      if (file.format !== "aide" && !rule.anyFormat) continue;
      for (const problem of rule.check?.(file, project) ?? []) report(rule, path, problem);
    }
    await project.tick("Checking specs", at, treePaths.length);
  }
  for (const rule of rules) {
    for (const problem of (await rule.checkFiles?.(paths, project)) ?? []) report(rule, problem.path, problem);
  }
  return findings;
}
