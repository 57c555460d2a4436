import { describe, expect, test } from "vitest";
import { Project } from "../../src/disk/project.js";
import { launchOf } from "../../src/runners/index.js";
import { folder } from "../support/folders.js";
import { manifest } from "./shops.js";

const goTest = (name) => `package a\nfunc ${name}(t *testing.T) {}\n`;
const FILES = {
  "tests/test_a.py": "",
  "tests/it's here/test_b.py": "",
  "other/test_c.py": "",
  "api/pytest.ini": "",
  "api/tests/test_a.py": "",
  "go.mod": "module shop",
  "cart/a_test.go": goTest("TestA") + goTest("TestB"),
  "cart/suite_test.go": "package a\nfunc (s *Suite) TestC() {}\n",
  "tool/go.mod": "module tool",
  "tool/a_test.go": goTest("TestA"),
  "Cargo.toml": '[package]\nname = "shop"',
  "src/lib.rs": "/// ```\n/// ```\nmod cart;",
  "src/cart.rs": "",
  "tests/api.rs": "",
  "spec/a_spec.rb": "",
  "tests/CartTest.php": "<?php final class CartTest extends TestCase {}",
  "a.test.js": "",
};

function launch(command, chosen, { files, ...test } = {}) {
  const [file, ...names] = chosen.split("::");
  return launchOf(new Project(folder({ ...FILES, ...files })), { command, report: "r", ...test }, [{ file, names }]);
}

describe.skipIf(process.platform === "win32")("a command that names its runner", () => {
  test.each([
    ["uv run pytest --junitxml=r", "tests/test_a.py", "uv run pytest --junitxml=r tests/test_a.py"],
    ["make gen && A=1 pytest tests -x", "tests/test_a.py", "make gen && A=1 pytest -x tests/test_a.py"],
    ["pytest --cov tests", "tests/test_a.py", "pytest --cov tests tests/test_a.py --no-cov"],
    ["pytest", "tests/it's here/test_b.py", String.raw`pytest 'tests/it'\''s here/test_b.py'`],
    ["pytest", "tests/test_a.py::test_sum[1]", "pytest tests/test_a.py -k test_sum"],
    ["python -m unittest -v 2> r", "tests/test_a.py", "python -m unittest -v -k 'test_a.*' -k '*.test_a.*' 2> r"],
    ["go test -json ./... > r", "cart/a_test.go", "go test -json '-run=^(TestA|TestB)$' ./cart > r"],
    ["go test ./...", "cart/a_test.go::TestB/two", "go test '-run=^(TestB)$' ./cart"],
    ["go test -tags db ./...", "cart/suite_test.go", "go test -tags db ./cart"],
    [
      "go test -v ./... 2>&1 | go-junit-report -out r",
      "cart/suite_test.go",
      "go test -v ./cart 2>&1 | go-junit-report -out r",
    ],
    ["gotestsum --junitfile r", "cart/suite_test.go", "gotestsum --junitfile r -- ./cart"],
    ["cargo test > r 2>&1", "src/cart.rs", "cargo test -- cart:: src/cart.rs > r 2>&1"],
    ["cargo test -- --include-ignored", "tests/api.rs", "cargo test --test=api -- --include-ignored"],
    ["cargo nextest run --profile ci", "tests/api.rs", "cargo nextest run --profile ci --test=api"],
    ["bundle exec rspec spec --out r", "spec/a_spec.rb", "bundle exec rspec --out r spec/a_spec.rb"],
    ["php vendor/bin/phpunit", "tests/CartTest.php", String.raw`php vendor/bin/phpunit --filter '/\b(CartTest)::/'`],
  ])("is narrowed: %s for %s", (command, chosen, narrowed) => {
    expect(launch(command, chosen)).toMatchObject({ command: narrowed, partial: true });
  });

  test.each([
    ["make test", "tests/test_a.py"],
    ["pytest tests && pytest other", "tests/test_a.py"],
    ["cd tests && pytest", "tests/test_a.py"],
    ["pytest", "api/tests/test_a.py"],
    ["pytest $TESTS", "tests/test_a.py"],
    ["pytest tests/test_a.py::test_one", "tests/test_a.py"],
    ["go test $(go list ./...)", "cart/a_test.go"],
    ["cargo test -p shop", "src/cart.rs"],
    ["cargo test", "src/lib.rs"],
    ["mvn test", "src/test/java/ATest.java"],
  ])("runs in full where that is not safe: %s for %s", (command, chosen) => {
    const { unreported: _, ...whole } = launch(command, chosen);
    expect(whole).toEqual({ command, env: {}, partial: false });
  });

  test.each([
    ["pytest tests", "other/test_c.py"],
    ["pytest --ignore=other", "other/test_c.py"],
    ["pytest", "a.test.js"],
    ["go test ./...", "tool/a_test.go"],
    ["npx vitest run", "tests/test_a.py"],
  ])("is not started for a file that it would not run: %s for %s", (command, chosen) => {
    expect(launch(command, chosen).idle).toBe(true);
  });

  test("takes files from its own folder", () => {
    const { command, follow } = launch("go test -json ./... > r", "tool/a_test.go", { cwd: "tool" });
    expect([command, follow]).toEqual(["go test -json '-run=^(TestA)$' . > r", "tool/r"]);
  });
});

describe("a command that starts a JavaScript runner", () => {
  test("keeps its words", () => {
    const files = manifest({ scripts: { test: "tsc && npm run unit", unit: "jest" } });
    expect(launch("npm test", "a.test.js", { files })).toMatchObject({ command: "npm test", partial: true });
  });

  test("runs in full under a tool that checks coverage", () => {
    expect(launch("c8 --100 node --test", "a.test.js").partial).toBe(false);
  });

  test("is started for the files of another runner that its script starts too", () => {
    const files = manifest({ scripts: { test: "jest && make check" } });
    expect(launch("npm test", "tests/test_a.py", { files, report: "*.xml" }).idle).toBeUndefined();
  });
});
