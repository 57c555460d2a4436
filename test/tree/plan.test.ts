import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Project } from "../../src/disk/project.js";
import { scanMarkdown } from "../../src/text/markdown.js";
import { loadTreeFile } from "../../src/tree/files.js";
import { parsePlan } from "../../src/tree/plan.js";
import { parseTodo } from "../../src/tree/todo.js";
import { corpusCopy, describeCorpus } from "../support/folders.js";

const steps = (text) => parsePlan(scanMarkdown(text)).steps;
const shape = (text) => steps(text).map(({ number, title, done }) => `${number} ${title}${done ? " done" : ""}`);
const step = (body) => steps(`## Plan\n\n### 2. Coupons\n\n${body}\n`)[0];
const traces = (text) => parseTodo(scanMarkdown(text)).map((item) => item.traces.map(({ id }) => id));

describe("a plan's steps", () => {
  it.each([
    ["### 1. Parse\n- [x] a\n### 2. Apply\n- [ ] b", ["1 Parse done", "2 Apply"]],
    ["### 1. [x] Parse\n### 2. [ ] Apply", ["1 Parse done", "2 Apply"]],
    ["### ~~1. Parse~~ ✓\n**1a. Lex**\n### 2. ~~Apply~~\n### 3. Show", ["1 Parse done", "2 Apply done", "3 Show"]],
    [
      "### Step 1: Parse\n* [X] a\n### **2.** Apply\n+ [~] b\n### 2b) Show\n1. [ ] c",
      ["1 Parse done", "2 Apply", "2b Show"],
    ],
    ["## 1. Parse\n- [ ] a\n### 1. Inner\n## 2. Apply\n- [ ] b", ["1 Parse", "2 Apply"]],
    ["### 1．解析\n- [ ] a", ["1 解析"]],
    ["- [x] 1. Parse\n  - [x] 1.1 Lex\n- [ ]* 2.1 Apply\n- [ ] T003 Show", ["1 Parse done", "2.1 Apply", "T003 Show"]],
    ["- Group\n  - [ ] 404 page\n  - [ ] 2fa login", ["1 404 page", "2 2fa login"]],
    ["### 1. Parse\n- [ ] a\n```\n### 2. Quoted\n```\n<!--\n### 3. Hidden\n-->", ["1 Parse"]],
  ])("are read from %j", (text, expected) => {
    expect(shape(`## Plan\n\n${text}\n\n## Decisions\n\n### 9. No step\n`)).toEqual(expected);
  });

  it("are those under Plan, whatever numbered headings and boxes stand elsewhere", () => {
    const before = "## Plan overview\n\nWords.\n\n## Prerequisites\n\n- [ ] Node\n\n## Risks\n\n### 1. Slow\n\n";
    expect(shape(`${before}## PLAN\n\n### 1. Parse\n\n- [ ] a\n`)).toEqual(["1 Parse"]);
    expect(shape(`${before}## Plan\n\n- [ ] Parse\n`)).toEqual(["1 Parse"]);
    expect(shape("# Tasks\n\n## 1. Notes\n\nWords.\n\n## Work\n\n- [ ] Parse\n")).toEqual(["1 Parse"]);
  });

  it("have lettered, plain and wrapped boxes, labelled only by the step's own number", () => {
    const { boxes } = step(
      "- [x] 2a. Parse\n  the code\n- [ ] **2b.** Apply\n- [ ] 3d view\n- [ ] 20a. No\n- [ ] 2. Edit",
    );
    expect(boxes.map((box) => box.label)).toEqual(["2a", "2b", undefined, undefined, "2"]);
    expect(boxes[0]).toMatchObject({ line: 5, endLine: 6, done: true });
  });

  it.each([
    ["Read: `a/b`, `c/d`", "read", ["a/b", "c/d"]],
    ["Read: `a/b` (see `x`, and\nThe rest), \n`c/d`", "read", ["a/b", "c/d"]],
    ["**Read:** [[a/b|alias]], [[c]]", "read", ["a/b", "c"]],
    ["Read: a/b (errors, mostly), c/d", "read", ["a/b", "c/d"]],
    ["Read: none", "read", []],
    ["`Files:` `src/(shop)/[id].ts`, `a b.ts`", "files", ["src/(shop)/[id].ts", "a b.ts"]],
    ["- **Files**: src/{a,b}.ts, c.ts", "files", ["src/{a,b}.ts", "c.ts"]],
    ["Files:\n\n- `a.ts`\n- `b.ts`\n\n- `not.ts`", "files", ["a.ts", "b.ts"]],
    ["Files: `a.ts`\nReuse `helper` here.", "files", ["a.ts"]],
    ["Files: `a.ts`\n- [ ] Edit `b.ts`\nFiles: `a.ts`, `c.ts`", "files", ["a.ts", "c.ts"]],
    ["Proves: `outcomes.desired[0]`,\nUndesired[2]\nMind desired[1].", "proves", ["desired[0]", "undesired[2]"]],
    ["Proves: `FR-001`", "proves", ["FR-001"]],
    ["After: steps 1 and 3", "after", ["1", "3"]],
    ["Depends on: Node 22", "after", []],
    ["```\nFiles: `a.ts`\n```", "files", []],
  ])("take from %j their %s", (text, field, expected) => {
    expect(step(text)[field]).toEqual(expected);
  });

  it("are read back from any plan written in the usual form", () => {
    const word = fc.constantFrom("cart", "404", "税", "a|b", "x: y", "(z)", "$&");
    const path = fc.constantFrom("src/a.ts", "src/[id]/b.ts", "test/**/*.ts", "客户 (beta)/c.ts");
    const model = fc.record({
      title: fc.array(word, { minLength: 1, maxLength: 3 }).map((words) => words.join(" ")),
      files: fc.uniqueArray(path),
      ticks: fc.array(fc.boolean(), { minLength: 1, maxLength: 4 }),
      marker: fc.constantFrom("-", "*", "+", "1.", "1)"),
    });
    const written = ({ title, files, ticks, marker }, at) =>
      [
        `### ${at + 1}. ${title}\n`,
        `Files: ${files.map((file) => `\`${file}\``).join(",\n")}\n`,
        ...ticks.map((done) => `${marker} [${done ? "x" : " "}] ${title}\n   goes on`),
        "\n~~~\n- [ ] quoted\n~~~\n",
      ].join("\n");
    fc.assert(
      fc.property(fc.array(model, { maxLength: 5 }), (models) => {
        const read = steps(`## Plan\n\n${models.map(written).join("\n")}`);
        expect(read.map(({ title, files, boxes }) => ({ title, files, ticks: boxes.map((box) => box.done) }))).toEqual(
          models.map(({ title, files, ticks }) => ({ title, files, ticks })),
        );
      }),
    );
  });

  it("never overlap, and each box is where it is said to be, in any jumble of lines", () => {
    const line = fc.oneof(
      fc.constantFrom(
        "## Plan",
        "### 1. a",
        "## 2. b",
        "### 3. [ ] c",
        "- [ ] a",
        "  - [x] 1a. b",
        "> - [] c",
        "Files:",
      ),
      fc.constantFrom("```", "<!--", "-->", "", "Proves: `", "## Decisions", "\t* [✓] d", "Traces to: desired[0]"),
      fc.string(),
    );
    fc.assert(
      fc.property(fc.array(line, { maxLength: 25, size: "max" }), (lines) => {
        const all = steps(lines.join("\n"));
        for (const [at, each] of all.entries()) expect(each.line).toBeGreaterThan(all[at - 1]?.endLine ?? 0);
        for (const box of [...all.flatMap((each) => each.boxes), ...parseTodo(scanMarkdown(lines.join("\n")))]) {
          expect(lines[box.line - 1].slice(box.column - 1)).toMatch(/^\[.?\]/u);
        }
      }),
      { numRuns: 500 },
    );
  });
});

