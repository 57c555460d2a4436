import { chmodSync, rmSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { read, write } from "../../support/folders.js";
import { bound, proven } from "../recorded.js";

const cart = (text) => ({ "cart/cart.js": text });
const config = (text) => ({ ".aide/config.yaml": text });
const SPAWNS = cart('import "node:child_process";');
const WORKSPACE = {
  "package.json": '{"workspaces":["packages/*"]}',
  "packages/money/package.json": '{"name":"money","version":"1.0.0","main":"index.js"}',
  "packages/money/index.js": "export const rate = 1;",
};

describe("a result that was not watched", () => {
  it.each([
    ["data beside other code", "db/query.sql"],
    ["a prompt kept with the source", "mail/prompts/welcome.md"],
    ["an ignored .env", ".env"],
    ["settings in a hidden folder", ".cargo/config.toml"],
    ["a log among the fixtures", "cart/fixtures/access.log"],
    ["a changelog among the fixtures", "test/CHANGELOG.md"],
    ["a package that is a fixture", "test/app/data.txt", { "test/app/package.json": "{}" }],
    ["a comment in source that is a fixture", "fixtures/sample.js"],
    ["a report that is a fixture", "fixtures/junit.xml", {}, "<testsuite/>"],
    ["prose that the code names", "README.md", cart('readFileSync("README.md");')],
    ["prose in a folder that the code names", "docs/a.md", cart('readFileSync(join("docs", name));')],
    ["an ignored file that the code names", "generated/a.json", cart('open(join("generated", "a.json"));')],
    ["a comment in source that the code reads", "mail/mail.js", cart('readFileSync("../mail/mail.js");')],
    [
      "another package's data that the code names",
      "site/a.json",
      { "site/package.json": "{}", ...cart('const path = "../site/a.json";') },
    ],
    ["an ignored file under a glob of depends_on", "generated/a/b.json", config("depends_on: [generated/**/*.json]")],
    ["an ignored folder of depends_on", "generated/b.json", config("depends_on: [generated]")],
  ])("depends on %s", async (_what, path, files = {}, text = "a = 1") => {
    const { root, promise, change } = await proven({ ...files, [path]: text });
    await change({ [path]: `${text} // more` });
    expect(await promise()).toMatchObject({ proof: "stale", detail: `${path} changed since the run.` });
    write(root, { [path]: text });
    expect((await promise()).proof).toBe("proven");
    rmSync(join(root, path));
    expect(await promise()).toMatchObject({ proof: "stale", detail: expect.stringContaining(path) });
  });

  it("does not depend on the lock in a folder that the code names", async () => {
    const { promise, call } = await proven({
      "mail/mail.js": 'readFileSync(join("cart", name));',
      ...cart('import "../mail/mail.js";'),
    });
    await call("aide_anchor", { operation: "seal", spec: "cart", note: "Read." });
    expect((await promise()).proof).toBe("proven");
  });

  it.each([
    [
      "a set-up file among the tests",
      "test/globals.js",
      { "vitest.config.js": 'export default ["./test/globals.js"]' },
    ],
    ["a set-up file in settings that are JSON", "kit/boot.js", { ".mocharc.json": '{"require":"kit/boot.js"}' }],
    [
      "a set-up file in the manifest",
      "kit/boot.js",
      { "package.json": '{"jest":{"setupFiles":["<rootDir>/kit/boot.js"]}}' },
    ],
    [
      "a script that the test script runs",
      "kit/make.js",
      { "package.json": '{"scripts":{"test":"npm run make && x","make":"node kit/make.js"}}' },
    ],
    ["any source, where a process is started", "mail/mail.js", SPAWNS],
    [
      "the source of a build that it imports",
      "mail/mail.js",
      { ...cart('import "../dist/all.js";'), "dist/all.js": "" },
    ],
    [
      "a package that it may import by a computed name",
      "packages/money/index.js",
      {
        ...WORKSPACE,
        ...cart("import(name);"),
        "package.json": '{"workspaces":["packages/*"],"dependencies":{"money":"*"}}',
      },
    ],
    ...Object.entries({
      vue: '<script setup lang="ts" generic="T extends A<B>">import { rate } from "money"</script><template><b/></template>',
      svelte: "<p>It's</p>\n<script>\nimport { rate } from 'money';\n</script>",
      astro: '---\nimport { rate } from "money";\n---\n<p>{rate}</p>',
    }).map(([kind, text]) => [
      `what a .${kind} file imports`,
      "packages/money/index.js",
      { ...WORKSPACE, ...cart(`import "./Total.${kind}";`), [`cart/Total.${kind}`]: text },
    ]),
    [
      "a component that the framework finds",
      "mail/Badge.vue",
      { ...cart('import "./Total.vue";'), "cart/Total.vue": "<template><Badge/></template>" },
    ],
  ])("depends on %s", async (_what, path, files) => {
    const { promise, change, record } = await bound({ [path]: "a = 1", ...files });
    if (files["dist/all.js"] !== undefined) await change({ "dist/all.js": "" });
    await record();
    expect((await promise()).proof).toBe("proven");
    await change({ [path]: "a = 2" });
    expect(await promise()).toMatchObject({ proof: "stale", detail: `${path} changed since the run.` });
  });

  it.each([
    ["prose", { "README.md": "a", "NOTES.md": "a", "docs/guide/a.md": "a", "cart/README.md": "a" }],
    ["an editor's, agent's or linter's files", { ".vscode/a.json": "1", ".claude/b.md": "a", "eslint.config.js": "a" }],
    ["tool output", { "coverage/a.json": "1", ".phpunit.result.cache": "a", "out.xml": "<testsuites/>", "a.log": "a" }],
    ["our own files", { "mail/.aide": "a", "cart/plan.aide": "a", "openspec/specs/a/spec.md": "a" }],
    ["the version and description", { "package.json": '{"name":"shop","version":"2.0.0","description":"A shop"}' }],
    ["a nested package", { "site/package.json": '{"a":1}', "site/a.js": "a", "site/a.json": "1" }, SPAWNS],
    ["what depends_on takes out", { "data/big.csv": "1" }, config('depends_on: ["!data/**"]')],
    [
      "source that a component does not import",
      { "mail/mail.js": "a" },
      { ...cart('import "./Total.vue";'), "cart/Total.vue": "<script>const a = 1</script><template><b/></template>" },
    ],
    [
      "the version of a package that it imports",
      { "packages/money/package.json": '{"name":"money","version":"2.0.0","main":"index.js"}' },
      { ...WORKSPACE, ...cart('import "money";') },
    ],
    ["a path in a comment", { ...cart('// See "../mail/mail.js".\nexport const total = 1;'), "mail/mail.js": "a" }],
  ])("does not depend on %s", async (_what, changes, files) => {
    const { promise, change } = await proven(files);
    await change(changes);
    expect((await promise()).proof).toBe("proven");
  });

  it.each([
    [
      "package-lock.json",
      (own, other) =>
        `{"version":"${own}","packages":{"":{"version":"${own}"},"node_modules/a":{"version":"${other}"}}}`,
    ],
    ["Cargo.toml", (own, other) => `[package]\nversion = "${own}"\n[dependencies.a]\nversion = "${other}"`],
    ["Cargo.lock", (own, other) => `[[package]]\nversion = "${own}"\n[[package]]\nversion = "${other}"\nsource = "x"`],
    ["pyproject.toml", (own, other) => `[project]\nversion = "${own}"\ndependencies = ["a==${other}"]`],
  ])("depends on what %s says of others, and not on its own version", async (path, text) => {
    const { promise, change } = await proven({ [path]: text(1, 1) });
    await change({ [path]: text(2, 1) });
    expect((await promise()).proof).toBe("proven");
    await change({ [path]: text(2, 2) });
    expect((await promise()).proof).toBe("stale");
  });

  it.each(['import "../package.json";', 'readFileSync("package.json");', "process.env.npm_package_version;"])(
    "depends on the version where the code has %s",
    async (code) => {
      const { promise, change } = await proven(cart(code));
      await change({ "package.json": '{"name":"shop","version":"2.0.0"}' });
      expect((await promise()).proof).toBe("stale");
    },
  );

  it.each([
    ["e2e/cli_test.go", 'package e2e\nimport "other.test/run"', "cmd/main.go", { "go.mod": "module shop.test" }],
    ["tests/cli.rs", "use shop::total;", "src/main.rs", { "Cargo.toml": '[package]\nname="shop"', "src/lib.rs": "" }],
    [
      "test/cli.test.js",
      'import "./support/run.js";',
      "mail/mail.js",
      { "test/support/run.js": 'import "starter";', "package.json": '{"dependencies":{"starter":"1"}}' },
    ],
  ])("takes it that %s may start the program through a library", async (test, text, program, files) => {
    const { promise, change } = await proven({ ...files, [test]: text, [program]: "" }, { test });
    await change({ [program]: "const a = 2;" });
    expect(await promise()).toMatchObject({ proof: "stale", detail: `${program} changed since the run.` });
  });

  it.skipIf(process.platform === "win32")("depends on whether a program may be started", async () => {
    const { root, record, promise } = await bound({ ...cart('import "node:child_process";'), "bin/tool": "" });
    chmodSync(join(root, "bin/tool"), 0o755);
    await record();
    expect((await promise()).proof).toBe("proven");
    chmodSync(join(root, "bin/tool"), 0o644);
    expect((await promise()).proof).toBe("stale");
  });

  it("follows a linked folder, wherever it is turned, and ends at one that loops", async () => {
    const { root, promise, change } = await proven(
      { "generated/v1/rate.json": "1", "generated/v2/rate.json": "2" },
      { links: { "cart/fixtures": "generated/v1", "cart/all": "." } },
    );
    await change({ "generated/v1/rate.json": "3" });
    expect((await promise()).detail).toBe("cart/fixtures/rate.json changed since the run.");
    await change({ "generated/v1/rate.json": "1" });
    expect((await promise()).proof).toBe("proven");
    rmSync(join(root, "cart/fixtures"));
    symlinkSync(join(root, "generated/v2"), join(root, "cart/fixtures"), "junction");
    expect((await promise()).proof).toBe("stale");
  });

  it("names the file that changed in the status too", async () => {
    const { call, change } = await proven();
    await change(cart("export const total = 2;"));
    expect((await call("aide_status", {})).entries[0].message).toContain("cart/cart.js changed since the run.");
  });
});

describe("a recorded report", () => {
  const report = (attributes) =>
    `<testsuite ${attributes}><testcase file="cart/cart.test.js" name="sums" ${attributes}/></testsuite>`;
  const localNow = () => new Date(Date.now() - new Date().getTimezoneOffset() * 60_000).toISOString().slice(0, -1);

  it.each([
    ["its length", () => () => 'time="0.25"'],
    [
      "its start, in local time",
      (start = localNow()) =>
        () =>
          `timestamp="${start}"`,
    ],
  ])("shows an edit during the run by %s", async (_how, begin) => {
    const { record, change, promise } = await bound();
    await setTimeout(300);
    const attributes = begin();
    await change(cart("export const total = 2;"));
    expect((await record(report(attributes()))).warnings.join()).toContain("cart/cart.js changed");
    expect((await promise()).proof).toBe("unrun");
  });

  it("is not made new by a touch", async () => {
    const { root, record, recordAgain, change, promise } = await bound();
    await record(report('time="0.001234"'));
    await change(cart("export const total = 2;"));
    await setTimeout(30);
    utimesSync(join(root, "report.xml"), new Date(), new Date());
    await recordAgain();
    expect((await promise()).proof).toBe("stale");
  });

  it("says what cannot be made sure of, where it gives no start", async () => {
    const { record } = await bound();
    expect((await record()).caveats.join()).toContain("does not say when its run started");
    expect((await record(report(`timestamp="${new Date().toISOString()}"`))).caveats).toEqual([]);
  });
});

describe("a suite's name", () => {
  const files = {
    "cart/cart.test.js": `describe("cart", () => {
      describe("coupons", () => { it("a", () => {}); it("b", () => {}); });
      describe("coupons too", () => { it("c", () => {}); });
    });`,
  };
  const cases = (...all) =>
    `<testsuite>${all.map(([name, inside = ""]) => `<testcase file="cart/cart.test.js" name="cart > ${name}">${inside}</testcase>`).join("")}</testsuite>`;

  it.each([
    ["coupons", [["coupons > a"], ["coupons > b"], ["coupons too > c", "<failure/>"]], "proven"],
    ["cart > coupons", [["coupons > a"], ["coupons > b", "<failure/>"]], "failing"],
    ["coupons", [["coupons > a"], ["coupons > b", "<skipped/>"]], "unrun"],
    ["coupons", [["coupons > a"]], "unrun"],
    ["cart", [["coupons > a"], ["coupons > b"], ["coupons too > c"]], "proven"],
    ["gifts", [["coupons > a"]], "missing"],
  ])("%s stands for every test in it: %j is %s", async (name, ran, proof) => {
    const { record, promise } = await bound(files, { name });
    await record(cases(...ran));
    expect((await promise()).proof).toBe(proof);
  });
});

it("opens the results of version 1 as stale, and keeps that one had failed", async () => {
  const { root, promise, record } = await bound();
  const result = { parts: ["sums"], status: "failed", run: "a", at: 1, print: "b", digest: "c" };
  const first = { version: 1, runs: { a: ["d"] }, files: { "cart/cart.test.js": [result] } };
  write(root, { ".aide/local/results.json": JSON.stringify(first) });
  expect(await promise()).toMatchObject({
    proof: "stale",
    failedLast: true,
    detail: expect.stringContaining("earlier"),
  });
  await record();
  expect((await promise()).proof).toBe("proven");
  expect(JSON.parse(read(root, ".aide/local/results.json")).version).toBe(2);
});
