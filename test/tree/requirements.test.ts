import { describe, expect, it } from "vitest";
import { kiro } from "../../src/tree/formats/kiro.js";
import { plainMarkdown } from "../../src/tree/formats/markdown.js";
import { specKit } from "../../src/tree/formats/spec-kit.js";
import { parseTreeFile } from "../../src/tree/parse.js";

const reader = (path, format) => (text) => parseTreeFile(path, text, "intent", format);
const kit = reader("specs/a/spec.md", specKit);
const constitution = reader(".specify/memory/constitution.md", specKit);
const criteria = reader(".kiro/specs/a/requirements.md", kiro);
const bugfix = reader(".kiro/specs/a/bugfix.md", kiro);
const prd = reader("PRD.md", plainMarkdown);
const ids = ({ outcomes }) => outcomes.map(({ id }) => id).join(" ");

describe("Spec Kit's ids", () => {
  it.each([
    "FR-AUTH-001a",
    "NFR-3",
    "RF-001",
    "AC-E1",
    "FR-001.1",
    "FR-001A",
    "FR-011-120",
    "FR001",
    "需求-001",
    "ФТ-1",
  ])("keeps %s as written", (id) => {
    const layouts = [
      `- **${id}**: It lights.`,
      `- [x] ${id}: It lights.`,
      `### ${id} — It lights.`,
      `**${id}:** It lights.`,
    ];
    for (const text of [...layouts, `| Id | Need | Status |\n|-|-|-|\n| ${id} | It lights. | Done |`])
      expect(kit(`## Requirements\n\n${text}\n`).outcomes).toMatchObject([{ id, text: "It lights." }]);
  });

  it("reads an unknown prefix under a heading in an unknown language", () => {
    expect(ids(kit("## Vaatimukset\n\n- **TV-001**: Syttyy.\n- **TV-002**: Sammuu.\n"))).toBe("TV-001 TV-002");
  });

  it("takes no mention, story, assumption, entity or withdrawn requirement", () => {
    const file = kit(`## User Stories
### US-1: Read at night
- A reader switches it on.
## Requirements
### Functional Requirements
- **FR-001**: It MUST light, as
  FR-002 says.
- ~~**FR-003**: It MUST blink.~~
- FR-001 to FR-004 are new.
### Key Entities
- **UTF-8**: the name's encoding
## Assumptions
- **A-001**: There is power.
## Out of Scope
- **FR-009**: It MUST sing.
`);
    expect([ids(file), file.passedOver]).toEqual(["FR-001", undefined]);
  });

  it("tells of a demand that has no id, or one of no known shape", () => {
    const file = kit("## Requirements\n\n- **FR-001**: It MUST light.\n- It MUST dim.\n- **FR-ONE**: Blinks.\n");
    expect(file.passedOver.map(({ line }) => line)).toEqual([4, 5]);
  });
});

describe("a constitution", () => {
  it.each([
    ["## 基本原則\n### I. 小さく\n保つ。\n## メモ\n### 理由\n慣れ。", "I"],
    ["## Core Principles\n| # | Rule |\n|-|-|\n| C1 | Safe. |\n| C2 | Small. |", "C1 C2"],
    ["# Rules\n## Principle 1: Safe\nAlways.\n## Principle 2: Small\nAlways.\n## Governance\nVote.", "1 2"],
    ["## Principles\n1. **Safe**: always.\n2. **Small**: always.", "1 2"],
  ])("gives the principles of %j", (text, expected) => expect(ids(constitution(text))).toBe(expected));
});

