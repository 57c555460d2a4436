import { describe, expect, it } from "vitest";
import { edit, read, repository, snapshot, spec, write } from "../support/folders.js";
import { cli, connect } from "../support/product.js";
import { cart, code, PLAN, path, runTests, TODO } from "./cart.js";

describe("the work loop", () => {
  it("takes a module from no spec to archived, with a new server for each step", { timeout: 120_000 }, async () => {
    const root = repository({ "src/cart/sum.ts": "" });
    const at = async (stage, act) => {
      const server = await connect(root);
      const work = (operation, more?) => server.call("aide_work", { path, operation, ...more });
      const refusal = (operation, more?) => server.fail("aide_work", { path, operation, ...more });
      const before = snapshot(root);
      const first = await work(undefined);
      expect(first.stage).toBe(stage);
      for (const next of first.next) await server.call(next.tool, next.arguments);
      expect(snapshot(root)).toEqual(before);
      await act({ server, first, work, refusal });
      await server.close();
    };
    const scaffold = (server, type) => server.call("aide_scaffold", { directory: path, type });

    await at("interview", ({ server }) => scaffold(server, "intent"));
    await at("synthesize", () =>
      write(root, { "src/cart/.aide": spec({ scope: path, body: "## Context\n\nTea.\n" }) }),
    );
    await at("plan", async ({ server, refusal }) => {
      await scaffold(server, "plan");
      expect((await refusal("approve")).message).toContain("no steps");
      write(root, { "src/cart/plan.aide": PLAN });
    });
    await at("build", async ({ first, work, refusal }) => {
      expect(first).toMatchObject({ approval: "none", step: { item: "1" }, openCount: 2, handover: null });
      expect((await work("approve")).step.item).toBe("1");
      expect(await refusal("tick", { item: 1 })).toMatchObject({ code: "not_proven" });
      await work("note", { state: "Nothing built.", next: "Step 1." });
    });
    await at("build", async ({ server, first, work }) => {
      expect(first).toMatchObject({ approval: "approved", handover: { state: "Nothing built.", next: "Step 1." } });
      write(root, code);
      await runTests(server, root);
      expect(await work("tick", { item: 1 })).toMatchObject({ ticked: ["1a"], step: { item: "2" }, warnings: [] });
    });
    await at("build", async ({ first, work, refusal }) => {
      expect(first.approval).toBe("approved");
      expect(await refusal("archive")).toMatchObject({ code: "not_finished", details: { open: ["2"] } });
      await work("tick", { item: "2" });
    });
    await at("qa", () => write(root, { "src/cart/todo.aide": TODO }));
    await at("fix", async ({ work }) => {
      const { step } = await work("next");
      expect(step).toMatchObject({ item: "todo:1", traces: ["desired[0]"] });
      await work("tick", { item: step.item });
    });
    await at("done", async ({ work }) => {
      expect(await work("audit")).toMatchObject({ undeclared: [], untouched: ["src/cart/coupon.ts"] });
      const { markdown } = await work("summary");
      expect(markdown).toContain("| `desired[0]` | The total is the sum of the line prices. | proven |");
      expect((await work("summary")).markdown).toBe(markdown);
      const { archive, retro, abandoned } = await work("archive");
      expect(abandoned).toBe(false);
      expect(read(root, retro)).toContain("Plans should name a basket");
      expect(read(root, `${archive}/plan.aide`)).toContain("- [x] 2b.");
    });
    await at("plan", async ({ server, first }) => {
      expect(first).toMatchObject({ step: null, handover: null, approval: "none", idle: true });
      const { files } = await server.call("aide_discover");
      expect(files.map((file) => file.type).sort()).toEqual(["intent"]);
      expect(await server.call("aide_validate")).toMatchObject({ ok: true });
    });
  });

  it("keeps both ticks when two servers tick one plan at once", async () => {
    const root = repository(cart);
    const servers = [await connect(root), await connect(root)];
    await Promise.all(["2a", "2b"].map((item, at) => servers[at].call("aide_work", { path, operation: "tick", item })));
    expect(read(root, "src/cart/plan.aide")).toBe(PLAN.replaceAll("[ ] 2", "[x] 2"));
  });

  it("pages a step that is over the budget, and keeps a long plan's first call small", async () => {
    const steps = Array.from({ length: 500 }, (_, at) => `### ${at + 3}. More\n\n- [ ] Do it.\n`).join("\n");
    const root = repository(cart);
    edit(root, "src/cart/plan.aide", "## Decisions", steps);
    edit(root, "src/cart/plan.aide", "Add the prices.", `${"Add them. ".repeat(5000)}End.`);
    const server = await connect(root);
    const first = await server.call("aide_work", { path });
    expect([first.openCount, first.cursor]).toEqual([502, undefined]);
    const pages = await server.pages("aide_work", { path, operation: "next" });
    expect(pages.map((page) => page.step?.text ?? "").join("")).toContain(`${"Add them. ".repeat(5000)}End.`);
  });

  it("is worked from the terminal", () => {
    const root = repository(cart);
    expect(cli(root, ["work", path]).stdout).toContain("→ 1  Sum the lines");
    expect(cli(root, ["work", "tick", path, "2a"]).stdout).toContain("Ticked 2a in src/cart/plan.aide: 1 of 3");
    expect(cli(root, ["work", "tick", path, "1"])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("unbound"),
    });
  });
});
