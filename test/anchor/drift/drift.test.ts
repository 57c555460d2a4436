import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { commit, edit, folder, git, read, repository, spec, write } from "../../support/folders.js";
import { cartSpec, FLOOR, OUTCOMES, open, SUMS, shop, shopFiles } from "../shop.js";

async function sealed(files) {
  const project = await shop("node", files);
  await project.seal();
  return project;
}

describe("drift", () => {
  it("is unsealed until a review is recorded", async () => {
    const { drift, seal } = await shop();
    expect(await drift()).toEqual({ state: "unsealed", changes: [] });
    await seal();
    expect(await drift()).toEqual({ state: "in-sync", changes: [], note: "Reviewed." });
  });

  it("names the symbols and files that were added, removed or changed", async () => {
    const { root, drift } = await sealed({ "src/cart/tax.js": "export const RATE = 0.2;\n" });
    edit(
      root,
      "src/cart/cart.js",
      "export function total(lines,",
      "export class Cart {}\nexport function total(lines, tip,",
    );
    rmSync(join(root, "src/cart/tax.js"));
    const { state, changes } = await drift();
    expect(state).toBe("code-changed");
    expect(changes.map(({ kind, change, name }) => `${kind} ${name} ${change}`).sort()).toEqual([
      "file src/cart/tax.js removed",
      "symbol Cart added",
      "symbol RATE removed",
      "symbol total changed",
    ]);
  });

  it("tells a changed spec from changed code, and from both", async () => {
    const { root, drift } = await sealed();
    write(root, {
      "src/cart/.aide": cartSpec({ desired: ["The total includes tax.", OUTCOMES.desired[1], "Is fast."] }),
    });
    expect(await drift()).toMatchObject({
      state: "spec-changed",
      changes: [
        { kind: "outcome", change: "changed", name: "desired[0]" },
        { kind: "outcome", change: "added", name: "desired[2]" },
      ],
    });
    write(root, { "src/cart/tax.js": "export const RATE = 0.2;\n" });
    expect((await drift()).state).toBe("both-changed");
  });

  it("follows an ancestor's outcomes, and not its examples", async () => {
    const { root, drift } = await sealed();
    write(root, { ".aide/intent.aide": `${read(root, ".aide/intent.aide")}\n## Context\nMore words.\n` });
    expect((await drift()).state).toBe("in-sync");
    edit(root, ".aide/intent.aide", "to the cent", "to the dollar");
    expect(await drift()).toMatchObject({ state: "ancestor-changed", changes: [{ name: ".aide/intent.aide" }] });
  });

  it("follows the sources that a spec or its ancestor names", async () => {
    const { root, drift, seal } = await sealed({
      ".aide/intent.aide": spec({ more: "sources: [docs/prd.md]" }),
      "docs/prd.md": "Carts hold\nten lines.\n",
    });
    write(root, { "docs/prd.md": "Carts hold ten lines.\r\n" });
    expect((await drift()).state).toBe("in-sync");
    write(root, { "docs/prd.md": "Carts hold five lines.\n" });
    expect((await drift()).changes).toEqual([{ kind: "source", change: "changed", name: "docs/prd.md" }]);
    await seal();
    expect((await drift()).state).toBe("in-sync");
  });

  it("ignores comments, formatting, tests, work files, alignment and what a deeper spec governs", async () => {
    const { root, drift, call } = await sealed({ "src/cart/tax/.aide": spec(), "src/cart/tax/tax.js": "export {};" });
    write(root, {
      "src/cart/cart.js": `/* Totals. */\r\n${read(root, "src/cart/cart.js").replaceAll('"', "'").replaceAll(";\n", "\r\n")}`,
      "src/cart/more.test.js": "// none yet\n",
      "src/cart/plan.aide": "## Plan\n- [ ] Do it\n",
      "src/cart/README.md": "# Cart\n",
      "src/cart/tax/tax.js": "export const RATE = 1;",
    });
    edit(root, "src/cart/.aide", "Shoppers see what", "Shoppers see\n  what");
    await call("aide_work", { path: "src/cart", operation: "mark", value: "aligned" });
    expect(await drift()).toMatchObject({ state: "in-sync" });
  });

  it("counts a directive comment", async () => {
    const { root, drift } = await sealed();
    edit(root, "src/cart/cart.js", "export function", "// @ts-ignore\nexport function");
    expect((await drift()).state).toBe("code-changed");
  });

  it("is spec-changed for a spec that was edited and can no longer be read", async () => {
    const { root, drift } = await sealed();
    edit(root, "src/cart/.aide", "outcomes:", "outcomes: [\n");
    expect(await drift()).toMatchObject({ state: "spec-changed", changes: [{ kind: "text" }] });
  });

  it("needs no review of a function's body while every outcome is proven", async () => {
    const { root, bind, seal, verify, drift } = await sealed();
    await bind("desired[0]", SUMS);
    await bind("desired[1]", FLOOR);
    await bind("undesired[0]", FLOOR);
    await seal();
    edit(root, "src/cart/cart.js", "all + line", "line + all");
    expect((await drift()).state).toBe("code-changed");
    verify();
    expect((await drift()).state).toBe("in-sync");
    edit(root, "src/cart/cart.js", "coupon = 0", "coupon = 0, unused = 1");
    verify();
    expect((await drift()).state).toBe("code-changed");
  });
});

