import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { boundary } from "../../schemas/spec.js";
import { boundariesOf } from "../../src/tree/guardrails.js";
import { edit, folder, snapshot, spec } from "../support/folders.js";
import { cart, open, path } from "./cart.js";

describe("inherited", () => {
  const files = {
    ".aide/intent.aide": spec({ desired: ["Fast."], undesired: [], more: "boundaries:\n  - deny: [src/db, fs]" }),
    "src/cart/.aide": spec({ more: "frozen: true\nboundaries:\n  - allow: ../money\n    reason: Pure." }),
    "src/db/a.js": "",
  };

  it("says that a file is frozen and what it may not import, but denies no folder to itself", async () => {
    const { call } = open(folder(files));
    expect(await call("aide_read", { path: "src/cart/new.js", section: "inherited" })).toMatchObject({
      frozen: "src/cart/.aide",
      boundaries: [
        { spec: ".aide/intent.aide", deny: ["src/db", "fs"] },
        { spec: "src/cart/.aide", allow: ["src/money"], reason: "Pure." },
      ],
    });
    const inside = await call("aide_read", { path: "src/db/a.js", section: "inherited" });
    expect([inside.frozen, inside.boundaries]).toEqual([undefined, [{ spec: ".aide/intent.aide", deny: ["fs"] }]]);
  });

  it("comes with a spec's text, and repeats nothing of it", async () => {
    const { content, outcomes, boundaries } = await open(folder(files)).call("aide_read", { path, inherited: true });
    expect(content).toBe(files["src/cart/.aide"]);
    expect([outcomes.map(({ text }) => text), boundaries.length]).toEqual([["Fast."], 1]);
  });

  it("reads a boundary exactly when its schema does", () => {
    const value = fc.constantFrom("a", "", ["a"], ["a", ""], [["a"]], 1, null, {});
    const given = fc.record({ deny: value, allow: value, reason: value, remedy: value }, { requiredKeys: [] });
    const agrees = fc.property(fc.oneof(given, fc.constantFrom("a", null, 1)), (each) => {
      const file = { path: "a/.aide", frontmatter: { fields: { boundaries: [each] } } };
      expect(boundariesOf(file).length > 0).toBe(boundary.safeParse(each).success);
    });
    fc.assert(agrees, { numRuns: 500 });
  });
});

describe("bindings with faults", () => {
  const tests = ["test/sum.test.ts::sums"];
  const fault = { file: "src/cart/sum.ts", find: "a + b", replace: "a - b" };
  const bind = (second) => ({
    operation: "bind",
    spec: path,
    short: true,
    bindings: [
      { promise: "desired[0]", tests, fault },
      { promise: "undesired[0]", tests, fault: second },
    ],
  });

  it.each([
    ["is not in the file", { ...fault, find: "a * b" }],
    ["is in the test", { file: "test/sum.test.ts", find: "toBe(3)", replace: "toBe(4)" }],
  ])("write nothing when one fault %s, and name it", async (_, second) => {
    const { root, run } = open(folder(cart));
    expect((await run("aide_anchor", bind(second))).error.message).toContain("The fault of undesired[0]");
    expect(snapshot(root)).toEqual(cart);
  });

  it("are kept together, with a short answer that says what changed and what is next", async () => {
    const { root, call, work } = open(folder(cart));
    const answer = await call("aide_anchor", bind(undefined));
    expect(answer).toEqual({
      spec: "src/cart/.aide",
      changed: [
        { id: "desired[0]", proof: "unrun", tests: 1, faults: 1 },
        { id: "undesired[0]", proof: "unrun", tests: 1, faults: 0 },
      ],
      proofs: { proven: 0, total: 2 },
      drift: { state: "unsealed" },
      next_step: "Run `intentree verify --stale`, then `intentree challenge`.",
      warnings: [],
    });
    expect((await call("aide_anchor", { spec: path })).promises[0].faults).toMatchObject([fault]);
    expect((await work("next")).outcomes[0].tests).toEqual(tests);
    expect((await work("summary")).markdown).toContain("Fault for `desired[0]` in `src/cart/sum.ts`: `a + b` becomes");
    edit(root, "src/cart/sum.ts", "a + b", "b + a");
    const sealed = await call("aide_anchor", { operation: "seal", spec: path, note: "Read.", short: true });
    expect(sealed).toMatchObject({ drift: { state: "in-sync" }, next_step: expect.stringContaining('find "a + b"') });
  });
});
