import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { Project } from "../../src/project/project.js";
import { detectRunners } from "../../src/runners/index.js";
import { packageRoot } from "../install/release.js";
import { folder, read, spec } from "../support/folders.js";
import { cli } from "../support/product.js";

const detect = (files) => detectRunners(new Project(folder(files)));
const manifest = (fields) => ({ "package.json": JSON.stringify(fields) });
const REPORTS = ".aide/local/reports";

test.each([
  ["Vitest", manifest({ devDependencies: { vitest: "4" } }), "npx vitest run", `${REPORTS}/vitest.xml`],
  ["Jest", manifest({ scripts: { test: "jest" } }), "npm test -- --json", `${REPORTS}/jest.json`],
  ["node --test", manifest({ scripts: { test: "tsc && node --test out/" } }), "npm test", `${REPORTS}/js/*.report`],
  ["node --test", { "test/a.mjs": 'import test from "node:test";' }, "node --test", `${REPORTS}/js/*.report`],
  ["pytest", { "tests/test_a.py": "" }, "-m pytest", `${REPORTS}/pytest.xml`],
  ["go test", { "go.mod": "module a" }, "go test -json", `${REPORTS}/go.json`],
  ["cargo test", { "Cargo.toml": "" }, "cargo test --workspace", `${REPORTS}/cargo.txt`],
  ["Maven", { "pom.xml": "", "core/pom.xml": "" }, "mvn ", "**/target/surefire-reports/TEST-*.xml"],
  ["Gradle", { "build.gradle.kts": "", gradlew: "" }, "gradlew cleanTest", "**/build/test-results/test/TEST-*.xml"],
  ["PHPUnit", { "phpunit.xml.dist": "" }, "--log-junit", `${REPORTS}/phpunit.xml`],
])("%s is detected (%#)", (runner, files, command, report) => {
  expect(detect(files)).toMatchObject([{ runner, test: { command: expect.stringContaining(command), report } }]);
});

test("a monorepo gets a command for each package, and none for its examples", () => {
  const found = detect({
    "package.json": "not json",
    "apps/web $(x)/package.json": JSON.stringify({ devDependencies: { vitest: "4" } }),
    "api/go.mod": "module api",
    "examples/demo/go.mod": "module demo",
  });
  expect(found.map(({ test }) => test.cwd)).toEqual(["apps/web $(x)", "api"]);
  expect(found[0].test.command).toMatch(/^[\w ./=-]+$/);
  expect(found[1].test.report).toBe(`../${REPORTS}/api-go.json`);
});

test("the proposal joins a config that has no tests, and never overrules one that has", () => {
  const [without, emptied] = ["# mine\nrequire_approval: true\n", "tests: []\n"].map((config) =>
    folder({ "go.mod": "", ".aide/config.yaml": config }),
  );
  for (const root of [without, emptied]) cli(root, ["init", "--category", "methodology"]);
  expect(read(without, ".aide/config.yaml")).toMatch(/^# mine\nrequire_approval: true\ntests:/);
  expect(parseYaml(read(without, ".aide/config.yaml")).tests).toHaveLength(1);
  expect(read(emptied, ".aide/config.yaml")).toBe("tests: []\n");
});

test.each([
  ["node:test", ".", { scripts: { test: "node --test" } }],
  ["node:test", "packages/shop", { scripts: { test: "node --test" } }],
  ["vitest", ".", { devDependencies: { vitest: "4" } }],
])("what init proposes for %s in %s proves an outcome", { timeout: 60_000 }, (runner, at, fields) => {
  const root = folder({
    [`${at}/package.json`]: JSON.stringify({ type: "module", ...fields }),
    [`${at}/cart/.aide`]: spec({ scope: "cart" }),
    [`${at}/cart/sum.js`]: "export const sum = (a, b) => a + b;\n",
    [`${at}/cart/sum.test.js`]: `import assert from "node:assert";
import { test } from "${runner}";
import { sum } from "./sum.js";
test("adds", () => assert.equal(sum(1, 2), 3));
`,
  });
  symlinkSync(join(packageRoot, "node_modules"), join(root, "node_modules"), "junction");
  cli(root, ["init", "--category", "methodology"]);
  const cart = at === "." ? "cart" : `${at}/cart`;
  const target = ["--spec", `${cart}/.aide`];
  cli(root, [
    "anchor",
    ...target,
    "--operation",
    "bind",
    "--promise",
    "desired[0]",
    "--tests",
    `${cart}/sum.test.js::adds`,
  ]);
  expect(cli(root, ["verify"]).status).toBe(0);
  expect(JSON.parse(cli(root, ["anchor", ...target, "--json"]).stdout).data.promises[0].proof).toBe("proven");
});
