// A model of a project and its test runner, against the engine: whatever the order of edits, runs and records, a
// promise is proven only if its test really passed on the code as it is now.
import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { runTool } from "../../../tools/run.js";
import { folder, spec, write } from "../../support/folders.js";
import { later } from "../shop.js";

const TESTS = ["first", "second"];
const SOURCES = {
  "cart/cart.js": (n) => `import { rate } from "../tax/tax.js";\nexport const total = () => rate + ${n};`,
  "cart/extra.js": (n) => `export const extra = ${n};`,
  "cart/cart.test.js": (n) => `import "./cart.js";\n${TESTS.map((name) => `test("${name}", () => ${n});`).join("\n")}`,
  "tax/tax.js": (n) => `export const rate = ${n};`,
  "package.json": (n) => `{"name":"shop","dependencies":{"a":"1.0.${n}"}}`,
  "mail/mail.js": (n) => `export const subject = ${n};`,
};
const PATHS = Object.keys(SOURCES);

const step = fc.oneof(
  { weight: 3, arbitrary: fc.record({ edit: fc.constantFrom(...PATHS), value: fc.nat(1) }) },
  { weight: 1, arbitrary: fc.record({ comment: fc.constantFrom(...PATHS.filter((path) => path.endsWith(".js"))) }) },
  { weight: 1, arbitrary: fc.constantFrom({ remove: "cart/extra.js" }, { swap: "tax" }) },
  { weight: 4, arbitrary: fc.record({ run: fc.subarray(TESTS, { minLength: 1 }), recordNow: fc.boolean() }) },
  { weight: 3, arbitrary: fc.record({ record: fc.nat(20) }) },
);

it("never says proven of code on which the test has not passed", async () => {
  const seen = { proven: 0, stale: 0, failing: 0, unrun: 0 };
  const property = fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 16 }), async (steps) => {
    const values = Object.fromEntries(PATHS.map((path) => [path, 0]));
    let spareTax = 1;
    const root = folder({
      ...Object.fromEntries(PATHS.map((path) => [path, SOURCES[path](0)])),
      "cart/.aide": spec({ desired: ["One.", "Two."], undesired: [] }),
      "spare/tax.js": SOURCES["tax/tax.js"](spareTax),
    });
    const anchor = async (input) => {
      const { data, error } = await runTool("aide_anchor", input, { roots: { given: root } });
      expect(error).toBeNull();
      return data;
    };
    for (const [at, name] of TESTS.entries())
      await anchor({
        operation: "bind",
        spec: "cart",
        promise: `desired[${at}]`,
        tests: [`cart/cart.test.js::${name}`],
      });

    const state = () => JSON.stringify({ ...values, "mail/mail.js": 0 });
    const passes = (name) => name === "first" || values["cart/cart.js"] === values["tax/tax.js"];
    const runs = [];
    const recorded = new Set();
    const record = async (at) => {
      await anchor({ operation: "record", reports: [`reports/${at}.xml`] });
      recorded.add(runs[at]);
    };

    for (const each of steps) {
      await later();
      if (each.edit) {
        values[each.edit] = each.value;
        write(root, { [each.edit]: SOURCES[each.edit](each.value) });
      } else if (each.comment && values[each.comment] !== undefined) {
        write(root, { [each.comment]: `// A note.\n${SOURCES[each.comment](values[each.comment])}` });
      } else if (each.remove) {
        values[each.remove] = undefined;
        rmSync(join(root, each.remove), { force: true });
      } else if (each.swap) {
        for (const [from, to] of [
          ["tax", "held"],
          ["spare", "tax"],
          ["held", "spare"],
        ])
          renameSync(join(root, from), join(root, to));
        [values["tax/tax.js"], spareTax] = [spareTax, values["tax/tax.js"]];
      } else if (each.run) {
        const cases = each.run.map(
          (name) => `<testcase file="cart/cart.test.js" name="${name}">${passes(name) ? "" : "<failure/>"}</testcase>`,
        );
        write(root, { [`reports/${runs.length}.xml`]: `<testsuite>${cases.join("")}</testsuite>` });
        runs.push({ state: state(), ran: each.run });
        if (each.recordNow) await record(runs.length - 1);
      } else if (each.record !== undefined && runs.length > 0) {
        await record(each.record % runs.length);
      }

      for (const [at, { proof }] of (await anchor({ spec: "cart" })).promises.entries()) {
        const name = TESTS[at];
        const truth = passes(name) ? "proven" : "failing";
        const ranOnThisCode = [...recorded].some((run) => run.state === state() && run.ran.includes(name));
        seen[proof]++;
        if (each.recordNow && each.run.includes(name)) expect(proof).toBe(truth);
        else expect(ranOnThisCode ? [truth, "stale", "unrun"] : ["stale", "unrun"]).toContain(proof);
      }
    }
  });
  await fc.assert(property, { numRuns: Number(process.env.INTENTREE_RUNS ?? 40) });
  for (const times of Object.values(seen)) expect(times).toBeGreaterThan(10);
});

it("never says proven of a file, or of a test with several cases, that was skipped in part", async () => {
  const root = folder({
    "cart/.aide": spec({ desired: ["One.", "Two.", "Three."], undesired: [] }),
    "cart/cart.test.js": 'test("first", f);\ntest.each(rows)("adds %i", f);',
  });
  const anchor = async (input) => (await runTool("aide_anchor", input, { roots: { given: root } })).data;
  const bindings = ["", "::adds %i", "::first"].map((name, at) => ({
    promise: `desired[${at}]`,
    tests: [`cart/cart.test.js${name}`],
  }));
  await anchor({ operation: "bind", spec: "cart", bindings });
  await later();
  const cases = Object.entries({ first: "", "adds 1": "", "adds 2": "<skipped/>" }).map(
    ([name, body]) => `<testcase file="cart/cart.test.js" name="${name}">${body}</testcase>`,
  );
  write(root, { "report.xml": `<testsuite>${cases.join("")}</testsuite>` });
  await anchor({ operation: "record", reports: ["report.xml"] });
  expect((await anchor({ spec: "cart" })).promises.map(({ proof }) => proof)).toEqual(["unrun", "unrun", "proven"]);
});
