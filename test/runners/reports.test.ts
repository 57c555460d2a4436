// What runners really write for their harder cases, taken in through `record`.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { parseReport } from "../../src/anchor/runs/reports/parse.js";
import { Project } from "../../src/disk/project.js";
import { later } from "../anchor/shop.js";
import { folder, read, write } from "../support/folders.js";
import { adopt, manifest, testWith } from "./shops.js";

/** Binds each test of `expected`, records what `command` writes to out.txt, and compares the proofs. */
async function expectProofs(files, command, expected) {
  const shop = adopt(files);
  await shop.bind("spec", Object.keys(expected));
  await later();
  spawnSync(command, { cwd: shop.root, shell: true, env: { ...process.env, ...shop.env } });
  const recorded = await shop.anchor({ operation: "record", reports: ["out.txt"] });
  const proofs = await shop.proofs("spec");
  expect(Object.fromEntries(Object.keys(expected).map((name, at) => [name, proofs[at]]))).toEqual(expected);
  expect(recorded.recorded).toBe(recorded.tests);
  return shop;
}

/** The report without its end is refused, since that may have held a failure. */
async function expectRefusedWhenCut({ root }, end) {
  const text = read(root, "out.txt");
  const cut = text.slice(0, text.lastIndexOf(end));
  await expect(parseReport(new Project(root), "out.txt", [cut])).rejects.toThrow("is cut off");
}

testWith("jest", "jest --json", async () => {
  const files = {
    ...manifest({}),
    "a.test.js": `describe("cart", () => {
  it("a > b", () => {});
  it.each([1, 2])("halves %i", (n) => expect(n).toBe(1));
  it.todo("later");
});
let tries = 0;
jest.retryTimes(1);
it("is flaky", () => expect(tries++).toBe(1));`,
    "b.test.js": 'require("./gone");\nit("never", () => {});',
  };
  const shop = await expectProofs(files, "npx jest --json > out.txt", {
    "a.test.js::cart > a > b": "proven",
    "a.test.js::halves %i": "failing",
    "a.test.js::halves 1": "proven",
    "a.test.js::later": "unrun",
    "a.test.js::is flaky": "proven",
    "b.test.js::never": "failing",
  });
  await expectRefusedWhenCut(shop, '"status"');
});

testWith("go version", "go test -json", async () => {
  const go = (body) => `package a\n\nimport "testing"\n\n${body}\n`;
  const files = {
    "go.mod": "module shop.test\n\ngo 1.19\n",
    "a/a_test.go": go(String.raw`func TestSum(t *testing.T) { t.Run("two lines", func(t *testing.T) {}) }
func TestBytes(t *testing.T) { t.Fatal("\xff\x00") }`),
    "b/a_test.go": go("func TestSum(t *testing.T) { undefined() }"),
    "c/a_test.go": go('func TestSum(t *testing.T) { panic("no") }\nfunc TestAfter(t *testing.T) {}'),
  };
  const shop = await expectProofs(files, "go test -json ./... > out.txt 2>&1", {
    "a/a_test.go::TestSum/two lines": "proven",
    "a/a_test.go::TestBytes": "failing",
    "b/a_test.go::TestSum": "failing",
    "c/a_test.go::TestSum": "failing",
    "c/a_test.go::TestAfter": "unrun",
  });
  await expectRefusedWhenCut(shop, '{"Time"');
});

const CRATE = {
  "Cargo.toml": '[package]\nname = "my-shop"\nversion = "0.1.0"\nedition = "2021"\n',
  "Cargo.lock": 'version = 3\n\n[[package]]\nname = "my-shop"\nversion = "0.1.0"\n',
  "src/lib.rs": `pub mod cart;
/// \`\`\`
/// assert_eq!(my_shop::total(), 2);
/// \`\`\`
pub fn total() -> u8 { 2 }
/// \`\`\`
/// assert_eq!(my_shop::tax(), 1);
/// \`\`\`
pub fn tax() -> u8 { 2 }
/// \`\`\`no_run
/// assert!(false);
/// \`\`\`
pub struct Line<'a, T>(&'a T);
impl<'a, T> Line<'a, Vec<T>> {
  /// \`\`\`
  /// assert!(true);
  /// \`\`\`
  pub fn price(&self) {}
}
#[test] #[should_panic] fn refuses() { panic!() }`,
  "src/cart.rs": '#[cfg(test)] mod tests { #[test] fn sums() { panic!("test refuses ... FAILED") } }',
  "tests/api.rs": "#[test] fn sums() {}",
};
const CRATE_PROOFS = {
  "src/lib.rs::total": "proven",
  "src/lib.rs::tax": "failing",
  "src/lib.rs::Line::price": "proven",
  "src/lib.rs::Line": "unrun",
  "src/lib.rs::refuses": "proven",
  "src/cart.rs::sums": "failing",
  "tests/api.rs::sums": "proven",
};

