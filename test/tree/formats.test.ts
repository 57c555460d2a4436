import { describe, expect, it } from "vitest";
import { CODE, projectServer } from "./projects.js";

const open = await projectServer();
const promisesOf = async (path, text) =>
  (await open({ [path]: text }).outcomes(path)).map(({ id, text }) => [id, text]);

describe("OpenSpec", () => {
  const path = "openspec/specs/cart/spec.md";
  const text =
    "## Purpose\n\nSums a cart.\n\n### Requirement: Total\n\nIt SHALL\nsum.\n\n#### Scenario: two\n\n- Both.\n";

  it("names each requirement by its heading, and gives its statement", async () => {
    const fenced = "\n```md\n### Requirement: Example\n```\n";
    expect(await promisesOf(path, text + fenced)).toEqual([["Total", "It SHALL sum."]]);
  });

  it("keeps ids distinct, whatever the headings repeat", async () => {
    const names = ["合计", "合计", "合计 (2)", "合计"];
    const promises = await promisesOf(path, names.map((name) => `### Requirement: ${name}\n`).join(""));
    expect(new Set(promises.map(([id]) => id)).size).toBe(4);
  });

  it("shows an active change's progress, and leaves archived changes out", async () => {
    const project = open({
      [path]: text,
      "openspec/changes/tax/tasks.md": "## 1. Build\n\n- [x] 1.1 Rate\n- [ ] 1.2 Round\n",
      "openspec/changes/tax/specs/cart/spec.md": text,
      "openspec/changes/archive/2026-01-01-old/tasks.md": "- [ ] 1.1 Old\n",
    });
    expect(await project.paths()).toEqual([
      "openspec/changes/tax/specs/cart/spec.md",
      "openspec/changes/tax/tasks.md",
      path,
    ]);
    expect(await project.call("discover", { path: "openspec/changes/tax" })).toMatchObject({
      stage: "build",
      files: [{ format: "openspec", progress: { done: 1, total: 2 } }, { type: "intent" }],
    });
    expect(await project.faults()).toEqual([]);
  });

  it("is shown to whoever opens the code that it governs", async () => {
    const { call } = open({ [path]: text, "src/cart.ts": CODE, "src/other.ts": CODE });
    await call("anchor", { operation: "seal", spec: path, governs: ["src/cart.ts"], note: "Read." });
    const { ancestors, next } = await call("discover", { path: "src/cart.ts" });
    expect(ancestors).toEqual([{ path, description: "Sums a cart.", alignment: "unreviewed" }]);
    expect(next[0].arguments).toEqual({ path: "src/cart.ts", section: "inherited" });
    expect((await call("discover", { path: "src/other.ts" })).ancestors).toEqual([]);
  });
});

describe("Spec Kit", () => {
  const path = "specs/001-cart/spec.md";

  it("takes bold and plain ids, and no mention of one", async () => {
    const text = [
      "## Requirements",
      "- **FR-001**: It MUST sum,\n  in cents.\n- FR-002: It MUST round, unlike FR-009.\n- **SC-001**：速い。",
      "## Traceability",
      "| Id | Test |\n|---|---|\n| FR-001 | sum.test.ts |",
    ].join("\n\n");
    expect(await promisesOf(path, text)).toEqual([
      ["FR-001", "It MUST sum, in cents."],
      ["FR-002", "It MUST round, unlike FR-009."],
      ["SC-001", "速い。"],
    ]);
  });

  it("binds all code by the constitution's principles, less those of the template", async () => {
    const { outcomes } = open({
      ".specify/memory/constitution.md": "## Core Principles\n\n### I. Tests first\n\nAlways.\n\n### [PRINCIPLE_2]\n",
      "src/cart.ts": CODE,
    });
    expect(await outcomes("src/cart.ts")).toMatchObject([{ id: "I", text: "Tests first: Always." }]);
  });

  it("is warned of an open question, and of nothing that only .aide files need", async () => {
    const project = open({ [path]: "# Cart\n\n- **FR-001**: See [it](gone.md) [NEEDS CLARIFICATION: tax?]\n" });
    expect(await project.faults()).toEqual([`needs-clarification ${path}:3`]);
  });
});

describe("Kiro", () => {
  it.each([
    ["in English", "### Requirement 2: Tax\n\n#### Acceptance Criteria\n\n1. WHEN a\n2. WHEN b\n   1. detail\n"],
    ["in Japanese", "### 要件２：税\n\n#### 受け入れ基準\n\n1. WHEN a\n2. WHEN b\n"],
    ["all typed as 1.", "### Requirement 2\n\n1. WHEN a\n1. WHEN b\n"],
    ["after no-break spaces", "###\u00a0Requirement\u00a02\n\n1.\u00a0WHEN a\n2.\u3000WHEN b\n"],
  ])("numbers criteria %s", async (_, text) => {
    const promises = await promisesOf(".kiro/specs/cart/requirements.md", text);
    expect(promises.map(([id]) => id)).toEqual(["2.1", "2.2"]);
    expect(promises[0][1]).toBe("WHEN a");
  });
});
