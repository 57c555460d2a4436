import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { emptyLock, parseLock, printLock } from "../../../src/anchor/locks/lock.js";
import { edit, read, snapshot, write } from "../../support/folders.js";
import { cli } from "../../support/product.js";
import { cartSpec, FLOOR, OUTCOMES, SUMS, shop } from "../shop.js";

const LOCK = "src/cart/.aide.lock";

describe("aide_anchor", () => {
  it("writes nothing on a first call, and offers calls that work", async () => {
    const { root, call } = await shop();
    const before = snapshot(root);
    let data = await call("aide_anchor");
    expect(Object.keys(data.operations)).toEqual([
      "bind",
      "unbind",
      "suggest",
      "record",
      "seal",
      "accept",
      "fault",
      "diff",
    ]);
    expect(data.proofs).toEqual({ proven: 0, total: 8 });
    for (const _step of [1, 2]) data = await call(data.next[0].tool, data.next[0].arguments);
    expect(data.suggestions).toHaveLength(1);
    expect(snapshot(root)).toEqual(before);
  });

  it("adds and removes tests, and binding twice changes nothing", async () => {
    const { root, anchor, bind } = await shop();
    await bind("desired[0]", SUMS);
    expect((await bind("desired[0]", FLOOR)).promises[0].tests).toEqual([FLOOR, SUMS]);
    const before = snapshot(root);
    await bind("desired[0]", SUMS);
    expect(snapshot(root)).toEqual(before);
    const unbind = async (tests) => (await anchor({ operation: "unbind", promise: "desired[0]", tests })).promises[0];
    expect((await unbind([FLOOR])).tests).toEqual([SUMS]);
    expect((await unbind()).proof).toBe("unbound");
  });

  it("says what is wrong with a binding", async () => {
    const { fail, bind } = await shop();
    const refused = (input) =>
      fail("aide_anchor", { operation: "bind", spec: "src/cart", promise: "desired[0]", ...input });
    expect(await refused({ promise: "desired[9]", tests: [SUMS] })).toMatchObject({
      code: "not_found",
      hint: "Its promises are desired[0], desired[1], undesired[0].",
    });
    expect((await refused({ tests: ["src/none.test.js"] })).code).toBe("not_found");
    expect((await refused({ tests: ["../a.test.js"] })).code).toBe("outside_root");
    expect((await refused({})).code).toBe("validation_error");
    expect((await bind("desired[0]", `${SUMS}s`)).warnings).toEqual([
      expect.stringContaining("declares no test named"),
    ]);
  });

  it("suggests the likeliest test, and lists those that serve no promise", async () => {
    const { anchor, bind } = await shop();
    await bind("desired[0]", SUMS);
    const { suggestions, unclaimed } = await anchor({ operation: "suggest" });
    expect(suggestions.map(({ promise, tests }) => [promise, tests[0].test])).toEqual([
      ["desired[1]", "src/cart/cart.test.js::takes a coupon"],
      ["undesired[0]", FLOOR],
    ]);
    expect(unclaimed).toEqual([FLOOR, "src/cart/cart.test.js::takes a coupon"]);
  });

  it("shows an accepted deviation without gating, until the promise is reworded", async () => {
    const { root, anchor, bind, verify } = await shop();
    await bind("desired[0]", SUMS);
    edit(root, "src/cart/cart.js", "all + line", "all * line");
    verify();
    expect(cli(root, ["check"]).status).toBe(1);
    const { promises } = await anchor({ operation: "accept", promise: "desired[0]", note: "Until March." });
    expect(promises[0]).toMatchObject({ proof: "failing", accepted: "Until March." });
    expect(cli(root, ["check", "--strict"])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("Until March."),
    });
    edit(root, "src/cart/.aide", "the line prices", "all line prices");
    expect((await anchor()).promises[0].accepted).toBeUndefined();
    expect(cli(root, ["check"]).status).toBe(1);
  });

  it("does not hand a removed outcome's proof to the one that moves into its place", async () => {
    const { root, anchor, bind, verify, seal } = await shop();
    await bind("desired[0]", SUMS);
    verify();
    write(root, { "src/cart/.aide": cartSpec({ desired: [OUTCOMES.desired[1]] }) });
    const { promises, warnings } = await anchor();
    expect(promises.map((each) => each.proof)).toEqual(["unbound", "unbound"]);
    expect(warnings).toEqual([expect.stringContaining("A promise that had tests is gone")]);
    await seal();
    expect(read(root, LOCK)).not.toContain("sums the lines");
  });
});

describe("a lock", () => {
  it("keeps comments, unknown lines and its line ends", async () => {
    const { root, bind } = await shop();
    await bind("desired[0]", SUMS);
    write(root, { [LOCK]: `# Ours\n${read(root, LOCK)}{"later":1}\n`.replaceAll("\n", "\r\n") });
    await bind("undesired[0]", FLOOR);
    expect(read(root, LOCK)).toContain('# Ours\r\n{"later":1}\r\n');
  });

  it.each([
    ["a merge conflict", "<<<<<<< HEAD\n", "parse_error"],
    ["a later version", '{"intentree_lock":3}\n', "unsupported_version"],
  ])("with %s is left alone, and fails the gate", async (_fault, text, code) => {
    const { root, call, fail } = await shop("node", { [LOCK]: text });
    expect((await call("aide_status")).warnings).toEqual([expect.stringContaining(LOCK)]);
    expect((await fail("aide_anchor", { operation: "seal", spec: "src/cart" })).code).toBe(code);
    expect(read(root, LOCK)).toBe(text);
    expect(cli(root, ["check"])).toMatchObject({ status: 1, stdout: expect.stringContaining(`${LOCK}:1`) });
  });

  it("reads back any text that was written to it", () => {
    const text = fc.string({ unit: "binary" });
    const line = fc.record({ bind: text, wording: text, text, tests: fc.array(text) }, { noNullPrototype: true });
    fc.assert(
      fc.property(line, (bind) => {
        const printed = printLock({ ...emptyLock(), bind: [bind] }, ({ wording }) => wording);
        expect(parseLock(printed, LOCK).bind).toEqual([bind]);
      }),
    );
  });
});
