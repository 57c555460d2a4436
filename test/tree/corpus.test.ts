import { expect, it } from "vitest";
import { corpusCopy, describeCorpus, read, snapshot } from "../support/folders.js";
import { projectServer } from "./projects.js";

const open = await projectServer();
const idsIn = async (project, path) =>
  (await project.outcomes(path)).filter(({ spec }) => spec.startsWith(path)).map(({ id }) => id);

describeCorpus("a real AIDE project", () => {
  it("has five specs, a ticked plan and a ticked todo", async () => {
    const { call } = open(corpusCopy("aide"));
    const map = await call("discover");
    expect(map.total).toBe(7);
    expect(map.files.map((file) => file.type).sort()).toEqual([...Array(5).fill("intent"), "plan", "todo"]);
    const { files, stage } = await call("discover", { path: "." });
    expect(stage).toBe("done");
    expect(files.flatMap((file) => file.progress ?? [])).toEqual([
      { done: 46, total: 46 },
      { done: 4, total: 4 },
    ]);
    const { outline } = await call("read", { path: ".aide/plan.aide" });
    expect(outline.filter(({ section }) => /^\d+\. /.test(section))).toHaveLength(10);
  });

  it("binds src/render by its ten outcomes and by the root's", async () => {
    const project = open(corpusCopy("aide"));
    const { ancestors } = await project.call("discover", { path: "src/render" });
    expect(ancestors.map(({ path }) => path)).toEqual([".aide/intent.aide"]);
    const ids = (kind) => [0, 1, 2, 3, 4].map((at) => `${kind}[${at}]`);
    expect(await idsIn(project, "src/render")).toEqual([...ids("desired"), ...ids("undesired")]);
    expect((await project.outcomes("src/render"))[0].spec).toBe(".aide/intent.aide");
  });

  it.each([
    ["src/render", "synthesize"],
    ["src/bin", "synthesize"],
    ["src/score", "plan"],
  ])("has %s at the stage %s", async (path, stage) => {
    expect((await open(corpusCopy("aide")).call("discover", { path })).stage).toBe(stage);
  });

  it("has no error, and is warned only of its absent code and template text", async () => {
    const { ok, counts } = await open(corpusCopy("aide")).call("validate");
    expect(ok).toBe(true);
    expect(counts).toEqual({ "orphaned-spec": 4, placeholder: 2, "spec-bloat": 2 });
  });
});

describeCorpus("real specs of other tools", () => {
  it.each([
    ["openspec", "openspec/specs/cli-archive", 11],
    ["openspec", "openspec/specs/cli-list", 7],
    ["openspec", "openspec/specs/cli-show", 3],
    ["openspec", "openspec/specs/cli-validate", 12],
    ["openspec", "openspec/specs/cli-view", 8],
    ["kiro", ".kiro/specs/photo-albums-en", 30],
    ["kiro", ".kiro/specs/vercel-ai-chatui-research-agent-ja", 24],
  ])("in %s, %s has %i promises", async (name, path, amount) => {
    const ids = await idsIn(open(corpusCopy(name)), path);
    expect(ids).toHaveLength(amount);
    expect(ids.filter((id) => /\(\d+\)$/.test(id))).toEqual([]);
  });

  it("leave out OpenSpec's requirements that stand in code fences", async () => {
    const project = open(corpusCopy("openspec"));
    const path = "openspec/specs/openspec-conventions/spec.md";
    const headings = read(project.root, path).match(/### Requirement:/g);
    expect(await idsIn(project, path)).toHaveLength(12);
    expect(headings.length).toBeGreaterThan(12);
  });

  it("give Spec Kit's twelve requirements, under the constitution, with the tasks' progress", async () => {
    const project = open(corpusCopy("spec-kit"));
    const path = "specs/006-test-results";
    const twelve = Array.from({ length: 12 }, (_, at) => `FR-${String(at + 1).padStart(3, "0")}`);
    expect((await idsIn(project, path)).filter((id) => id.startsWith("FR"))).toEqual(twelve);
    const { ancestors, files } = await project.call("discover", { path });
    expect(ancestors.map((ancestor) => ancestor.path)).toEqual([".specify/memory/constitution.md"]);
    const boxes = (mark) => read(project.root, `${path}/tasks.md`).match(new RegExp(`^- \\[${mark}\\]`, "gim")).length;
    expect(files[1].progress).toEqual({ done: boxes("x"), total: boxes("[ x]") });
  });

  it.each([
    ["openspec", "archive", "openspec/specs/cli-archive/spec.md"],
    ["spec-kit", "テスト結果取り込み", "specs/006-test-results/"],
    ["kiro", "photo album", ".kiro/specs/photo-albums-en/"],
  ])("in %s are listed, read and searched with no finding and no write", async (name, query, best) => {
    const { root, call, faults } = open(corpusCopy(name));
    const before = snapshot(root);
    for (const { path, format } of (await call("discover")).files) {
      expect(format).toBe(name);
      expect((await call("read", { path })).outline.length).toBeGreaterThan(0);
    }
    expect((await call("discover", { query })).hits[0].path).toContain(best);
    expect(await faults()).toEqual([]);
    expect(snapshot(root)).toEqual(before);
  });
});
