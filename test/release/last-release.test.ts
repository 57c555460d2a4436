// edbf864.json is examples/shop, as that release's own commands left it: installed, planned, approved, archived, handed
// over, verified and sealed. It is never edited.
import { describe, expect, it } from "vitest";
import { edit, read, repository, snapshot } from "../support/folders.js";
import { cli, connect } from "../support/product.js";
import files from "./edbf864.json" with { type: "json" };

describe("a project that the last release wrote", async () => {
  const root = repository(files);
  const before = snapshot(root);
  const { call } = await connect(root);
  const anchor = (spec) => call("aide_anchor", { spec });

  it("has its bindings, results, seals and accepted deviation", async () => {
    expect(await anchor("src/cart")).toMatchObject({
      drift: { state: "in-sync", note: "Reviewed." },
      promises: [
        { proof: "stale", tests: [expect.stringContaining("src/cart/cart.test.js::sum")] },
        { proof: "stale", detail: expect.stringContaining("an earlier intentree") },
        { proof: "unbound", accepted: "Known, and due next week." },
      ],
    });
    for (const spec of [".", "src/money"]) expect((await anchor(spec)).drift.state).toBe("in-sync");
  });

  it("has its approval, handover and request", async () => {
    const cart = await call("aide_work", { path: "src/cart" });
    expect(cart.approval).toBe("approved");
    for (const kept of ["The cap is half written.", "Finish the cap.", "Keep amounts in cents."])
      expect(JSON.stringify(cart)).toContain(kept);
  });

  it("has its archive, into which an interrupted filing goes on", async () => {
    const [archive, plan] = [".aide/archive/2026-12-24-src-money", "src/money/plan.aide"];
    const { [`${archive}/plan.aide`]: text, ...rest } = files;
    const interrupted = repository({ ...rest, [plan]: text });
    expect(JSON.parse(cli(interrupted, ["work", "archive", "src/money", "--json"]).stdout).data.archive).toBe(archive);
    expect(snapshot(interrupted)[`${archive}/record.json`]).toBe(files[`${archive}/record.json`]);
  });

  it("is valid, and reading it changes no byte", async () => {
    expect(await call("aide_validate")).toMatchObject({ ok: true });
    expect(snapshot(root)).toEqual(before);
  });

  it("is proven again by its own config, and passes the strict gate", () => {
    expect(cli(root, ["verify"]).stdout).toContain("4 of 7 promises proven");
    expect(cli(root, ["check", "--strict"]).status).toBe(0);
  });

  it("has its bundle, which upgrades with an edit kept", async () => {
    const path = ".claude/commands/aide/qa.md";
    edit(root, path, "---\n", "---\n# Ours: QA also reads the changelog.\n");
    const upgraded = await call("aide_upgrade", { category: "commands" });
    const statuses = upgraded.files.map(({ status }) => status);
    expect(statuses).toContain("updated");
    expect(statuses).not.toContain("conflict");
    expect(read(root, path)).toContain("QA also reads the changelog.");
  });
});
