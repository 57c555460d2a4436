// A package's own script, which may start its runner in any way.
import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { Project } from "../../src/disk/project.js";
import { launchOf } from "../../src/runners/index.js";
import { edit, read, write } from "../support/folders.js";
import { adopt, manifest, testWith } from "./shops.js";

const NODE = 'const { describe, it } = require("node:test");\nconst assert = require("node:assert");\n';
const scripts = (all, more) => manifest({ scripts: all, ...more });
const configure = (root, command, report) =>
  write(root, { ".aide/config.yaml": JSON.stringify({ tests: [{ command, report }] }) });

test("the script's build step runs, and a compiled test counts for its source", async () => {
  const shop = adopt({
    ...scripts({
      pretest: "esbuild src/*.ts --outdir=dist --format=cjs --sourcemap",
      test: "node --test dist/*.test.js",
    }),
    "src/total.ts": "export const total: number = 2;",
    "src/total.test.ts": `${NODE}import { total } from "./total.js";\nit("sums", () => assert.equal(total, 2));`,
    "src/other.test.ts": `${NODE}it("sums", () => {});`,
  });
  await shop.bind("src", ["src/total.test.ts::sums"]);
  expect(shop.verify()).toMatchObject({ ok: true, recorded: 2, proofs: { proven: 1 } });
  edit(shop.root, "src/total.ts", "2", "3");
  expect(shop.verify("--stale")).toMatchObject({ tests: 1, proofs: { failing: 1 } });
});

test("a script whose runner takes a flag for its report is still run whole", () => {
  const shop = adopt({ ...scripts({ test: "node build.js && vitest run" }), "a.test.js": "" });
  expect(read(shop.root, ".aide/config.yaml")).toMatch(/command: "?npm test -- --reporter/);
});

test("a test that asks for a path of ten thousand folders is recorded", async () => {
  const asks = 'it("a", () => assert.throws(() => require("node:fs").statSync("a/".repeat(10_000))));';
  const shop = adopt({ ...scripts({ test: "node --test" }), "a.test.js": NODE + asks });
  expect(shop.verify()).toMatchObject({ ok: true, recorded: 1 });
});

test("tsx starts node --test", async () => {
  const shop = adopt({
    ...scripts({ test: "tsx --test a.test.ts" }),
    "a.test.ts": `${NODE}it("a" as string, () => {});`,
  });
  expect(shop.verify()).toMatchObject({ ok: true, recorded: 1 });
});

test.skipIf(process.platform === "win32")(
  "a second run of the same words does not hide the first's failure",
  async () => {
    const shop = adopt({
      ...scripts({ test: "ZONE=a node --test; ZONE=b node --test" }),
      "src/a.test.js": `${NODE}it("a", () => assert.equal(process.env.ZONE, "b"));`,
    });
    await shop.bind("src", ["src/a.test.js::a"]);
    expect(shop.verify()).toMatchObject({ ok: false, tests: 2, proofs: { failing: 1 } });
  },
);

test("under node --test, a todo is no pass, and a shared test counts for the file that ran it", async () => {
  const shop = adopt({
    ...scripts({ test: "node --test" }),
    "src/shared.js": `${NODE}module.exports = (value) => it("is set", () => assert.ok(value));`,
    "src/a.test.js": `${NODE}require("./shared.js")(true);
it("later", { todo: true }, () => {});
it("gives up", (t) => t.skip());
it("outer", async (t) => { await t.test("inner", () => {}); throw new Error("after"); });`,
    "src/b.test.js": 'require("./shared.js")(false);',
  });
  const tests = [
    "a.test.js::is set",
    "b.test.js::is set",
    "a.test.js::later",
    "a.test.js::gives up",
    "a.test.js::outer",
  ];
  await shop.bind(
    "src",
    tests.map((each) => `src/${each}`),
  );
  shop.verify();
  expect(await shop.proofs("src")).toEqual(["proven", "failing", "unrun", "unrun", "failing"]);
});

testWith("vitest", "Vitest with a root of its own", async () => {
  const shop = adopt({
    ...scripts({ test: "vitest" }),
    "vitest.config.mjs": 'export default { root: "src", test: { globals: true } };',
    "src/a.test.js": 'it("a", () => {});\nit.todo("b");',
  });
  await shop.bind("src", ["src/a.test.js::a", "src/a.test.js::b"]);
  shop.verify();
  expect(await shop.proofs("src")).toEqual(["proven", "unrun"]);
});

testWith("mocha", "Mocha with its own reporter, a root hook in another file, and a hook that fails", async () => {
  const shop = adopt({
    ...scripts({ test: "mocha && node -e 0" }),
    ".mocharc.json": '{"reporter":"xunit","reporter-option":["output=own.xml"]}',
    "test/hooks.js": 'before(() => { globalThis.ready = true; });\nit("hooks", () => {});',
    "test/a.js": `it("a", () => require("node:assert").ok(globalThis.ready));
describe("broken", () => { after(() => { throw new Error("no"); }); it("b", () => {}); });
describe("unready", () => { before(() => { throw new Error("no"); }); it("c", () => {}); });`,
    "test/other.js": 'it("other", () => {});',
  });
  await shop.bind("src", ["test/a.js::a", "test/a.js::broken > b", "test/a.js::c"]);
  expect(shop.verify("src").output).not.toContain("other");
  expect(await shop.proofs("src")).toEqual(["proven", "failing", "failing"]);
});

test("a command that an earlier release wrote is narrowed too", async () => {
  const shop = adopt({ "src/a.test.js": `${NODE}it("a", () => {});`, "b.test.js": `${NODE}it("b", () => {});` });
  const report = ".aide/local/reports/node.xml";
  const reporters = `--test-reporter=spec --test-reporter-destination=stdout --test-reporter=junit --test-reporter-destination=${report}`;
  configure(shop.root, `node --test ${reporters}`, report);
  await shop.bind("src", ["src/a.test.js::a"]);
  expect(shop.verify("--stale")).toMatchObject({ ok: true, tests: 1, proofs: { proven: 1 } });
});

describe("only the named tests run", () => {
  for (const [need, command] of [
    ["vitest", "vitest run --globals"],
    ["jest", "jest"],
    ["mocha", "mocha a.test.js"],
  ]) {
    testWith(need, command, () => {
      const shop = adopt({
        ...scripts({ test: command }),
        "a.test.js":
          'describe("cart", () => { it("sums (twice)", () => console.log("RAN")); it("b", () => { throw 1; }); });',
      });
      const chosen = [{ file: "a.test.js", names: ["cart > sums (twice)"] }];
      const launch = launchOf(new Project(shop.root), { command: "npm test", report: "r" }, chosen);
      const env = { ...process.env, ...shop.env, ...launch.env };
      const run = spawnSync(launch.command, { cwd: shop.root, shell: true, env, encoding: "utf8" });
      expect([run.status, run.stdout]).toEqual([0, expect.stringContaining("RAN")]);
    });
  }
});