describe("Kiro's criteria", () => {
  it.each([
    ["at other levels", "## Requirement 1\n### Acceptance Criteria\n1. It SHALL a\n2. It SHALL b", "1.1 1.2"],
    ["under a sibling heading", "## Requirement 4\nStory.\n## Acceptance Criteria\n1. a", "4.1"],
    ["as bullets", "### Requirement 2\n**Acceptance Criteria:**\n- a\n- b", "2.1 2.2"],
    ["with dotted numbers", "### Requirement 1\n#### Acceptance Criteria\n1.1 WHEN a\n1.3 WHEN b", "1.1 1.3"],
    ["in a table", "### Requirement 1\n#### Acceptance Criteria\n| # | It |\n|-|-|\n| 1 | a |\n| 2 | b |", "1.1 1.2"],
    ["with letters", "### Requirement A01\n1. a\n### REQ-7: Dim\n1. b", "A01.1 REQ-7.1"],
    ["with ids of their own", "### Requirement 1\n#### Acceptance Criteria\n- AC-1: a\n- AC-2: b", "AC-1 AC-2"],
    ["in an unknown language", "### Vaatimus 3\n#### Hyväksyntä\n1. Syttyy\n### Phase 1\n1. Osta", "3.1"],
    [
      "beside other requirements",
      "### Requirement 1\n1. a\n## Non-functional requirements\n- Starts fast",
      "1.1 starts-fast",
    ],
  ])("are read %s", (_, text, expected) => expect(ids(criteria(text))).toBe(expected));

  it("are a bugfix's expected and unchanged behaviour, and not its defect", () => {
    const file = bugfix(
      "### 現状\n\n1.1 WHEN a THEN it fails\n\n### 期待\n\n2.1 It SHALL b\n2.2 It SHALL c\n\n### 維持\n\n3.1 It SHALL d\n",
    );
    expect([ids(file), file.passedOver]).toEqual(["2.1 2.2 3.1", undefined]);
  });
});

describe("plain Markdown", () => {
  it("names an item by its first words, wherever it stands, and leaves other lists alone", () => {
    const items = [
      "- The lamp lights up when it is pressed once.",
      "- The lamp lights up when it is dark.",
      "- **Dimming**: by a dial.",
    ];
    const names = (list) =>
      prd(`# Lamp PRD\n\n- Owner: Ann\n\n## Requirements\n\n${list.join("\n")}\n\n## Risks\n\n- Fire.\n`).outcomes.map(
        ({ id }) => id,
      );
    expect(names(items.toReversed())).toEqual(names(items).toReversed());
    expect(new Set(names(items)).size).toBe(3);
    expect(names(items)[2]).toBe("dimming");
  });

  it("takes a later table of the same ids for references", () => {
    const table = "| Id | Feature |\n|-|-|\n| F001 | Light |\n| F002 | Dim |\n";
    expect(ids(prd(`## Scope\n\n${table}\n## Where we are\n\n${table}`))).toBe("F001 F002");
  });
});

describe("a wording", () => {
  const wording = (text) => kit(`## Requirements\n\n${text}\n`).outcomes[0].wording;
  it.each([
    "- [x] **FR-1**: It MUST light.",
    "- ✅ FR-1: It MUST\n  light.",
    "* **FR-1:** It MUST light. ✅ Done",
    "- **FR-1**: It MUST light.\n  - Status: implemented",
    "### FR-1\n\nIt MUST light.\n\n---",
  ])("is the same in %j", (text) => expect(wording(text)).toBe(wording("- **FR-1**: It MUST light.")));

  it.each([
    ["- FR-1: Use:\n\n```\nwatts: 40\n```", "40", "90"],
    ["- FR-1: Use:\n  ```\n  a:\n    b: 1\n  ```", "    b", "  b"],
    ["- FR-1: Use:\n  ```\n  a*b\n  ```", "a*b", "ab"],
    ["- FR-1: Allow:\n\n| Who | May |\n|-|-|\n| Guest | ❌ |", "❌", "✅"],
    ["- FR-1: On success it shows ✅", "✅", "❌"],
    ["- FR-1: It refuses.\n  - Status: 404", "404", "403"],
  ])("changes in %j", (text, from, to) => expect(wording(text.replace(from, to))).not.toBe(wording(text)));
});
