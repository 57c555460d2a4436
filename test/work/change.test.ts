import { describe, expect, it } from "vitest";
import { commit, edit, folder, git, read, repository, spec, write } from "../support/folders.js";
import { cart, code, open, PLAN, path } from "./cart.js";

const planOf = (module, { needs = "", change = "" } = {}) => ({
  [`${module}/.aide`]: spec({ scope: module, desired: [`The ${module} works out its sum.`] }),
  [`${module}/plan.aide`]: `---\nintent: Part of ${module}.\n${change && `change: ${change}\n`}---
## Prerequisites\n\n${needs && `- \`${needs}\` exports it.`}\n\n## Plan\n\n### 1. Build\n\nFiles: \`${module}/a.js\`\n\n- [ ] Do it.\n`,
});
const paths = (list) => list.map((each) => each.path);

describe("a change across modules", () => {
  const chain = { ...planOf("a", { needs: "c/a.js" }), ...planOf("b"), ...planOf("c", { needs: "z" }), ...planOf("z") };

  it("lists its plans in order of prerequisites, and leads from each to the next until all are archived", async () => {
    const { work } = open(folder(chain), "a");
    expect(paths((await work(undefined, { path: undefined })).modules)).toEqual(["z", "c", "a", "b"]);
    const first = await work();
    expect([paths(first.change), first.next[0].arguments]).toEqual([["z", "c", "a"], { path: "z" }]);
    expect((await work(undefined, { path: "b" })).change).toBeUndefined();
    expect((await work("tick", { path: "z", item: 1 })).nextModule).toEqual({ path: "c", stage: "build" });
    expect((await work("next", { path: "z" })).nextModule.path).toBe("c");
    const { remaining, warnings } = await work("archive", { path: "z" });
    expect(paths(remaining)).toEqual(["c", "a"]);
    expect(warnings.join()).toContain("The change is not finished: c is at stage build");
  });

  it("has one audit and one summary, from the earliest approval, whichever module is named", async () => {
    const { root, work } = open(
      repository({ ...planOf("m/a", { change: "Tax" }), ...planOf("m/b", { change: "tax" }), ...planOf("c") }),
    );
    const { base } = await work("approve", { path: "m/b" });
    write(root, { "m/b/a.js": "1" });
    commit(root);
    await work("approve", { path: "m/a" });
    write(root, { "m/a/a.js": "1", "c/a.js": "1" });
    for (const path of ["m/a", "m/b", "m"]) {
      const audit = await work("audit", { path });
      expect(audit).toMatchObject({ modules: ["m/a", "m/b"], base, changed: 3, undeclared: ["c/a.js"], untouched: [] });
    }
    expect((await work("audit", { path: undefined })).undeclared).toEqual([]);
    const { markdown } = await work("summary", { path: "m/b" });
    expect(markdown.match(/^## .*/gm)).toEqual(["## `m/a`", "## `m/b`", "## Scope"]);
    expect(markdown).toContain("The m/a works out its sum.");
  });

  it("bears plans that wait for each other", async () => {
    const { work } = open(folder({ ...planOf("a", { needs: "b" }), ...planOf("b", { needs: "a" }) }), "a");
    expect(paths((await work()).change).sort()).toEqual(["a", "b"]);
  });
});

describe("the base", () => {
  const plan = "src/cart/plan.aide";

  it("is the commit of the first approval, so that committed work is audited", async () => {
    const { root, work } = open(repository(cart));
    const start = git(root, "rev-parse", "HEAD");
    await work("approve");
    write(root, { "stray.js": "1" });
    commit(root);
    edit(root, plan, "in cents", "in pence");
    expect((await work("approve")).base).toBe(start);
    expect(await work("audit")).toMatchObject({ base: start, undeclared: ["stray.js"] });
    expect((await work("summary")).markdown).toContain("Undeclared: `stray.js`");
    expect((await work("audit", { base: "HEAD" })).undeclared).toEqual([]);

    edit(root, plan, start, "1".repeat(40));
    expect((await work()).approval).toBe("void");
    const lost = await work("audit");
    expect([lost.base, lost.warnings[0]]).toEqual(["HEAD", expect.stringContaining("this clone lacks")]);
  });

  it("is not recorded with no git, or before the first commit", async () => {
    const { root, work } = open(folder(cart));
    await work("approve");
    git(root, "init", "-q");
    expect((await work("approve")).base).toBeUndefined();
    expect(read(root, plan)).not.toContain("approval_base");
  });
});

describe("a module at rest", () => {
  const built = { ...code, "src/cart/.aide": spec({ scope: path }) };

  it.each([
    ["a spec and code", built, true, undefined],
    ["code and no spec", code, true, undefined],
    ["a plan", cart, undefined, undefined],
    ["a spec and no code", { "src/cart/.aide": spec() }, undefined, ["it has no code yet"]],
    [
      "a misaligned spec",
      { ...code, "src/cart/.aide": spec({ more: "alignment: misaligned" }) },
      undefined,
      ["src/cart/.aide is misaligned"],
    ],
    ["a plan below", { ...built, ...planOf("src/cart/tax") }, undefined, ["src/cart/tax is at stage build"]],
  ])("is told from one with %s", async (_, files, idle, owed) => {
    const first = await open(folder(files)).work();
    expect([first.idle, first.owed]).toEqual([idle, owed]);
  });

  it("owes work for a directive, a handover, a new outcome or a failure, and none for a run", async () => {
    const { root, work, call, runTests } = open(folder(built));
    const owed = async () => (await work()).owed;
    await work("request", { kind: "directive", text: "No new packages.", path: "." });
    await work("request", { kind: "idea", text: "Gift cards." });
    await runTests();
    await call("aide_anchor", { operation: "seal", spec: path, note: "Read." });
    edit(root, "src/cart/sum.ts", "a + b", "b + a");
    expect((await work()).idle).toBe(true);

    const { filed } = await work("request", { kind: "directive", text: "Add tax." });
    await work("note", { text: "Half." });
    edit(root, "src/cart/.aide", "  undesired:", '    - "Tax is added."\n  undesired:');
    await runTests(false);
    expect(await owed()).toEqual([
      "desired[0] is failing",
      "desired[1] is new since the seal, and has no test",
      "a handover is waiting",
      `directive ${filed.id} is open`,
    ]);
  });
});

it("a plan is warned only of the outcomes that have yet to be proven", async () => {
  const outcomes = spec({ scope: path, desired: ["Lines are summed.", "Coupons apply.", "Tax is added."] });
  const { root, call, runTests } = open(
    folder({ ...cart, "src/cart/.aide": outcomes, "src/cart/plan.aide": PLAN.replace("desired[0]", "desired[1]") }),
  );
  const warned = async () =>
    (await call("aide_validate", { rule: "uncovered-outcome" })).findings.map(({ message }) => message.slice(-11, -1));
  expect(await warned()).toEqual(["desired[0]", "desired[2]"]);
  await runTests();
  expect(await warned()).toEqual(["desired[2]"]);
  edit(root, "src/cart/sum.ts", "a + b", "b + a");
  expect(await warned()).toEqual(["desired[2]"]);
  await runTests(false);
  expect(await warned()).toEqual(["desired[0]", "desired[2]"]);
});
