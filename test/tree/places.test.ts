import { describe, expect, it } from "vitest";
import { commit, edit, read, repository, spec, write } from "../support/folders.js";
import { CODE, projectServer } from "./projects.js";

const open = await projectServer();
const KIT = "# Feature Specification: Lamp\n\n- **FR-001**: It MUST light.\n";
const PRD = "# Lamp\n\n## Requirements\n\n- The lamp lights up when pressed.\n- A dial dims the bulb.\n";
const TEST = { "t.test.js": 'import "./src/lamp.js";\ntest("t", () => {});\n', "src/lamp.js": CODE };
const listed = async ({ call }) =>
  (await call("discover")).files.map(({ path, type, format }) => `${path} ${type} ${format}`);

describe("where specs stand", () => {
  it("finds a member's, whose constitution binds that member alone", async () => {
    const project = open({
      "web/.specify/memory/constitution.md": "## Core Principles\n\n### I. Small\n\nAlways.\n",
      "web/specs/lamp/spec.md": KIT,
      "web/a.ts": CODE,
      "api/specs/lamp/spec.md": KIT,
      "api/a.ts": CODE,
    });
    expect((await project.paths()).sort()).toEqual(["web/.specify/memory/constitution.md", "web/specs/lamp/spec.md"]);
    expect(await project.outcomes("web/a.ts")).toMatchObject([{ id: "I" }]);
    expect(await project.outcomes("api/a.ts")).toEqual([]);
  });

  it("reads what `specs` names in its own format, and nothing that `exclude` names", async () => {
    const project = open({
      ".aide/config.yaml": 'specs: ["docs/**", "!docs/old"]\nexclude: [vendor]\n',
      "docs/PRD.md": PRD,
      "docs/guide.md": "# Guide\n",
      "docs/old/PRD.md": PRD,
      "docs/lamp/spec.md": KIT,
      "docs/lamp/plan.md": "# Plan\n",
      "docs/lamp/tasks.md": "- [ ] T001 Wire it\n",
      "vendor/.aide": "---\n: [\n",
      "vendor/README.md": '{-import "gone.md"-}\n',
    });
    expect(await listed(project)).toEqual([
      "docs/PRD.md intent markdown",
      "docs/guide.md intent markdown",
      "docs/lamp/spec.md intent spec-kit",
      "docs/lamp/tasks.md plan spec-kit",
    ]);
    expect(await project.faults()).toEqual(["no-promises docs/guide.md:1"]);
  });

  it("shows a PRD to the code that its tests import, and follows an item whose first words change", async () => {
    const project = open({ ...TEST, ".aide/config.yaml": "specs: [PRD.md]\n", "PRD.md": PRD, "other/a.ts": CODE });
    await project.call("anchor", {
      operation: "bind",
      spec: "PRD.md",
      promise: "a-dial-dims-the-bulb",
      tests: ["t.test.js::t"],
    });
    expect(await project.outcomes("src/lamp.js")).toHaveLength(2);
    expect(await project.outcomes("other/a.ts")).toEqual([]);
    edit(project.root, "PRD.md", "A dial dims", "A slider dims");
    const { promises } = await project.call("anchor", { spec: "PRD.md" });
    expect(promises.map(({ proof }) => proof)).toEqual(["unbound", "reworded"]);
  });

  it.each([
    ["taken out of `specs`", "specs: []\n", ["PRD.md", "PRD.md"]],
    ["excluded", "specs: [PRD.md]\nexclude: [cart]\n", ["cart/.aide"]],
  ])("counts a spec that is %s as removed", async (_, config, removed) => {
    const cart = spec({ scope: "cart", desired: ["It sums."], undesired: [] });
    const root = repository({ ".aide/config.yaml": "specs: [PRD.md]\n", "PRD.md": PRD, "cart/.aide": cart });
    commit(root);
    write(root, { ".aide/config.yaml": config });
    const { changes } = await open(root).call("anchor", { operation: "diff" });
    expect(changes.filter(({ change }) => change === "removed").map(({ spec }) => spec)).toEqual(removed);
  });

  it("points at likely documents until there is a spec", async () => {
    const project = open({ "docs/PRD.md": PRD, "README.md": "# Lamp\n\n## Requirements\n\n- Node 20\n" });
    expect((await project.call("discover")).documents).toEqual([{ path: "docs/PRD.md", promises: 2 }]);
    write(project.root, { "specs/a/spec.md": KIT });
    expect((await project.call("discover")).documents).toBeUndefined();
  });
});

describe("Kiro's optional tasks", () => {
  it("are neither counted nor handed out while they are open", async () => {
    const path = ".kiro/specs/lamp/tasks.md";
    const tasks = "- [x] 1. Wire\n  - [ ]* 1.1 Test\n- [ ]* 2. Polish\n  - [ ] 2.1 Buff\n- [ ] 3. Fit the shade\n";
    const project = open({
      ".kiro/specs/lamp/requirements.md": "### Requirement 1\n\n1. It SHALL light\n",
      [path]: tasks,
    });
    expect((await project.file(path)).progress).toEqual({ done: 1, total: 2 });
    expect((await project.call("work", { path, operation: "next" })).step.title).toBe("Fit the shade");
    expect(read(project.root, path)).toBe(tasks);
  });
});
