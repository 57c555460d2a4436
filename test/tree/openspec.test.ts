import { describe, expect, it } from "vitest";
import { openspec } from "../../src/tree/formats/openspec.js";
import { parseTreeFile } from "../../src/tree/parse.js";

const MAIN = "openspec/specs/lamp/spec.md";
const DELTA = "openspec/changes/dim/specs/lamp/spec.md";
const parse = (text, path = MAIN) => parseTreeFile(path, text, "intent", openspec);
const ids = (text, path = MAIN) => parse(text, path).outcomes.map(({ id }) => id);
const STEPS = "- **WHEN** pressed\n- **THEN** it is lit\n";

describe("OpenSpec's files", () => {
  it.each([
    ["apps/web/openspec/specs/shop/cart/spec.md", "intent"],
    ["openspec/specs/cart.md", "intent"],
    ["docs/.openspec/changes/tax/specs/cart/spec.md", "intent"],
    ["openspec/changes/tax/spec.md", "intent"],
    ["openspec/changes/2026/tax/tasks.md", "plan"],
    ["openspec/specs/archive/spec.md", "intent"],
    ["openspec/specs/README.md", undefined],
    ["openspec/specs/cart/design.md", undefined],
    ["openspec/changes/tax/proposal.md", undefined],
    ["openspec/changes/archive/2026-01-01-tax/specs/cart/spec.md", undefined],
    ["openspec/changes/_archived/tax/tasks.md", undefined],
  ])("%s is %s", (path, type) => expect(openspec.typeOf(path)).toBe(type));
});

describe("an OpenSpec requirement", () => {
  it.each([
    ["another level", "## Requirement: A\nx\n### Group\n#### Requirement: B\ny\n", ["A", "B"]],
    ["Chinese", "## 需求\n### 需求：点亮\n灯必须点亮。\n#### 场景：按下\n", ["点亮"]],
    ["Spanish, numbered", "## Requisitos\n### Requisito 1: Encender\nDEBE encender.\n", ["Encender"]],
    ["an id", "## Requirements\n### REQ-LAMP-01: Light\nIt lights.\n#### AC-1: Soon\n", ["REQ-LAMP-01"]],
    ["no label", `## Requirements\n### Requirement: A\nx\n### Dim\nIt SHALL dim.\n### Notes\nNone.\n`, ["A", "Dim"]],
    ["scenarios alone", `# Lamp\n## Purpose\nIt MUST help.\n## Light\n### Scenario: On\n${STEPS}`, ["Light"]],
    ["steps alone", "# Lamp\n## Light\n```\nWhen pressed\nThen it is lit\n```\n## Layout\nRound.\n", ["Light"]],
    ["a list", "## Requirements\n1. **Light**: it SHALL light.\n2. REQ-2: It dims.\n", ["Light", "REQ-2"]],
    [
      "a name that ends in scenario",
      "### Requirement: A\nx\n### Requirement: Load scenario\ny\n",
      ["A", "Load scenario"],
    ],
    ["examples", "### Requirement: A\n```\n### Requirement: B\n```\n<!--\n### Requirement: C\n-->\n", ["A"]],
    ["a removed one", "### Requirement: A\nx\n## REMOVED Requirements\n### Requirement: B\nUnused.\n", ["A"]],
  ])("is read with %s", (_, text, expected) => {
    expect(ids(text)).toEqual(expected);
    expect(parse(text).passedOver).toBeUndefined();
  });

  it("that is not read is reported with its line", () => {
    const { passedOver } = parse(
      `## Requirements\nIt SHALL hum.\n### Requirement: A\nx\n## Scenarios\n### On\n${STEPS}`,
    );
    expect(passedOver.map(({ line }) => line)).toEqual([2, 5]);
  });

  it("is worded by its code, tables and scenarios, and not by progress or layout", () => {
    const text = `### Requirement: A\nIt SHALL use:\n\n\`\`\`\nwatts: 40\n\`\`\`\n\n| Volts |\n|---|\n| 12 |\n\n- [ ] Be warm\n\n#### Scenario: On\n${STEPS}`;
    const wordingWith = (from, to) => parse(text.replace(from, to)).outcomes[0].wording;
    const { wording } = parse(text).outcomes[0];
    for (const from of ["40", "12", "is lit"]) expect(wordingWith(from, "90"), from).not.toBe(wording);
    expect([
      wordingWith("[ ]", "[x]"),
      wordingWith("#### S", "---\n\n### S"),
      wordingWith("SHALL use", "SHALL\nuse"),
    ]).toEqual([wording, wording, wording]);
  });

  it("of a change says what happens to it", () => {
    const { outcomes } = parse(
      `## ADDED Requirements\n### Requirement: A\nx\n## MODIFIED Requirements\n### Requirement: B\ny
## REMOVED Requirements\n- \`### Requirement: C\`\n### Requirement: D\n**Reason**: Unused.
## RENAMED Requirements\n- FROM: \`### Requirement: Old B\`\n- TO: \`### Requirement: B\`\n### Requirement: Old E → E\n## 移除需求\n### 需求: F\n`,
      DELTA,
    );
    expect(outcomes.map(({ id, operation, was }) => [id, operation, was].join())).toEqual([
      "A,added,",
      "B,modified,Old B",
      "C,removed,",
      "D,removed,",
      "E,renamed,Old E",
      "F,removed,",
    ]);
  });
});
