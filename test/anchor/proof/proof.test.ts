import { rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { commit, edit, folder, git, read, repository, write } from "../../support/folders.js";
import { cartSpec, FLOOR, later, OUTCOMES, open, RUNNERS, SUMS, shop, shopFiles, testFile } from "../shop.js";

describe.each(Object.keys(RUNNERS))("with real runs of %s", (runner) => {
  it("reaches every state of proof", async () => {
    const { root, anchor, bind, verify, proof, proofs } = await shop(runner);
    expect(await proofs()).toEqual(["unbound", "unbound", "unbound"]);

    await bind("desired[0]", SUMS);
    await bind("desired[1]", "src/cart/cart.test.js::takes a coupon");
    await bind("undesired[0]", "src/cart/cart.test.js::cart > never goes below zero");
    expect(await proofs()).toEqual(["unrun", "unrun", "unrun"]);

    expect(verify().status).toBe(0);
    expect(await proofs()).toEqual(["proven", "unrun", "proven"]);

    edit(root, "src/money/money.js", "/ 100", "/ 10");
    expect((await anchor()).promises[0]).toMatchObject({
      proof: "stale",
      detail: "src/money/money.js changed since the run.",
    });
    expect(verify().status).toBe(1);
    expect(await proofs()).toEqual(["failing", "unrun", "proven"]);

    edit(root, "src/money/money.js", "/ 10", "/ 100");
    expect(await proof()).toBe("stale");
    edit(root, "src/cart/cart.test.js", "never goes below zero", "stops at zero");
    verify();
    expect(await proofs()).toEqual(["proven", "unrun", "missing"]);

    write(root, { "src/cart/.aide": cartSpec({ desired: ["The total is the sum less tax.", OUTCOMES.desired[1]] }) });
    expect(await proof()).toBe("reworded");
    await bind("desired[0]", SUMS);
    expect(await proof()).toBe("stale");
    verify();
    expect(await proof()).toBe("proven");

    rmSync(join(root, "src/cart/cart.test.js"));
    expect(await proofs()).toEqual(["missing", "missing", "missing"]);
  });

  it("keeps a proof through a comment, a reformat and an unrelated edit", async () => {
    const { root, bind, verify, proof } = await shop(runner);
    await bind("desired[0]", SUMS);
    verify();
    edit(root, "src/cart/cart.js", "export function", "// What the shopper pays.\nexport function");
    const reformatted = (path) =>
      read(root, path).replaceAll('"', "'").replaceAll(";\n", "\r\n").replaceAll("  ", "\t");
    for (const path of ["src/cart/cart.js", "src/cart/cart.test.js", "src/money/money.js"])
      write(root, { [path]: reformatted(path) });
    write(root, { "package.json": JSON.stringify(JSON.parse(read(root, "package.json")), null, 4) });
    edit(root, "src/mail/mail.js", "Your order", "Thanks");
    write(root, { "README.md": "# Shop\n", "src/mail/queue.js": "export const queue = [];\n" });
    expect(await proof()).toBe("proven");
  });

  it("leaves other results alone after a run of some tests", async () => {
    const { bind, run, record, proofs } = await shop(runner, {
      "src/cart/cart.test.js": testFile(
        runner,
        'it("sums the lines", () => {});\nit("never goes below zero", () => {});',
      ),
    });
    await bind("desired[0]", SUMS);
    await bind("undesired[0]", FLOOR);
    await later();
    run(RUNNERS[runner].only("sums"));
    await record();
    expect(await proofs()).toEqual(["proven", "unbound", "unrun"]);
    run(RUNNERS[runner].only("never"));
    await record();
    expect(await proofs()).toEqual(["proven", "unbound", "proven"]);
  });

  it("counts a file that cannot load as failing, until it loads again", async () => {
    const { root, bind, verify, proof } = await shop(runner);
    await bind("desired[0]", SUMS);
    verify();
    edit(root, "src/cart/cart.js", "export function", 'throw new Error("no");\nexport function');
    verify();
    expect(await proof()).toBe("failing");
    edit(root, "src/cart/cart.js", 'throw new Error("no");\n', "");
    verify();
    expect(await proof()).toBe("proven");
  });

  it("needs every generated case, and every test of a whole file, to pass", async () => {
    const cases = (last) =>
      `for (const n of [1, ${last}]) it(\`adds \${n}\`, () => assert.ok(n < 5));\nit("plain", () => {});`;
    const { root, bind, verify, proofs } = await shop(runner, { "src/cart/cart.test.js": testFile(runner, cases(9)) });
    // biome-ignore lint/suspicious/noTemplateCurlyInString: the name as the source gives it
    await bind("desired[0]", "src/cart/cart.test.js::adds ${n}");
    await bind("desired[1]", "src/cart/cart.test.js");
    await bind("undesired[0]", "src/cart/cart.test.js::adds 1");
    verify();
    expect(await proofs()).toEqual(["failing", "failing", "proven"]);
    write(root, { "src/cart/cart.test.js": testFile(runner, cases(2)) });
    verify();
    expect(await proofs()).toEqual(["proven", "proven", "proven"]);
  });

  it("never shares a proof between tests of one name in two files", async () => {
    const { anchor, bind, verify, proofs } = await shop(runner, {
      "src/cart/cart.test.js": testFile(runner, 'it("works", () => assert.fail());'),
      "src/mail/mail.test.js": testFile(runner, 'it("works", () => {});'),
    });
    await bind("desired[0]", "src/cart/cart.test.js::works");
    await anchor({
      operation: "bind",
      spec: "src/mail",
      promise: "desired[0]",
      tests: ["src/mail/mail.test.js::works"],
    });
    const { stdout } = verify();
    const found = [(await proofs())[0], (await proofs("src/mail"))[0]];
    // Node 20 names no file in its report, and later versions do.
    expect(found).toEqual(stdout.includes("ambiguous") ? ["unrun", "unrun"] : ["failing", "proven"]);
  });

  it.each(["verify", "record"])("proves a test again by %s after its suite is renamed or removed", async (way) => {
    const { root, bind, verify, run, record, proofs } = await shop(runner);
    await bind("desired[0]", SUMS);
    const sums = 'it("sums the lines", () => {})';
    for (const body of [`describe("a", () => { ${sums} })`, `describe("b", () => { ${sums} })`, sums]) {
      write(root, { "src/cart/cart.test.js": testFile(runner, body) });
      if (way === "verify") verify();
      else await (run() && record());
      expect((await proofs())[0]).toBe("proven");
    }
  });

  it("does not count a report that is older than the code", async () => {
    const { root, bind, run, record, proof } = await shop(runner);
    await bind("desired[0]", SUMS);
    await later();
    run();
    await later();
    edit(root, "src/money/money.js", "/ 100", "/ 10");
    // Setting the file's time back does not hide the change.
    utimesSync(join(root, "src/money/money.js"), 1e9, 1e9);
    const { warnings } = await record();
    expect(warnings.join()).toContain("src/money/money.js changed after report.xml was written");
    expect(await proof()).toBe("unrun");
  });
});

describe("what Node's report leaves out", () => {
  const parent = (name, last) => `it("${name}", async (t) => { await t.test("part of ${name}", () => {}); ${last} });`;
  const failingChild = 'it("third", (t) => t.test("broken", () => assert.fail()));';

  it.each([
    ["fails after its subtests", parent("sums the lines", "assert.fail()"), "failing"],
    ["may be the one that did", parent("sums the lines", "") + parent("other", "assert.fail()"), "unrun"],
    ["passes beside one whose subtest fails", parent("sums the lines", "") + failingChild, "proven"],
  ])("is worked out for a test that %s", async (_case, body, expected) => {
    const { bind, verify, proof } = await shop("node", { "src/cart/cart.test.js": testFile("node", body) });
    await bind("desired[0]", SUMS);
    verify();
    expect(await proof()).toBe(expected);
  });

  it.each([
    ["from a table", 'for (const name of ["sums the lines"]) it(name, () => {});'],
    ["outright", 'it("sums the lines", () => {});'],
  ])("never lets a file that names a test %s stand in for another, even once it is gone", async (_how, body) => {
    const { root, bind, run, record, proof } = await shop("node", {
      "src/cart/cart.test.js": testFile("node", 'it("sums the lines", () => assert.fail());'),
      "src/mail/mail.test.js": testFile("node", body),
    });
    await bind("desired[0]", SUMS);
    run("src/mail/mail.test.js");
    await record();
    expect(await proof()).toBe("unrun");
    rmSync(join(root, "src/mail/mail.test.js"));
    await record();
    expect(await proof()).toBe("unrun");
  });
});

describe("a report from before a clone", () => {
  it("counts for the commit that it ran on, and not for a later one or an edit", async () => {
    const origin = repository(shopFiles());
    await (await open(origin)).bind("desired[0]", SUMS);
    commit(origin);
    const cases = '<testcase file="src/cart/cart.test.js" name="sums the lines"/>';
    const report = `<testsuite timestamp="${new Date().toISOString()}">${cases}</testsuite>`;
    const proofInClone = async (edits) => {
      const clone = folder();
      git(clone, "clone", "-q", origin, ".");
      write(clone, edits);
      await later();
      write(clone, { "report.xml": report });
      const { record, proof } = await open(clone);
      await record();
      return proof();
    };
    // Git keeps a commit's time in whole seconds.
    await setTimeout(1100);
    const broken = { "src/money/money.js": "export const round = () => 0;" };
    expect([await proofInClone({}), await proofInClone(broken)]).toEqual(["proven", "unrun"]);
    write(origin, broken);
    commit(origin);
    expect(await proofInClone({})).toBe("unrun");
  });
});

describe("what a result depends on", () => {
  const UNWATCHED = `watch: false\ntests: [{command: "${RUNNERS.node.command}", report: report.xml}]\n`;
  const proven = async (files) => {
    const project = await shop("node", { ".aide/config.yaml": UNWATCHED, ...files });
    await project.bind("desired[0]", SUMS);
    project.verify();
    expect(await project.proof()).toBe("proven");
    return project;
  };

  it.each([
    ["a governed file that no test imports", { "src/cart/rates.json": "[1]" }],
    ["the manifest", { "package.json": '{"name":"shop","type":"module","dependencies":{"a":"2"}}' }],
    ["a new lock file", { "package-lock.json": "{}" }],
    ["a fixture beside the test", { "src/cart/fixtures/order.txt": "2" }],
    ["a file that the config names", { "db/schema.sql": "drop table a;" }],
  ])("includes %s", async (_what, change) => {
    const { root, proof } = await proven({
      ".aide/config.yaml": `${UNWATCHED}depends_on: [db/*.sql]\n`,
    });
    write(root, change);
    expect(await proof()).toBe("stale");
  });

  const commanded = (flags) => `tests: [{command: "run ${flags}", report: report.xml}]`;
  it.each([
    [
      "a runner's settings, with no extension",
      { "vitest.config.js": 'export default { setupFiles: ["./kit/boot"] };' },
    ],
    [
      "an alias",
      { "vitest.config.js": 'export default { alias: { yaml: resolve("kit/stub") } };' },
      "kit/stub/index.js",
    ],
    ["the test script", { "package.json": '{"scripts":{"test":"node --import=./kit/boot.js --test"}}' }],
    ["the command", { ".aide/config.yaml": commanded("--import ./kit/boot.js") }],
    [
      "settings that the command names",
      { ".aide/config.yaml": commanded("--config kit/unit.js"), "kit/unit.js": 'export default ["./kit/boot.js"];' },
    ],
    ["pytest's options", { "pytest.ini": "[pytest]\naddopts = -p kit.boot" }, "kit/boot.py"],
    ["a raw import", { "src/cart/sample.js": 'import "../../kit/boot.js?raw";' }, "kit/boot.js", "a = 1 // Text"],
  ])("includes a file that is named by %s", async (_where, files, path = "kit/boot.js", changed = "a = 2") => {
    const { root, bind, record, proof } = await shop("node", { ...files, [path]: "a = 1" });
    await bind("desired[0]", SUMS);
    write(root, {
      "report.xml": '<testsuite><testcase file="src/cart/cart.test.js" name="sums the lines"/></testsuite>',
    });
    await record();
    edit(root, "src/mail/mail.js", "Your order", "Thanks");
    expect(await proof()).toBe("proven");
    write(root, { [path]: changed });
    expect(await proof()).toBe("stale");
  });

  it("is the whole package where an import cannot be resolved", async () => {
    const { root, proof } = await proven({ "src/cart/plugins.js": "export const load = (name) => import(name);\n" });
    edit(root, "src/mail/mail.js", "Your order", "Thanks");
    expect(await proof()).toBe("stale");
  });

  it("is proven again once a change is undone", async () => {
    const { root, proof } = await proven();
    edit(root, "src/cart/cart.js", "sum - coupon", "sum + coupon");
    expect(await proof()).toBe("stale");
    edit(root, "src/cart/cart.js", "sum + coupon", "sum - coupon");
    expect(await proof()).toBe("proven");
  });

  it("sees a file rewritten at the same size with its old time", async () => {
    const { root, proof } = await proven();
    const path = join(root, "src/cart/cart.js");
    for (let round = 0; round < 20; round++) {
      const [from, to] = round % 2 ? ["sum + coupon", "sum - coupon"] : ["sum - coupon", "sum + coupon"];
      edit(root, "src/cart/cart.js", from, to);
      utimesSync(path, 1e9, 1e9);
      expect(await proof()).toBe(round % 2 ? "proven" : "stale");
    }
  });

  it("does not count a report after a governed file was removed", async () => {
    const { root, bind, run, record, proof } = await shop("node", { "src/cart/rates.json": "[1]" });
    await bind("desired[0]", SUMS);
    await later();
    run();
    await later();
    rmSync(join(root, "src/cart/rates.json"));
    expect((await record()).warnings.join()).toContain("a file was removed from src/cart/");
    expect(await proof()).not.toBe("proven");
  });

  it("counts a run that came before the binding", async () => {
    const { bind, run, record, proof } = await shop();
    await later();
    run();
    await later();
    await bind("desired[0]", SUMS);
    expect((await record()).warnings).toEqual([]);
    expect(await proof()).toBe("proven");
  });

  it("treats damaged results as none", async () => {
    const { root, proof } = await proven();
    write(root, { ".aide/local/results.json": '{"version":1,"runs":' });
    expect(await proof()).toBe("unrun");
  });
});
