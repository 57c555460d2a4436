import { describe, expect, it } from "vitest";
import { treeRules } from "../../src/tree/rules/index.js";
import { spec } from "../support/folders.js";
import { cli } from "../support/product.js";
import { CODE, projectServer } from "./projects.js";

const open = await projectServer();

const sound = { ".aide/intent.aide": spec(), "cart/.aide": spec({ scope: "cart" }), "cart/sum.ts": CODE };
const cart = (options) => ({ "cart/.aide": spec({ scope: "cart", ...options }) });
const cartWithout = (text) => ({ "cart/.aide": sound["cart/.aide"].replace(text, "") });
const plan = (text, module = "cart") => ({ [`${module}/plan.aide`]: text });
const todo = (trace) => ({ "cart/todo.aide": `- [ ] Wrong.\n      Traces to: ${trace}\n` });
const tax = { "tax/.aide": spec({ scope: "tax" }), "tax/rate.ts": CODE };
const needing = (module, box = " ") => `## Prerequisites\n\n- \`${module}\`\n\n## Plan\n\n### 1. A\n\n- [${box}] a\n`;
const entry = (helpers, path = "pay") => ({
  [`${path}/index.ts`]: helpers.map((name) => `export * from "./${name}.js";\n`).join(""),
  ...Object.fromEntries(helpers.map((name) => [`${path}/${name}.ts`, CODE])),
});
const quoting = (text) => cart({ body: `<!-- {- import="sum.ts" -} -->\n${text}<!-- {--} -->\n` });

/** A rule, what is wrong, the files that change a sound project, and the one place that is reported. */
const FAULTS = [
  ["parse-error", "an unclosed quote", cart({ more: 'note: "open' }), "cart/.aide:10"],
  ["parse-error", "no closing fence", { "cart/.aide": "---\nscope: cart\n" }, "cart/.aide:1"],
  ["parse-error", "a list for frontmatter", { "cart/.aide": "---\n- a\n---\n" }, "cart/.aide:2"],
  ["parse-error", "a lock in conflict", { "cart/.aide.lock": "\n<<<<<<< ours\n" }, "cart/.aide.lock:2"],
  ["naming-conflict", "two specs", { "cart/intent.aide": spec({ scope: "cart" }) }, "cart/intent.aide:1"],
  ["broken-link", "a plan's link", plan("- [ ] See [it](gone.md)\n"), "cart/plan.aide:1"],
  ["broken-link", "a source", cart({ more: "sources: [docs/prd.md]" }), "cart/.aide:10"],
  ["missing-field", "no scope", cartWithout(/scope.*\n/), "cart/.aide:1"],
  ["missing-field", "no intent", cartWithout(/ Shoppers.*/), "cart/.aide:4"],
  ["missing-field", "no desired outcome", cart({ desired: [] }), "cart/.aide:5"],
  ["missing-field", "no undesired list", cartWithout(/ {2}undesired:\n.*\n/), "cart/.aide:5"],
  ["invalid-alignment", "an unknown value", cart({ more: "alignment: fine" }), "cart/.aide:10"],
  ["invalid-alignment", "both keys", cart({ more: "alignment: aligned\nstatus: aligned" }), "cart/.aide:11"],
  ["dangling-trace", "a todo's trace", todo("`outcomes.desired[1]`"), "cart/todo.aide:2"],
  ["dangling-trace", "a step", plan("### 1. A\nProves: desired[0], desired[7]\n- [ ] a\n"), "cart/plan.aide:1"],
  ["malformed-plan", "a step with no box", plan("### 1. A\n- [ ] a\n### 2. B\nDo it.\n"), "cart/plan.aide:3"],
  ["malformed-plan", "a cycle", plan("### 1. A\nAfter: 2\n- [ ] a\n### 2. B\nAfter: 1\n- [ ] b\n"), "cart/plan.aide:1"],
  [
    "boundary-violation",
    "a denied package",
    { ...cart({ more: "boundaries:\n  - deny: fs" }), "cart/sum.ts": '\nimport "node:fs";\n' },
    "cart/sum.ts:2",
  ],
  ["stale-transclusion", "an old quote", quoting("old\n"), "cart/.aide:11"],
  ["orphaned-spec", "only notes", { "old/.aide": spec({ scope: "old" }), "old/notes.md": "" }, "old/.aide:1"],
  ["missing-spec", "three helpers", entry(["a", "b", "c"]), "pay/index.ts:1"],
  ["orphaned-research", "research alone", { "pay/research.aide": "# Sources\n" }, "pay/research.aide:1"],
  ["plan-without-spec", "a plan alone", plan("- [ ] a\n", "pay"), "pay/plan.aide:1"],
  ["missing-description", "none", cartWithout(/description.*\n/), "cart/.aide:1"],
  ["unsafe-yaml", "a plan's intent", plan("---\nintent: Add: tax\n---\n- [ ] a\n"), "cart/plan.aide:2"],
  ["scope-mismatch", "a moved spec", cart({ scope: "basket" }), "cart/.aide:2"],
  ["placeholder", "an outcome", cart({ desired: ["TODO: a result"] }), "cart/.aide:7"],
  ["needs-clarification", "a mark", cart({ body: "\nTax? [NEEDS CLARIFICATION: rate]\n" }), "cart/.aide:12"],
  ["no-promises", "prose alone", { "openspec/specs/a/spec.md": "# Lamp\n\nA lamp.\n" }, "openspec/specs/a/spec.md:1"],
  [
    "unread-requirement",
    "a demand under no requirement",
    {
      "openspec/specs/a/spec.md": "## Requirements\n\nIt SHALL dim.\n\n### Requirement: Light\n\nIt SHALL shine.\n",
    },
    "openspec/specs/a/spec.md:3",
  ],
  ["uncovered-outcome", "no step for it", plan("### 1. A\nProves: undesired[0]\n- [ ] a\n"), "cart/plan.aide:1"],
  ["invalid-guardrail", "frozen as a word", cart({ more: "frozen: yes" }), "cart/.aide:10"],
  ["invalid-guardrail", "a misspelt boundary", cart({ more: "boundaries:\n  - denny: fs" }), "cart/.aide:10"],
  ["spec-bloat", "seven outcomes", cart({ desired: [..."abcdefg"] }), "cart/.aide:5"],
  ["spec-bloat", "176 lines", cart({ body: "a\n".repeat(166) }), "cart/.aide:1"],
  ["vague-outcome", "works well", cart({ desired: ["The cart works well."] }), "cart/.aide:7"],
];