testWith("cargo --version", "cargo test, with doc tests and a test that brings its process down", async () => {
  const files = { ...CRATE, "tests/crash.rs": "#[test] fn aborts() { std::process::abort() }" };
  const shop = await expectProofs(files, "cargo test --no-fail-fast > out.txt 2>&1", {
    ...CRATE_PROOFS,
    "tests/crash.rs::aborts": "failing",
  });
  await expectRefusedWhenCut(shop, "test result");
});

testWith("cargo --version", "the standard output of cargo test alone", async () => {
  await expectProofs(CRATE, "cargo test --no-fail-fast > out.txt", CRATE_PROOFS);
});

testWith("python3 --version", "unittest -v, with subtests, fixtures and doctests", async () => {
  const files = {
    "shop.py": 'def total():\n    """\n    >>> total()\n    2\n    """\n    return 2\n',
    "test_a.py": String.raw`import doctest, sys, unittest, shop
def load_tests(loader, tests, pattern):
    tests.addTests(doctest.DocTestSuite(shop))
    return tests
class Cart(unittest.TestCase):
    def test_talks(self):
        sys.stderr.buffer.write(b"\xff noise\n")
        sys.stderr.flush()
    def test_parts(self):
        for n in (1, 2):
            with self.subTest(n=n):
                self.assertEqual(n, 2)
    @unittest.expectedFailure
    def test_known(self):
        self.fail()
class Broken(unittest.TestCase):
    @classmethod
    def tearDownClass(cls):
        raise OSError()
    def test_leaks(self):
        pass
`,
  };
  const shop = await expectProofs(files, "python3 -B -m unittest -v 2> out.txt", {
    "shop.py::total": "proven",
    "test_a.py::test_talks": "proven",
    "test_a.py::Cart::test_parts": "failing",
    "test_a.py::test_known": "unrun",
    "test_a.py::Broken::test_leaks": "failing",
  });
  await expectRefusedWhenCut(shop, "Ran ");
});

testWith("python3 -m pytest --version", "pytest, with a test that classes in other files inherit", async () => {
  const heir = (name, value) => `from base import Checks\nclass Test${name}(Checks):\n    value = ${value}\n`;
  const files = {
    "base.py": "class Checks:\n    def test_set(self):\n        assert self.value\n",
    "test_a.py": heir("A", 1),
    "test_b.py": heir("B", 0),
  };
  await expectProofs(files, "python3 -B -m pytest -p no:cacheprovider -o junit_family=xunit1 --junitxml=out.txt", {
    "test_a.py::TestA::test_set": "proven",
    "test_a.py::test_set": "proven",
    "test_b.py::TestB::test_set": "failing",
  });
});

testWith("rspec --version", "RSpec's JSON, with shared examples", async () => {
  const files = {
    "spec/shared.rb": 'RSpec.shared_examples("a value") { it("is set") { expect(subject).to be } }',
    "spec/a_spec.rb": `require "shared"
RSpec.describe Array do
  describe "#sum" do
    it "adds" do
      puts "noise"
    end
    it "is pending" do
      pending
      raise
    end
  end
  it_behaves_like "a value"
end`,
    "spec/b_spec.rb": 'require "shared"\nRSpec.describe("nil") { subject { nil }; it_behaves_like "a value" }',
    "spec/c_spec.rb": `module Shop
  class Cart; end
  RSpec.describe Cart do
    describe "#total" do
      it "adds" do; end
      it { expect(1).to eq 2 }
    end
    describe "#tax" do
      it "rounds" do; end
    end
  end
end`,
  };
  const shop = await expectProofs(files, "rspec --format json > out.txt", {
    "spec/a_spec.rb::Array > #sum > adds": "proven",
    "spec/a_spec.rb::Array#sum adds": "proven",
    "spec/a_spec.rb::is pending": "unrun",
    "spec/a_spec.rb::is set": "proven",
    "spec/b_spec.rb::is set": "failing",
    "spec/c_spec.rb::Cart > #total > adds": "proven",
    "spec/c_spec.rb::Shop::Cart#total adds": "proven",
    "spec/c_spec.rb::Cart > #total": "failing",
    "spec/c_spec.rb::#tax": "proven",
  });
  await expectRefusedWhenCut(shop, '"summary"');
});

testWith("phpunit --version", "PHPUnit, with data sets and a test that asserts nothing", async () => {
  const files = {
    "tests/CartTest.php": String.raw`<?php
final class CartTest extends PHPUnit\Framework\TestCase {
  public static function amounts() { return ["one" => [1], "two" => [2]]; }
  /** @dataProvider amounts */
  public function testHalves($n) { $this->assertSame(1, $n, "\xff"); }
  /** @test */
  public function it_sums() { $this->assertTrue(true); }
  public function testNothing() {}
  public static function broken() { throw new Exception(); }
  /** @dataProvider broken */
  public function testFed($n) { $this->assertTrue(true); }
}`,
  };
  await expectProofs(files, "phpunit --do-not-cache-result --log-junit out.txt tests", {
    "tests/CartTest.php::testHalves": "failing",
    "tests/CartTest.php::CartTest::it_sums": "proven",
    "tests/CartTest.php::testNothing": "unrun",
    "tests/CartTest.php::testFed": "failing",
  });
});