describe("seals and bindings survive", () => {
  async function committed() {
    const project = await open(repository(shopFiles()));
    await project.bind("desired[0]", SUMS);
    await project.bind("undesired[0]", FLOOR);
    await project.seal();
    commit(project.root);
    return project;
  }

  async function expectWhole({ anchor, verify }, path = "src/cart") {
    verify();
    const { drift, promises, warnings = [] } = await anchor({ spec: path });
    expect([drift, warnings]).toEqual([{ state: "in-sync", changes: [], note: "Reviewed." }, []]);
    expect(Object.fromEntries(promises.map(({ text, proof }) => [text, proof]))).toEqual({
      [OUTCOMES.desired[0]]: "proven",
      [OUTCOMES.desired[1]]: "unbound",
      [OUTCOMES.undesired[0]]: "proven",
    });
  }

  it.each([
    ["a fresh clone, which holds no results", "false"],
    ["a CRLF checkout", "true"],
  ])("%s", async (_name, crlf) => {
    const { root, verify } = await committed();
    verify();
    commit(root);
    const clone = folder();
    git(clone, "clone", "-q", "-c", `core.autocrlf=${crlf}`, root, ".");
    expect(read(clone, "src/cart/.aide.lock").includes("\r\n")).toBe(crlf === "true");
    const project = await open(clone);
    expect(await project.proof()).toBe("unrun");
    await expectWhole(project);
  });

  it("a seal made in a linked worktree", async () => {
    const project = await committed();
    const side = join(folder(), "side");
    git(project.root, "worktree", "add", "-q", "-b", "side", side);
    await (await open(side)).seal(".");
    commit(side);
    git(project.root, "merge", "-q", "side");
    expect((await project.drift(".")).state).toBe("in-sync");
  });

  it("a squash", async () => {
    const project = await committed();
    git(project.root, "checkout", "-q", "--orphan", "squashed");
    commit(project.root, "everything");
    await expectWhole(project);
  });

  it("a git mv of the module", async () => {
    const project = await committed();
    git(project.root, "mv", "src/cart", "src/basket");
    edit(project.root, "src/basket/.aide", "src/cart", "src/basket");
    await expectWhole(project, "src/basket");
  });

  it("reordered outcomes", async () => {
    const project = await committed();
    write(project.root, { "src/cart/.aide": cartSpec({ desired: OUTCOMES.desired.toReversed() }) });
    await expectWhole(project);
  });

  it("the rename to intent.aide, by scaffold or by hand", async () => {
    const [scaffolded, byHand] = [await committed(), await committed()];
    await scaffolded.call("aide_scaffold", { directory: "src/cart", type: "research" });
    expect(read(scaffolded.root, "src/cart/intent.aide.lock")).toContain("sums the lines");
    await expectWhole(scaffolded);
    renameSync(join(byHand.root, "src/cart/.aide"), join(byHand.root, "src/cart/intent.aide"));
    await expectWhole(byHand);
  });

  it.each([
    ["that has a lock", true],
    ["that has none yet", false],
  ])("a merge of two branches that bind different outcomes of a spec %s", async (_name, hasLock) => {
    const project = await open(repository(shopFiles()));
    const { root, bind, seal } = project;
    if (hasLock) await seal();
    // With a lock in place, the merge must be clean without the union driver too, which hosted merges do not apply.
    rmSync(join(root, ".gitattributes"), { force: true });
    commit(root);
    git(root, "checkout", "-q", "-b", "theirs");
    await bind("desired[0]", SUMS);
    commit(root);
    git(root, "checkout", "-q", "main");
    await bind("undesired[0]", FLOOR);
    if (!hasLock) await seal();
    commit(root);
    git(root, "merge", "-q", "theirs", "-m", "merge");
    await expectWhole(project);
  });
});
