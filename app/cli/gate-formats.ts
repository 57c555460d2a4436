import { changeBlocks, sealLine } from "../../src/anchor/diff/markdown.js";
import { allRules } from "../../src/anchor/rules.js";
import { packageVersion } from "../../src/disk/installation.js";
import { type Gate, type GateProblem, WEAKENED, weakeningIn } from "../../src/status/gate.js";
import { joinPath } from "../../src/text/paths.js";
import { count } from "../../src/text/phrases.js";
import { describeChanges } from "../../src/tree/drift.js";
import { succeeded } from "../../tools/envelope.js";
import { paint } from "./terminal.js";
import { changeLines } from "./views/promise-diff.js";

const UNSETTLED = "A stale or unrun promise may be broken. Run `intentree verify` to know.";

const GATE_RULES: Record<string, string> = {
  invariant_violation: "A promise is broken: a bound test fails or is gone, or an invariant has no test.",
  upstream_blocker: "Something that other work rests on is misaligned or not built.",
  partial_feature: "A feature is not finished.",
  unproven: "A promise has tests, and they have not passed on the code as it is now.",
  drift: "A spec or its code has changed since they were last reviewed together.",
  frozen: "Code that a spec freezes has changed.",
  [WEAKENED]: "A promise, its tests or a guardrail asks less than it did at the base.",
};

type Level = "error" | "warning" | "note";

/** Each turns the gate's result into what one kind of reader takes. `top` is the root, from the top of its repository. */
export const gateFormats: Record<string, (gate: Gate, top: string) => string> = {
  text(gate) {
    const { ok, problems, accepted, warnings, changes = [], seals = [], proofs } = gate;
    const lines = (mark: string, { path, line, rule, message, fix }: GateProblem): string =>
      `${mark} ${paint.bold(`${path}:${line}`)} ${paint.dim(rule)}\n  ${message}\n  ${paint.cyan(`→ ${fix}`)}`;
    const stopped = problems.find(({ rule }) => rule === WEAKENED);
    return [
      ...(changes.some(({ weakens }) => weakens) ? changeLines(changes, false) : []),
      ...(stopped ? [paint.cyan(`  → ${stopped.fix}`)] : []),
      ...unlisted(problems).map((problem) => lines(paint.red("✗"), problem)),
      ...[...warnings, ...accepted].map((problem) => lines(paint.yellow("~"), problem)),
      ...seals.map(({ spec, changes }) =>
        paint.dim(`${spec} was sealed along with this change: ${describeChanges(changes)}.`),
      ),
      (ok ? paint.green : paint.red)(verdict(gate)),
      ...(ok && (proofs.stale || proofs.unrun) ? [paint.yellow(UNSETTLED)] : []),
    ].join("\n");
  },

  json: (gate) => JSON.stringify(succeeded(gate)),

  github(gate, top) {
    const data = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
    const property = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);
    const annotations = located(gate, top).map(
      ({ level, path, line, rule, message, fix }) =>
        `::${level === "note" ? "notice" : level} file=${property(path)},line=${line},title=${property(`intentree ${rule}`)}::${data(`${message} ${fix}`)}`,
    );
    return [...annotations, verdict(gate)].join("\n");
  },

  sarif(gate, top) {
    const all = located(gate, top);
    const results = all.map(({ level, path, line, rule, message, fix }) => ({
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
    }));
    const rules = [...new Set(all.map((each) => each.rule))].sort().map((id) => {
      const text = GATE_RULES[id] ?? allRules.find((rule) => rule.id === id)?.about ?? id;
      const help = all.find(({ rule }) => rule === id)?.fix;
      return {
        id,
        shortDescription: { text: text.split(/(?<=\.) /)[0] },
        fullDescription: { text },
        help: { text: help },
      };
    });
    const run = { tool: { driver: { name: "intentree", version: packageVersion(), rules } }, results };
    return JSON.stringify(
      { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] },
      null,
      2,
    );
  },

  markdown(gate) {
    const { problems, warnings, accepted, changes, seals = [] } = gate;
    const row = (state: string, { path, line, rule, message, fix }: GateProblem): string =>
      `| ${[state, `${path}:${line}`, rule, message, fix].map(markdownText).join(" | ")} |`;
    const rows = [
      ...unlisted(problems).map((each) => row("fails", each)),
      ...warnings.map((each) => row("warning", each)),
      ...accepted.map((each) => row("accepted", each)),
    ];
    const table = ["| | Where | Rule | What | Next |", "|---|---|---|---|---|", ...rows].join("\n");
    const stopped = problems.find(({ rule }) => rule === WEAKENED);
    return [
      "## intentree check",
      verdict(gate),
      ...(changes ? changeBlocks(changes) : []),
      ...(stopped ? [stopped.fix] : []),
      ...(rows.length > 0 ? [table] : []),
      ...(seals.length > 0 ? [seals.map((seal) => `- ${sealLine(seal)}`).join("\n")] : []),
    ].join("\n\n");
  },
};

/** Less those that the list of changes shows. */
function unlisted(problems: GateProblem[]): GateProblem[] {
  return problems.filter(({ rule }) => rule !== WEAKENED);
}

/** All that has a place in a file. A host wants paths from the top of the repository. */
function located({ problems, warnings, accepted, changes }: Gate, top: string): (GateProblem & { level: Level })[] {
  const allowed = problems.some(({ rule }) => rule === WEAKENED) ? [] : weakeningIn(changes);
  const levels: [Level, GateProblem[]][] = [
    ["error", problems],
    ["warning", [...allowed.map((each) => ({ ...each, fix: "A person should see this." })), ...warnings]],
    ["note", accepted],
  ];
  return levels.flatMap(([level, all]) => all.map((each) => ({ ...each, level, path: joinPath(top, each.path) })));
}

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
