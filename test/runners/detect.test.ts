import { delimiter } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { parse as parseYaml } from "yaml";
import { Project } from "../../src/disk/project.js";
import { detectRunners, skippedBuild } from "../../src/runners/index.js";
import { folder, read } from "../support/folders.js";
import { cli } from "../support/product.js";
import { manifest } from "./shops.js";

const REPORTS = ".aide/local/reports";

afterEach(() => vi.unstubAllEnvs());

/** Each proposed command up to its reporter's flags, after its folder. Each of `programs` has a folder on PATH. */
function proposed(files, programs = []) {
  vi.stubEnv("PATH", programs.map((name) => folder({ [name]: "" })).join(delimiter));
  const reporter = / (-- )?(--reporter|--json|--continue-on|--format|--do-not-cache|2?> ).*/;
  return detectRunners(new Project(folder(files))).map(
    ({ test: { cwd, command, add_reporter } }) =>
      `${cwd ? `${cwd}: ` : ""}${command.replace(reporter, "")}${add_reporter ? " +" : ""}`,
  );
}

const scripts = (all, more, home) => manifest({ scripts: all, ...more }, home);
const members = { ...scripts({ test: "jest" }, {}, "libs/a"), ...scripts({ test: "mocha" }, {}, "libs/b") };
const workspace = (test, more) => ({ ...scripts({ test, ...more }, { workspaces: ["libs/*"] }), ...members });
const UNITTEST = "import unittest\nclass A(unittest.TestCase): pass";
const GO = "go test -json -count=1";

describe.skipIf(process.platform === "win32")("init proposes", () => {
  test.each([
    ["a dependency with no script", manifest({ devDependencies: { vitest: "4" } }), ["npx vitest run"]],
    ["a script that takes flags", scripts({ test: "tsc && NODE_ENV=test jest --ci" }), ["npm test"]],
    ["a script that goes on after its runner", scripts({ test: "jest && eslint ." }), ["npm test +"]],
    ["a runner behind other scripts", scripts({ test: "run-s test:*", "test:a": "mocha" }), ["npm test +"]],
    ["a script of another name", scripts({ test: "eslint .", "test:unit": "vitest" }), ["npm run test:unit -- --run"]],
    ["a runner out of sight", scripts({ test: "node t.js" }, { devDependencies: { jest: "30" } }), ["npm test +"]],
    ["tests that import node:test", { "test/a.mjs": 'import "node:test";' }, ["node --test +"]],
    [
      "node --test in a script of its own",
      { ...scripts({ test: "sh t.sh" }), "t.sh": "make\nnode --test", "test/a.mjs": 'import "node:test";' },
      ["npm test +"],
    ],
    ["pnpm", { ...scripts({ test: "vitest run" }), "pnpm-lock.yaml": "" }, ["pnpm run test"], ["pnpm"]],
    ["npm where pnpm is absent", { ...scripts({ test: "vitest run" }), "pnpm-lock.yaml": "" }, ["npm test"]],
    ["each member of a workspace", workspace("npm test --workspaces"), ["libs/a: npm test", "libs/b: npm test"]],
    ["a workspace that builds first", workspace("npm test -ws", { pretest: "tsc -b" }), ["npm test +"]],
    ["a workspace that sets a variable", workspace("TZ=UTC npm test -ws"), ["npm test +"]],
    [
      "the members of a cached task",
      { ...workspace("turbo test"), "turbo.json": '{"tasks":{"test":{"dependsOn":["^build"]}}}' },
      ["libs/a: npx turbo run build && npm test", "libs/b: npx turbo run build && npm test"],
    ],
    ["pytest", { "tests/test_a.py": "" }, ["python3 -m pytest"]],
    [
      "pytest with a Python of its own",
      { "tests/test_a.py": "" },
      ['PYTHONPATH=".:$PYTHONPATH" pytest'],
      ["pytest", "python3"],
    ],
    ["pytest on src", { "tests/test_a.py": "", "src/a.py": "" }, ['PYTHONPATH="src:$PYTHONPATH" python3 -m pytest']],
    [
      "src with an optional compiled build",
      { "tests/test_a.py": "", "src/a.py": "", "setup.py": "setup(ext_modules=mypycify(files) if fast else [])" },
      ['PYTHONPATH="src:$PYTHONPATH" python3 -m pytest'],
    ],
    [
      "src with an extension in C",
      { "tests/test_a.py": "", "src/a.py": "", "src/fast.c": "", "setup.py": "setup(ext_modules=[fast])" },
      ["python3 -m pytest"],
    ],
    ["a venv above", { ".venv/pyvenv.cfg": "", "api/pytest.ini": "" }, ["api: ../.venv/bin/python -m pytest"]],
    [
      "uv, with pytest in a group",
      { "pyproject.toml": '[dependency-groups]\ntests = ["pytest>=8"]', "uv.lock": "" },
      ["uv run --group tests python -m pytest"],
      ["uv"],
    ],
    [
      "unittest, for each folder that is no package",
      { "a/test_a.py": UNITTEST, "b/unit/__init__.py": "", "b/unit/test_b.py": UNITTEST },
      ["python3 -m unittest discover -s a -v", "python3 -m unittest discover -s b -v"],
    ],
    [
      "Django",
      { "manage.py": "import django", "shop/tests.py": "from django.test import TestCase" },
      ["python3 manage.py test --noinput -v 2"],
    ],
    [
      "what make test builds, and its flags",
      { "go.mod": "", Makefile: "test: generate lint\n\tgo test -race -tags db ./...\ngenerate:\n\ttrue\nlint:\n" },
      [`make generate && ${GO} -race -tags db ./...`],
    ],
    [
      "what the Makefile's variables stand for",
      {
        "go.mod": "",
        Makefile: "GO := go\nTAGS ?= db\nexport MODE = a b\ntest:\n\t$(GO) test -tags $(TAGS) $(ARGS) ./...\n",
      },
      [`MODE='a b' ${GO} -tags db ./...`],
    ],
    [
      "each Go module that has tests",
      { "go.mod": "", "a.go": "", "api/go.mod": "", "api/a_test.go": "", "tools/go.mod": "" },
      [`${GO} ./...`, `api: ${GO} ./...`],
    ],
    [
      "a Go workspace",
      { "go.work": "use (\n\t./tests // all\n)", "tests/go.mod": "", "apart/go.mod": "" },
      [`apart: GOWORK=off ${GO} ./...`, `tests: ${GO} ./...`],
    ],
    ["Cargo", { "Cargo.toml": "[workspace]", "a/Cargo.toml": "" }, ["cargo test --workspace --no-fail-fast"]],
    [
      "nextest, where it is set up",
      { "Cargo.toml": "", ".config/nextest.toml": '[profile.ci.junit]\npath = "out.xml"\n' },
      ["cargo nextest run --workspace --no-fail-fast --profile ci"],
      ["cargo-nextest"],
    ],
    ["a bundle", { ".rspec": "", Gemfile: "", "Gemfile.lock": "rspec (3)" }, ["bundle exec rspec"], ["rspec"]],
    ["RSpec alone, where no bundle is installed", { ".rspec": "", Gemfile: 'gem "rspec"' }, ["rspec"], ["rspec"]],
    [
      "Composer's script",
      { "phpunit.xml": "", "composer.json": '{"scripts":{"test":["@php gen.php","phpunit --testsuite unit"]}}' },
      ["php gen.php && php vendor/bin/phpunit --testsuite unit"],
    ],
    ["Maven", { "pom.xml": "", "core/pom.xml": "" }, ["mvn --batch-mode --fail-at-end test"]],
    ["Gradle", { "build.gradle.kts": "", gradlew: "" }, ["./gradlew cleanTest test --no-build-cache --continue"]],
  ])("%s", (_, files, commands, programs) => {
    expect(proposed(files, programs)).toEqual(commands);
  });
});

