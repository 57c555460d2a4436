import type { Config, Severity } from "../../../schemas/config.js";
import type { Project } from "../../disk/project.js";
import { loadConfig } from "../../project/config.js";
import { compareText } from "../../text/paths.js";
import { excerpt } from "../../text/phrases.js";

export interface Finding {
  rule: string;
  severity: Severity;
  path: string;
  line: number;
  message: string;
  fix: string;
}

const ORDER: Severity[] = ["error", "warning", "info"];

/** The severity that the config gives a rule, or nothing if it turns the rule off. */
export function configuredSeverity(project: Project, rule: string, usual: Severity): Severity | undefined {
  return severityNamed(loadConfig(project).config.rules[rule] ?? usual);
}

export function severityNamed(setting: Config["rules"][string]): Severity | undefined {
  if (setting === "off" || setting === false) return undefined;
  return setting === "warn" ? "warning" : setting;
}

/** Findings as the config wants them, the gravest first. */
export function settleFindings(project: Project, findings: Finding[]): Finding[] {
  return findings
    .flatMap((finding) => {
      const severity = configuredSeverity(project, finding.rule, finding.severity);
      return severity ? [{ ...finding, severity, message: excerpt(finding.message, 600) }] : [];
    })
    .sort(
      (a, b) => ORDER.indexOf(a.severity) - ORDER.indexOf(b.severity) || compareText(a.path, b.path) || a.line - b.line,
    );
}
