// Written faults in the lock, and how long a strength is remembered.
import { renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runTool } from "../../../tools/run.js";
import { commit, edit, read, spec, write } from "../../support/folders.js";
import { branch } from "../diff/branch.js";
import { CART, challenged, FLOORS, NO_FLOOR, NODE, nodeTests } from "./challenged.js";

const [file, find, replace] = NO_FLOOR;

async function withFault(code = CART) {
  const project = await branch(
    { "cart/cart.js": code, "cart/cart.test.js": nodeTests(FLOORS), "test/support.js": "export const one = 1;" },
    { "undesired[0]": "cart/cart.test.js::floors" },
  );
  const fault = (input) => project.anchor("fault", { promise: "undesired[0]", file, find, replace, ...input });
  await fault();
  commit(project.root);
  const faults = async (spec = "cart") =>
    (await project.call("aide_anchor", { spec })).promises.map(({ faults }) => faults);
  return { ...project, fault, faults };
}

describe("a written fault", () => {
  it.each([
    ["text that is not there", { find: "Math.min" }, /does not hold/],
    ["text that is there twice", { find: "sum" }, /2 times/],
    ["an edit that changes nothing", { replace: find }, /are the same/],
    ["a test", { file: "cart/cart.test.js", find: "floors" }, /is a test/],
    ["a helper of tests", { file: "test/support.js", find: "one" }, /is a test/],
    ["a spec", { file: "cart/.aide", find: "Shoppers" }, /or a spec/],
    ["a file outside the project", { file: "../cart.js" }, /outside/],
  ])("is refused for %s", async (_, input, message) => {
    const { root } = await withFault();
    const before = read(root, "cart/.aide.lock");
    const call = { operation: "fault", spec: "cart", promise: "undesired[0]", file, find, replace, ...input };
    expect((await runTool("aide_anchor", call, { roots: { given: root } })).error.message).toMatch(message);
    expect(read(root, "cart/.aide.lock")).toBe(before);
  });

  it("is warned of where it cannot show anything", async () => {
    const { fault } = await withFault();
    expect((await fault({ replace: "sum -" })).warnings).toEqual([expect.stringMatching(/does not parse/)]);
    expect((await fault({ replace: `${find} /* */` })).warnings).toEqual([expect.stringMatching(/comments or layout/)]);
  });

  it("spans lines in a file with CRLF", async () => {
    const { fault, faults } = await withFault(CART.replaceAll("\n", "\r\n"));
    await fault({ find: "{\r\n  return", replace: "{\r\n  return 1 +" });
    expect((await faults())[1].map(({ line }) => line).sort()).toEqual([1, 2]);
  });

  it("follows its promise through a rewording, a new binding, a seal and a move", async () => {
    const { root, edit, rebind, anchor, faults, list } = await withFault();
    write(root, { "cart/.aide": spec({ scope: "cart", undesired: ["A crash.", "A total far below zero."] }) });
    await rebind("undesired[1]", "cart/cart.test.js::floors");
    await anchor("seal");
    commit(root);
    renameSync(join(root, "cart"), join(root, "basket"));
    edit("basket/cart.js", "export", "// Sums.\nexport");
    expect(await faults("basket")).toEqual([
      undefined,
      undefined,
      [{ file: "basket/cart.js", find, replace, line: 3 }],
    ]);
    expect(await list()).toEqual([]);
  });

  it("is the same fault in a file that was renamed", async () => {
    const { root, edit, list } = await withFault();
    renameSync(join(root, file), join(root, "cart/total.js"));
    for (const path of ["cart/cart.test.js", "cart/.aide.lock"]) edit(path, "cart.js", "total.js");
    expect(await list()).toEqual([]);
  });

  it("is shown as lost, and kept, once its text is gone", async () => {
    const { edit, anchor, call, faults } = await withFault();
    edit(file, find, "off > sum ? 0 : sum - off");
    await anchor("seal");
    expect((await faults())[1]).toMatchObject([{ find, lost: expect.stringMatching(/does not hold/) }]);
    expect((await call("aide_status", { tier: 3 })).entries).toContainEqual(
      expect.objectContaining({ kind: "lost-fault" }),
    );
  });

  it("weakens its promise when it is changed or removed", async () => {
    const { fault, anchor, list } = await withFault();
    await fault({ replace: "null" });
    expect(await list()).toEqual(["!unbound undesired[0]", "bound undesired[0]"]);
    await anchor("unbind", { promise: "undesired[0]", find });
    expect(await list()).toEqual(["!unbound undesired[0]"]);
  });
});

describe("a strength", () => {
  it("is shown everywhere, remembered while its inputs stand, and tried again with --base only where they changed", async () => {
    const { root, challenge, run, anchor } = await challenged(
      {
        ...NODE,
        "cart/cart.js": CART,
        "cart/cart.test.js": nodeTests('test("floors", () => { total(1, 5); });\ntest("other", () => { throw 1; });'),
        "mail/mail.js": "export const subject = 1;\n",
      },
      [["cart/cart.test.js::floors", NO_FLOOR]],
    );
    commit(root);
    const strength = async () => (await anchor({ spec: "cart" })).promises[0].strength;
    expect(await strength()).toBe("untried");
    expect(challenge("cart", "desired[0]")).toMatchObject({ each: ["weak"], runs: 3 });

    edit(root, file, "export", "// Sums.\nexport");
    edit(root, "mail/mail.js", "1", "2");
    expect(challenge()).toMatchObject({ runs: 0, promises: [{ remembered: true, survived: [{ line: 3 }] }] });
    const { entries, strengths } = JSON.parse(run("status", "--json").stdout).data;
    expect([strengths.weak, entries.find(({ kind }) => kind === "weak")]).toMatchObject([
      1,
      { tier: 3, promise: "desired[0]" },
    ]);
    expect(run("work", "summary", "cart").stdout).toMatch(/\*\*weak\*\*[\s\S]*cart\/cart\.js:3/);
    run("report");
    expect(read(root, ".aide/local/report.html")).toContain("Its tests pass with this fault in place: cart/cart.js:3");

    commit(root);
    edit(root, "mail/mail.js", "2", "3");
    expect(challenge("--base", "HEAD").promises).toEqual([]);
    edit(root, "cart/cart.test.js", "total(1, 5);", "assert.equal(total(1, 5), 0);");
    expect(await strength()).toBe("untried");
    expect(challenge("--base", "HEAD")).toMatchObject({ each: ["guarded"], runs: 3 });
    edit(root, file, "sum - off, 0", "sum - off, 1");
    expect(challenge().promises).toMatchObject([
      { strength: "untried", strengthDetail: expect.stringMatching(/cannot be applied/) },
    ]);
  });

  it("is untried where the tests fail with no fault", async () => {
    const { challenge } = await challenged(
      { ...NODE, "cart/cart.js": CART, "cart/cart.test.js": nodeTests(FLOORS.replace(", 0)", ", 7)")) },
      [["cart/cart.test.js::floors", NO_FLOOR]],
    );
    expect(challenge().promises).toMatchObject([
      { strength: "untried", strengthDetail: expect.stringMatching(/with no fault.*floors failed/) },
    ]);
  });
});