/** What looks like a fault and is none. */
const LOOKALIKES = [
  ["a spec about one file beside the module's", { "cart/sum.aide": spec({ scope: "cart/sum.ts" }) }],
  ["a plan that names a file yet to be written", plan("- [ ] Write ./coupon.ts\n")],
  ["a path under References", cart({ body: "## References\n\n- ./elsewhere.md\n" })],
  ["a source that is a URL, or has a fragment", cart({ more: "sources: [https://example.invalid/a, ./sum.ts#top]" })],
  ["an empty list of undesired outcomes", cart({ undesired: [] })],
  ["an alignment in capitals", cart({ more: "alignment: Aligned" })],
  ["a todo's own status", { "cart/todo.aide": "---\nstatus: closed\n---\n" }],
  ["a trace to the root's outcome", { ".aide/intent.aide": spec({ desired: ["A", "B"] }), ...todo("root desired[1]") }],
  ["a struck step with no box", plan("### ~~1. A~~ ✓\n### 2. B\nAfter: 1\n- [ ] b\n")],
  ["numbered decisions", plan("## Plan\n### 1. A\n- [ ] a\n## Decisions\n### 1. Cents\n")],
  [
    "plans that need each other, one finished",
    { ...tax, ...plan(needing("tax")), ...plan(needing("cart", "x"), "tax") },
  ],
  ["a current quote", quoting(CODE)],
  ["a spec whose code is planned", { "pay/.aide": spec({ scope: "pay" }), ...plan("- [ ] a\n", "pay") }],
  ["a spec whose code is further down", { "pay/.aide": spec({ scope: "pay" }), "pay/card/a.py": "" }],
  ["an entry file with two helpers", entry(["a", "b"])],
  ["an entry file among the tests", entry(["a", "b", "c"], "test/support")],
  ["a scope with a dot and slashes", cart({ scope: ".\\cart\\" })],
  ["a root scope that is the project's name", { ".aide/intent.aide": spec({ scope: "shop" }) }],
  ["an outcome about todos", cart({ desired: ["TODO items are listed first."] })],
  ["a mark in a code span", cart({ body: "Write `[NEEDS CLARIFICATION]` when unsure.\n" })],
  ["175 lines", cart({ body: "a\n".repeat(165) })],
  ["a vague word with a figure", cart({ desired: ["It is fast: 50 ms."] })],
  ["a lock of another tool", { "yarn.lock": "# not ours\nfoo:\n" }],
];

describe("each rule", () => {
  it("is tried here, but for the one that needs a disk which refuses", () => {
    expect(new Set([...FAULTS.map(([rule]) => rule), "unreadable-folder"])).toEqual(
      new Set([...treeRules.map((rule) => rule.id), "uncovered-outcome"]),
    );
  });

  it.each(FAULTS)("%s finds %s, with its line and a fix", async (rule, _, files, place) => {
    const project = open({ ...sound, ...files });
    expect(await project.faults()).toEqual([`${rule} ${place}`]);
    expect((await project.findings(rule))[0].fix).toMatch(/\w+ .*\.$/);
  });

  it.each(LOOKALIKES)("passes %s", async (_, files) => {
    expect(await open({ ...sound, ...files }).faults()).toEqual([]);
  });

  it("finds plans that wait for each other", async () => {
    const project = open({ ...sound, ...tax, ...plan(needing("tax")), ...plan(needing("cart"), "tax") });
    expect(await project.faults()).toEqual(["malformed-plan cart/plan.aide:3", "malformed-plan tax/plan.aide:3"]);
  });
});

describe("validation", () => {
  const files = { ...sound, ...cart({ desired: ["It works well."], description: "" }), "z/.aide": "---\n[\n---\n" };

  it("counts by rule, puts the gravest first, and narrows by rule or path", async () => {
    const { call } = open(files);
    const { ok, counts, findings } = await call("validate");
    expect(ok).toBe(false);
    expect(counts).toEqual({ "parse-error": 1, "missing-description": 1, "orphaned-spec": 1, "vague-outcome": 1 });
    expect(findings.map(({ severity }) => severity)).toEqual(["error", "warning", "warning", "info"]);
    expect(await call("validate", { path: "cart" })).toMatchObject({ ok: true, total: 2 });
    expect(await call("validate", { rule: "vague-outcome" })).toMatchObject({ total: 1 });
  });

  it("prints file and line for a person, and exits with 1 only on an error", () => {
    const { root } = open(files);
    expect(cli(root, ["validate"])).toMatchObject({ status: 1, stdout: expect.stringContaining("z/.aide:2 error") });
    expect(cli(root, ["validate", "cart"])).toMatchObject({ status: 0, stdout: expect.stringContaining("No errors.") });
  });
});