const UNITTEST = `test_a (m.A.test_a) ... ok\n\n${"-".repeat(70)}\nRan 1 test in 0.1s\n\nOK\n`;
const JEST = '"testResults":[{"name":"a.js","assertionResults":[{"title":"test_a","status":"passed"}]}]';

test.each([
  ["a warning that starts like XML", `<frozen importlib._bootstrap>:1: ImportWarning\n${UNITTEST}`],
  ["spaces at the ends of lines", UNITTEST.replaceAll("\n", "  \n")],
  ["keys in another order", `{"success":true,${JEST}}`],
  ["a script's output around it", `> jest\nno line end{"numFailedTests":0,${JEST}}\nDone {1 s}\n`],
])("a report is read with %s", async (_, text) => {
  const { cases } = await parseReport(new Project(folder()), "out.txt", [text]);
  expect(cases).toMatchObject([{ name: "test_a", status: "passed" }]);
});

test.each([
  ["one method", ["scales"], ["[1] 4", "[2] 7"], "", ["proven"]],
  ["one method, of which a case fails", ["scales"], ["[1] 4"], "[2] 7", ["failing"]],
  ["two methods", ["scales", "adds"], ["[1] 4", "[1] 5"], "", ["proven", "proven"]],
  ["two methods, of which one did not run", ["scales", "adds"], ["[1] 4"], "", ["unrun", "unrun"]],
  ["two methods, of which one fails", ["scales", "adds"], ["[1] 4"], "[1] 4", ["unrun", "unrun"]],
])("Gradle lists cases without their method: %s", async (_, methods, passing, failing, proofs) => {
  const file = "src/test/java/shop/PriceTest.java";
  const declared = methods.map((name) => `@ParameterizedTest void ${name}(int n) {}`);
  const shop = adopt({ [file]: `package shop;\nclass PriceTest {\n${declared.join("\n")}\n}` });
  await shop.bind(
    "src",
    methods.map((name) => `${file}::${name}`),
  );
  const entry = (name, inside = "") => `<testcase name="${name}" classname="shop.PriceTest">${inside}</testcase>`;
  const cases = [failing && entry(failing, "<failure/>"), ...passing.map((name) => entry(name))];
  await later();
  write(shop.root, { "r.xml": `<testsuite name="shop.PriceTest">${cases.join("")}</testsuite>` });
  await shop.anchor({ operation: "record", reports: ["r.xml"] });
  expect(await shop.proofs("src")).toEqual(proofs);
});

testWith("gotestsum --version", "a retry that passed is a pass, though the report lists each attempt", async () => {
  const shop = adopt({
    "go.mod": "module shop.test\n\ngo 1.19\n",
    ".gitignore": "tried\n",
    "a/a_test.go": `package a\n\nimport (\n\t"os"\n\t"testing"\n)\n
func TestWarm(t *testing.T) {\n\tif os.Mkdir("../tried", 0700) == nil {\n\t\tt.Fatal("cold")\n\t}\n}\n`,
  });
  const command = "gotestsum --junitfile .aide/local/r.xml --rerun-fails=1 --packages ./...";
  write(shop.root, { ".aide/config.yaml": JSON.stringify({ tests: [{ command, report: ".aide/local/r.xml" }] }) });
  await shop.bind("a", ["a/a_test.go::TestWarm"]);
  expect(shop.verify()).toMatchObject({ ok: true, proofs: { proven: 1 } });
});

testWith("gotestsum --version", "a package that does not compile fails, though the report leaves it out", async () => {
  const sources = (name) => ({
    [`${name}/code.go`]: `package ${name}\n\nfunc F() int { return 1 }\n`,
    [`${name}/code_test.go`]: `package ${name}\n\nimport "testing"\n\nfunc TestF(t *testing.T) { F() }\n`,
  });
  const shop = adopt({ "go.mod": "module shop.test\n\ngo 1.19\n", ...sources("a"), ...sources("b") });
  const tests = [{ command: "gotestsum --junitfile .aide/local/r.xml", report: ".aide/local/r.xml" }];
  write(shop.root, { ".aide/config.yaml": JSON.stringify({ tests }), "a/code.go": 'package a\n\nvar F int = ""\n' });
  await shop.bind("a", ["a/code_test.go::TestF", "b/code_test.go::TestF"]);
  expect(shop.verify().output).toContain("a/code.go:3");
  expect(await shop.proofs("a")).toEqual(["failing", "proven"]);
});
