// The call counts in docs/work.md hold only while the sequences in bench/ are what the bundle asks for.
import { expect, it } from "vitest";
import { play } from "../../bench/work-loop/play.js";
import { scenarios } from "../../bench/work-loop/scenarios.js";
import { oneLineFix } from "../../bench/work-loop/small-changes.js";
import { readBundle } from "../../src/install/bundle.js";

const bundle = readBundle();

/** The calls that a role's text asks for only in a case that no sequence meets. */
const ONLY_WHEN = {
  orchestrator: { "aide_work note": "the conversation ends early", "aide_work request": "a directive is open" },
  "spec-writer": {},
  strategist: { aide_discover: "the notes leave a question open" },
  architect: {},
  implementor: {
    aide_validate: "boundaries apply",
    aide_info: "intentree is not on PATH",
    "aide_anchor record": "no test command is configured",
    "aide_work request": "it notices something elsewhere",
  },
  qa: { aide_info: "intentree is not on PATH", "aide_work mark": "the spec contradicts an ancestor" },
};

function askedOf(role) {
  const { text } = [...bundle.commands, ...bundle.agents].find(
    ({ name }) => name === (role === "orchestrator" ? "aide" : `aide-${role}`),
  );
  const tools = [...text.matchAll(/`(aide_\w+)\((?:[^`]*operation: "(\w+)")?/g)].map(([, tool, operation]) =>
    `${tool} ${operation ?? ""}`.trim(),
  );
  return [...tools, ...[...text.matchAll(/`intentree (\w+)/g)].map(([, command]) => command)];
}

function callsIn(move) {
  if (move.endsGreen) return ["check", "aide_anchor seal"];
  if (move.command) return move.command.split(" ")[0];
  return move.tool ? `${move.tool} ${move.input.operation ?? ""}`.trim() : [];
}

it.each(Object.keys(ONLY_WHEN))("the sequences make every call that the %s's text asks for, and no other", (role) => {
  const moves = scenarios.flatMap(({ turns }) => turns.flatMap(([who, own]) => (who === role ? own : [])));
  // It is the answer of bind that asks for an unbind.
  const made = moves.flatMap(callsIn).filter((call) => call !== "aide_anchor unbind");
  expect(new Set(askedOf(role))).toEqual(new Set([...made, ...Object.keys(ONLY_WHEN[role])]));
});

it.each(scenarios.filter(({ limit }) => limit.calls))("$name stays within its limit of calls", ({ turns, limit }) => {
  expect(turns.flatMap(([, moves]) => moves.flatMap(callsIn)).length).toBeLessThanOrEqual(limit.calls);
});

it("a one-line fix under a sealed spec ends with the strict gate passing", { timeout: 60_000 }, async () => {
  const answers = await play(oneLineFix, true);
  expect(answers.map(({ asked }) => asked.split(" {")[0])).toEqual([
    "aide_read",
    "intentree verify --stale",
    "intentree check --strict",
    "aide_anchor",
  ]);
});
