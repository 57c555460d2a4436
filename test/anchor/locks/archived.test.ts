import { mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { commit, edit, repository, write } from "../../support/folders.js";
import { cli } from "../../support/product.js";
import { FLOOR, open, SUMS, shopFiles } from "../shop.js";

const MAIN = "shop/openspec/specs/cart/spec.md";
const CHANGE = "shop/openspec/changes/tax";
const DELTA = `${CHANGE}/specs/cart/spec.md`;
const ARCHIVE = "shop/openspec/changes/archive";

const requirement = (name, text) => `### Requirement: ${name}\nThe cart SHALL ${text}.\n\n`;
const BEFORE = `## Requirements\n\n${requirement("Total", "sum")}${requirement("Old", "round")}${requirement("Tips", "stay above a tip")}${requirement("Fee", "charge")}`;
const AFTER = `## Requirements\n\n${requirement("Total", "sum with tax")}${requirement("New", "round")}${requirement("Charge", "charge twice")}${requirement("Floor", "stay above zero")}`;
const rename = (from, to) => `- FROM: \`### Requirement: ${from}\`\n- TO: \`### Requirement: ${to}\`\n`;
const CHANGES = `## ADDED Requirements\n\n${requirement("Floor", "stay above zero")}## MODIFIED Requirements\n\n${requirement("Total", "sum with tax")}${requirement("Charge", "charge twice")}## REMOVED Requirements\n\n### Requirement: Tips\n\n## RENAMED Requirements\n\n${rename("Old", "New")}${rename("Fee", "Charge")}`;

async function changed() {
  const code = Object.entries(shopFiles()).filter(([file]) => !file.endsWith(".aide"));
  const project = await open(repository({ ...Object.fromEntries(code), [MAIN]: BEFORE, [DELTA]: CHANGES }));
  const { root, anchor } = project;
  const bindings = [
    ...["Total", "Old", "Tips", "Fee"].map((promise) => ({ spec: MAIN, promise, tests: [SUMS] })),
    ...["Floor", "Tips", "New"].map((promise) => ({ spec: DELTA, promise, tests: [FLOOR] })),
    { spec: DELTA, promise: "Total", tests: [SUMS, FLOOR] },
  ];
  await anchor({ operation: "bind", bindings });
  return {
    ...project,
    /** As `openspec archive` does it. */
    archive(main = AFTER) {
      commit(root);
      write(root, { [MAIN]: main });
      mkdirSync(join(root, ARCHIVE));
      renameSync(join(root, CHANGE), join(root, ARCHIVE, "2026-01-02-tax"));
    },
    async weakening() {
      const { changes } = await project.call("aide_anchor", { operation: "diff" });
      return changes
        .filter(({ weakens }) => weakens)
        .map(({ spec, promise, change }) => `${spec} ${promise} ${change}`);
    },
  };
}

describe("an OpenSpec change", () => {
  it("is proven while open, and its tests, acceptances and faults follow it into the main spec", async () => {
    const { root, anchor, call, verify, proofs, archive, weakening } = await changed();
    const fault = { file: "src/cart/cart.js", find: "Math.max", replace: "Math.min" };
    await anchor({ operation: "fault", spec: DELTA, promise: "Floor", ...fault });
    await anchor({ operation: "accept", spec: DELTA, promise: "Total", note: "No tax yet." });
    verify();
    expect(await proofs(DELTA)).toEqual(["proven", "proven", "unbound", "proven", "proven"]);

    archive();
    const arrived = [
      { id: "Total", proof: "proven", tests: [FLOOR, SUMS], accepted: "No tax yet." },
      { id: "New", proof: "proven", tests: [SUMS, FLOOR] },
      { id: "Charge", proof: "reworded", tests: [SUMS] },
      { id: "Floor", proof: "proven", tests: [FLOOR], faults: [fault] },
    ];
    expect(await anchor({ spec: MAIN })).toMatchObject({ promises: arrived, warnings: [] });
    expect((await call("aide_validate")).counts).toEqual({});
    expect((await weakening()).sort()).toEqual(
      ["Charge reworded", "Tips removed", "Total accepted", "Total reworded"].map((each) => `${MAIN} ${each}`),
    );

    // Once an edit has written them down, the archive no longer speaks, and may go.
    const { promises } = await anchor({ operation: "unbind", spec: MAIN, promise: "New" });
    expect(promises.map(({ proof }) => proof)).toEqual(["proven", "unbound", "reworded", "proven"]);
    rmSync(join(root, ARCHIVE), { recursive: true });
    expect((await anchor({ spec: MAIN })).promises).toEqual(promises);
  });

  it("does not stop a requirement that it removes from gating", async () => {
    const { root, call, verify } = await changed();
    edit(root, "src/cart/cart.js", "all + line", "all * line");
    verify();
    const { entries } = await call("aide_status", { tier: 1 });
    expect(entries.find(({ path, promise }) => path === MAIN && promise === "Tips").fix).toContain("open change tax");
    expect(cli(root, ["check"])).toMatchObject({ status: 1, stdout: expect.stringContaining("Tips is failing") });
  });

  it("that is archived and not applied shows as weakening, and leaves the main spec's tests alone", async () => {
    const { anchor, archive, weakening } = await changed();
    archive(BEFORE);
    expect(await weakening()).toEqual(expect.arrayContaining([`${DELTA} Floor removed`, `${DELTA} Tips removed`]));
    const { promises, warnings } = await anchor({ spec: MAIN });
    expect(promises[0]).toMatchObject({ id: "Total", tests: [SUMS] });
    expect(warnings).toEqual([expect.stringContaining("Floor")]);
  });

  it("whose archived lock is damaged fails validation, and shows as unbound", async () => {
    const { root, call, archive, weakening } = await changed();
    archive();
    write(root, { [`${ARCHIVE}/2026-01-02-tax/specs/cart/spec.md.lock`]: "nonsense\n" });
    expect((await call("aide_validate")).counts).toEqual({ "parse-error": 1 });
    expect(await weakening()).toContain(`${MAIN} Floor unbound`);
  });
});
