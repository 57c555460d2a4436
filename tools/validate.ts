import * as z from "zod";
import { allRules } from "../src/anchor/rules.js";
import { validateProject } from "../src/status/validate.js";
import { Failure } from "../src/text/failure.js";
import { call, defineTool, firstFew } from "./define.js";

const ruleIds = allRules.map((rule) => rule.id);

export const validate = defineTool({
  name: "aide_validate",
  description: "Check specs, plans and packs for faults. No arguments: counts by rule.",
  returns: `
| Call | Data |
|---|---|
| \`()\` | \`ok\` (no errors), \`total\`, \`counts{rule:n}\`, and the first \`findings\`, gravest first |
| \`(rule)\`, \`(path)\` | the same, with all \`findings[{rule,severity,path,line,message,fix}]\` |`,
  readOnly: true,
  input: z.object({
    rule: z.string().optional().describe("A key of counts"),
    path: z.string().optional().describe("A file or folder"),
  }),
  narrowedBy: ["rule", "path"],
  positionals: ["path"],
  async run({ rule, path }, project) {
    if (rule !== undefined && !ruleIds.includes(rule)) {
      throw new Failure("validation_error", `There is no rule named ${rule}.`, `The rules are ${ruleIds.join(", ")}.`);
    }
    const findings = await validateProject(project, project.existingPath(path ?? "."), rule);
    const counts: Record<string, number> = {};
    for (const finding of findings) counts[finding.rule] = (counts[finding.rule] ?? 0) + 1;
    const summary = { ok: findings.every((finding) => finding.severity !== "error"), total: findings.length, counts };
    if (rule !== undefined || path !== undefined) return { ...summary, findings };

    const first = firstFew(findings, 5000);
    const unlisted = new Set(findings.slice(first.length).map((finding) => finding.rule));
    const next = [...unlisted].slice(0, 4).map((id) => call("aide_validate", { rule: id }));
    return { ...summary, findings: first, next: next.length > 0 ? next : [call("aide_status")] };
  },
  passes: (data) => data.ok,
});
