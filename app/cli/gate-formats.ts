import { packageVersion } from "../../src/project/installation.js";
import { count } from "../../src/project/text.js";
import type { Gate, GateProblem } from "../../src/status/gate.js";
import { succeeded } from "../../tools/envelope.js";
import { paint } from "./terminal.js";

const UNSETTLED = "A stale or unrun promise may be broken. Run `intentree verify` to know.";

/** Each turns the gate's result into what one kind of reader takes. */
export const gateFormats: Record<string, (gate: Gate) => string> = {
  text(gate) {
    const { ok, problems, accepted, proofs } = gate;
    const lines = (mark: string, { path, line, rule, message, fix }: GateProblem): string =>
      `${mark} ${paint.bold(`${path}:${line}`)} ${paint.dim(rule)}\n  ${message}\n  ${paint.cyan(`→ ${fix}`)}`;
    return [
      ...problems.map((problem) => lines(paint.red("✗"), problem)),
      ...accepted.map((problem) => lines(paint.yellow("~"), problem)),
      (ok ? paint.green : paint.red)(verdict(gate)),
      ...(ok && (proofs.stale || proofs.unrun) ? [paint.yellow(UNSETTLED)] : []),
    ].join("\n");
  },

  json: (gate) => JSON.stringify(succeeded(gate)),

  github(gate) {
    const data = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
    const property = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);
    const annotation = (level: string, { path, line, rule, message, fix }: GateProblem): string =>
      `::${level} file=${property(path)},line=${line},title=${property(`intentree ${rule}`)}::${data(`${message} ${fix}`)}`;
    const { problems, accepted } = gate;
    return [
      ...problems.map((each) => annotation("error", each)),
      ...accepted.map((each) => annotation("notice", each)),
      verdict(gate),
    ].join("\n");
  },

  sarif({ problems, accepted }) {
    const result = (level: string, { path, line, rule, message, fix }: GateProblem): object => ({
      ruleId: rule,
      level,
      message: { text: `${message} ${fix}` },
      locations: [
        {
          physicalLocation: {
            artifactLocation: { uri: path.split("/").map(encodeURIComponent).join("/") },
            region: { startLine: line },
          },
        },
      ],
    });
    const rules = [...new Set([...problems, ...accepted].map((each) => each.rule))].sort().map((id) => ({ id }));
    const results = [...problems.map((each) => result("error", each)), ...accepted.map((each) => result("note", each))];
    const run = { tool: { driver: { name: "intentree", version: packageVersion(), rules } }, results };
    return JSON.stringify(
      { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] },
      null,
      2,
    );
  },

  markdown(gate) {
    const row = (state: string, { path, line, rule, message, fix }: GateProblem): string =>
      `| ${[state, `${path}:${line}`, rule, message, fix].map(markdownText).join(" | ")} |`;
    const rows = [
      ...gate.problems.map((each) => row("fails", each)),
      ...gate.accepted.map((each) => row("accepted", each)),
    ];
    const table = rows.length > 0 ? ["", "| | Where | Rule | What | Next |", "|---|---|---|---|---|", ...rows] : [];
    return ["## intentree check", "", verdict(gate), ...table].join("\n");
  },
};

function verdict({ ok, problems, proofs, checked, artifacts }: Gate): string {
  const { proven, total, ...rest } = proofs;
  const others = Object.entries(rest)
    .map(([proof, amount]) => `, ${amount} ${proof}`)
    .sort();
  const outcome = ok ? "Passed" : `Failed with ${count(problems.length, "problem")}`;
  const where = count(checked - artifacts, "spec") + (artifacts > 0 ? ` and ${count(artifacts, "artifact")}` : "");
  return `${outcome}: ${proven} of ${count(total, "promise")} proven${others.join("")}, in ${where}.`;
}

function markdownText(text: string): string {
  const entities: Record<string, string> = { "<": "&lt;", ">": "&gt;", "&": "&amp;" };
  return text.replace(/\s+/g, " ").replace(/[<>&\\`*_[\]|~@$]/g, (mark) => entities[mark] ?? `\\${mark}`);
}