describe("a todo's items", () => {
  it.each([
    "- [ ] **a.ts:4** — Twice.\n      Traces to: `outcomes.desired[1]` | Misalignment: `plan-gap`",
    "- [ ] **a.ts:4 and :9** — Unlike desired[0].\n  Traces to: outcomes.desired[1]\n  Misalignment: test-gap",
    "- [ ] `a.ts:4-9` Twice.\n  - Traces to: `outcomes.desired[1]`\n  - Category: sums",
    "* [X] **a.ts** Twice.\n\n  `Traces to:` outcomes.desired[1] (the total)",
  ])("trace to an outcome in %j", (text) => {
    expect(traces(`## Issues\n\n${text}\n\n## Retro\n\nSee desired[3].\n`)).toEqual([["desired[1]"]]);
  });

  it("count wherever they stand, with or without a trace, each keeping its own", () => {
    const text =
      "## Prior\n\n- [x] Prose.\n  - [ ] Inner. Traces to: undesired[0]\n\n## Issues\n\n- [ ] Traces to: the intent\n";
    expect(traces(text)).toEqual([[], ["undesired[0]"], []]);
  });

  it("mark a trace to another spec", () => {
    const [item] = parseTodo(scanMarkdown("- [ ] Slow.\n  Traces to: the root's desired[4]\n"));
    expect(item.traces).toEqual([{ id: "desired[4]", line: 2, elsewhere: true }]);
  });
});

describeCorpus("real plans and todos", () => {
  it("give 10 steps with 46 boxes, and 4 items", () => {
    const project = new Project(corpusCopy("aide"));
    const all = loadTreeFile(project, ".aide/plan.aide").plan.steps;
    expect(all.map((each) => each.number).join(" ")).toBe("1 2 3 4 5 6 7 8 9 10");
    expect(all.flatMap((each) => each.boxes)).toHaveLength(46);
    expect(all.map((each) => each.read.length)).toEqual([3, 2, 2, 2, 3, 2, 3, 2, 2, 2]);
    const items = loadTreeFile(project, ".aide/todo.aide").todo;
    expect(items.map((item) => item.traces.map(({ id }) => id))).toEqual([[], [], [], ["desired[0]", "desired[1]"]]);
  });

  it.each([
    ["spec-kit", "specs/006-test-results/tasks.md"],
    ["spec-kit", "specs/008-document-graph/tasks.md"],
    ["kiro", ".kiro/specs/photo-albums-en/tasks.md"],
    ["kiro", ".kiro/specs/vercel-ai-chatui-research-agent-ja/tasks.md"],
  ])("put each box of %s's %s in a step with a number of its own", (name, path) => {
    const { plan, progress } = loadTreeFile(new Project(corpusCopy(name)), path);
    expect(progress.total).toBeGreaterThan(5);
    expect(plan.steps.flatMap((each) => each.boxes)).toHaveLength(progress.total);
    expect(new Set(plan.steps.map((each) => each.number)).size).toBe(plan.steps.length);
  });
});
