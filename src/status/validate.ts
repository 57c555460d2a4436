import { isWithin } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { checkTree } from "../tree/rules/check.js";
import { type Finding, settleFindings } from "../tree/rules/finding.js";

/** Every finding in or below a path, for one rule or all. */
export async function validateProject(project: Project, under = ".", rule?: string): Promise<Finding[]> {
  const paths = project.isFolder(under) ? await project.walk(under) : [under];
  const findings = await checkTree(project, paths, ({ id }) => rule === undefined || id === rule);
  return settleFindings(
    project,
    findings.filter((finding) => isWithin(finding.path, under) && (rule === undefined || finding.rule === rule)),
  );
}