test("a monorepo gets a command for each package, and none for its examples", () => {
  const files = {
    "package.json": "not json",
    "apps/web $(x)/package.json": JSON.stringify({ devDependencies: { vitest: "4" } }),
    "api/go.mod": "module api",
    "examples/demo/go.mod": "module demo",
  };
  const found = detectRunners(new Project(folder(files)));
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

test("verify with no tests says what it found, and how to adopt that", () => {
  const { status, stderr } = cli(folder({ "go.mod": "", ".aide/config.yaml": "version: 1\n" }), ["verify"]);
  expect(status).not.toBe(0);
  expect(stderr).toMatch(/Found go test\. `intentree init -y/);
});

describe("a command that skips the project's build", () => {
  const built = scripts({ pretest: "npm run build", build: "tsc", test: "eslint . && vitest run" });
  const made = { Makefile: "test: generate\n\tgo test ./...\ngenerate:\n\ttrue\n" };

  test.each([
    [built, "npx vitest run", "skips `tsc`"],
    [built, "npm test -- --reporter=junit", undefined],
    [built, "npx tsc && npx vitest run", undefined],
    [scripts({ test: "tsc --noEmit && jest" }), "npx jest", undefined],
    [made, "go test ./...", "skips `make generate`"],
    [made, "make generate && go test ./...", undefined],
    [{ Makefile: "test:\n\tgo test -tags $(shell cat tags) ./...\n" }, "go test ./...", "only make can fill in"],
  ])("is told from one that does not (%#)", (files, command, said) => {
    const found = skippedBuild(new Project(folder(files)), { command, report: "r" });
    expect(found).toEqual(said && expect.stringContaining(said));
  });

  test("is named by the doctor", () => {
    const root = folder({ ...built, ".aide/config.yaml": "tests:\n  - command: npx vitest run\n    report: r.xml\n" });
    expect(cli(root, ["info", "--doctor"]).stdout).toContain("skips `tsc`");
  });
});
