import { truncateSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { decodeReport } from "../../../src/anchor/runs/reports/encoding.js";
import { fitsPattern, plainName, templatePattern } from "../../../src/anchor/runs/reports/names.js";
import { parseReport } from "../../../src/anchor/runs/reports/parse.js";
import { Project } from "../../../src/disk/project.js";
import { corpusCopy, describeCorpus, folder, read, spec, write } from "../../support/folders.js";
import { connect } from "../../support/product.js";
import { later } from "../shop.js";

const server = await connect(process.env.INTENTREE_TEST_SCRATCH);

/** Binds one outcome to each test in `expected`, records the report, and compares the proofs. */
async function expectProofs(files, report, expected) {
  const tests = Object.keys(expected);
  const root = folder({ ...files, ".aide/intent.aide": spec({ desired: tests, undesired: [] }) });
  const anchor = (input) => server.call("aide_anchor", { root, ...input });
  for (const [at, test] of tests.entries())
    await anchor({ operation: "bind", spec: ".", promise: `desired[${at}]`, tests: [test] });
  await later();
  write(root, { "report.xml": report });
  const recorded = await anchor({ operation: "record", reports: ["report.xml"] });
  const { promises } = await anchor({ spec: "." });
  expect(Object.fromEntries(promises.map(({ text, proof }) => [text, proof]))).toEqual(expected);
  return recorded;
}

const suite = (name, ...cases) => `<testsuites><testsuite name="${name}">${cases.join("\n")}</testsuite></testsuites>`;
const testCase = (classname, name, inside = "") =>
  `<testcase classname="${classname}" name="${name}">${inside}</testcase>`;
const python = (...names) => names.map((name) => `def ${name}():\n    pass\n`).join("\n");
const FAIL = '<failure message="no"/>';

describe("reports as runners write them", () => {
  it("Jest with the default jest-junit, which names no file", async () => {
    const named = (name, inside) => testCase(name, name, inside);
    await expectProofs(
      { "a.test.js": 'describe("cart", () => { it("sums", f); describe("coupon", () => { it("expires", f); }); });' },
      suite("cart", named("cart sums"), named("cart coupon expires", FAIL)),
      { "a.test.js::sums": "proven", "a.test.js::cart > sums": "proven", "a.test.js::expires": "failing" },
    );
  });

  it("Vitest, with it.each", async () => {
    const named = (name, inside) => testCase("a.test.ts", name, inside);
    await expectProofs(
      {
        "a.test.ts":
          'describe("cart", () => { it.each(x)("adds %i", f); it.each(x)("halves $n", f); it("adds", f); });',
      },
      suite(
        "a.test.ts",
        ...["adds 1", "adds 2", "halves 2", "adds"].map((name) => named(`cart &gt; ${name}`)),
        named("cart &gt; halves 0", FAIL),
      ),
      { "a.test.ts::adds %i": "proven", "a.test.ts::halves $n": "failing", "a.test.ts::adds": "proven" },
    );
  });

  it("pytest, with classes, parameters and two files of one name", async () => {
    await expectProofs(
      {
        "a/test_cart.py": `${python("test_sum", "test_odd")}\nclass TestTax:\n    def test_sum(self):\n        pass\n`,
        "b/test_cart.py": python("test_odd"),
      },
      suite(
        "pytest",
        testCase("a.test_cart", "test_sum[1-2]"),
        testCase("a.test_cart", "test_odd[1]"),
        testCase("a.test_cart", "test_odd[2]", FAIL),
        testCase("a.test_cart.TestTax", "test_sum"),
        testCase("b.test_cart", "test_odd"),
      ),
      {
        "a/test_cart.py::test_sum": "proven",
        "a/test_cart.py::TestTax::test_sum": "proven",
        "a/test_cart.py::test_odd": "failing",
        "a/test_cart.py::test_odd[1]": "proven",
        "b/test_cart.py::test_odd": "proven",
      },
    );
  });

  it("pytest, run on only some of a test's listed parameters", async () => {
    const listed = (name) => `@pytest.mark.parametrize("n", [1, 2])\n${python(name)}`;
    await expectProofs(
      { "test_a.py": listed("test_all") + listed("test_some") },
      suite("pytest", ...["test_all[1]", "test_all[2]", "test_some[1]"].map((name) => testCase("test_a", name))),
      { "test_a.py::test_all": "proven", "test_a.py::test_some": "unrun", "test_a.py::test_some[1]": "proven" },
    );
  });

  it("go-junit-report, with subtests and one name in two packages", async () => {
    const source = (name) =>
      `package ${name}\nimport "testing"\nfunc TestSum(t *testing.T) { t.Run("two lines", func(t *testing.T) {}) }\n`;
    const run = (name, inside) =>
      `<testsuite name="shop.test/${name}">${testCase(`shop.test/${name}`, "TestSum", inside)}${testCase(`shop.test/${name}`, "TestSum/two_lines", inside)}</testsuite>`;
    await expectProofs(
      { "go.mod": "module shop.test\n", "cart/a_test.go": source("cart"), "tax/a_test.go": source("tax") },
      `<testsuites>${run("cart")}${run("tax", FAIL)}</testsuites>`,
      {
        "cart/a_test.go::TestSum": "proven",
        "cart/a_test.go::TestSum/two_lines": "proven",
        "cart/a_test.go::TestSum/two lines": "proven",
        "cart/a_test.go::TestSum > two lines": "proven",
        "cart/a_test.go::two lines": "proven",
        "cart/a_test.go": "proven",
        "tax/a_test.go::TestSum": "failing",
      },
    );
  });

  it("nextest, with tests in the source and a retry that passed", async () => {
    const unit = "#[cfg(test)]\nmod tests {\n  #[test]\n  fn sums() {}\n}\n";
    await expectProofs(
      {
        "Cargo.toml": '[package]\nname = "my-shop"\n',
        "src/lib.rs": "mod cart;\nmod tax;\n",
        "src/cart.rs": unit,
        "src/tax.rs": unit,
        "tests/flow.rs": "#[test]\nfn sums() {}\n",
      },
      suite(
        "my-shop",
        testCase("my-shop", "cart::tests::sums", '<flakyFailure type="test failure"/>'),
        testCase("my-shop", "tax::tests::sums", FAIL),
        testCase("my-shop::flow", "sums"),
      ),
      { "src/cart.rs::sums": "proven", "src/tax.rs::tests::sums": "failing", "tests/flow.rs::sums": "proven" },
    );
  });

  it("Surefire, with a nested class and a parametrised test", async () => {
    const file = "src/test/java/shop/CartTest.java";
    await expectProofs(
      {
        [file]:
          "package shop;\nclass CartTest { @ParameterizedTest void sums(int n) {} @Nested class Empty { @Test void isFree() {} } }",
      },
      suite(
        "shop.CartTest",
        testCase("shop.CartTest", "sums(int)[1]"),
        testCase("shop.CartTest", "sums(int)[2]", '<error type="x"/>'),
        testCase("shop.CartTest$Empty", "isFree"),
      ),
      { [`${file}::sums`]: "failing", [`${file}::isFree`]: "proven" },
    );
  });

  it("PHPUnit, from another machine, with data sets", async () => {
    const named = (name, inside = "") =>
      `<testcase name="${name}" file="C:\\ci\\shop\\tests\\CartTest.php" classname="Shop.CartTest">${inside}</testcase>`;
    await expectProofs(
      { "tests/CartTest.php": "<?php class CartTest { function testSum() {} function testTax() {} }" },
      suite("all", named("testSum with data set #0"), named("testSum with data set #1", FAIL), named("testTax")),
      {
        "tests/CartTest.php::testSum": "failing",
        "tests/CartTest.php::testTax": "proven",
        "tests/CartTest.php::testGone": "missing",
      },
    );
  });

  it.each([
    ["test/a.test.js", 'test("sums", f); test("sums", f);', "failing"],
    ["test/a_test.dart", "void main() { test('sums', () {}); test('sums', () {}); }", "failing"],
    ["test/a_test.dart", "void main() { test('sums', () {}); }", "proven"],
  ])("takes a failure and then a pass for a retry only of one test: %s with %s", async (file, text, proof) => {
    const config = "tests:\n  - { command: run --retry 1, report: report.xml }\n";
    await expectProofs(
      { [file]: text, ".aide/config.yaml": config },
      suite(file, testCase(file, "sums", FAIL), testCase(file, "sums")),
      { [`${file}::sums`]: proof },
    );
  });

  it("takes the pass of a test that is known to fail for a skip", async () => {
    const source = `describe("cart", () => { it.fails("sums", f); test.failing.each(x)("adds %i", f);
      it("rounds", { fails: true }, f); it("floors", { fails: false }, f); it.each(x)("halves %i", f); });`;
    const names = ["sums", "adds 1", "rounds", "floors", "halves 2"];
    await expectProofs(
      { "a.test.ts": source },
      suite("a.test.ts", ...names.map((name) => testCase("a.test.ts", `cart &gt; ${name}`))),
      {
        "a.test.ts::sums": "unrun",
        "a.test.ts::adds %i": "unrun",
        "a.test.ts::rounds": "unrun",
        "a.test.ts::floors": "proven",
        "a.test.ts::halves %i": "proven",
      },
    );
  });

  it("go-junit-report, with subtests that repeat a name", async () => {
    const source = "package m\nfunc TestAbs(t *testing.T) { t.Run(c.name, func(t *testing.T) {}) }";
    const cases = [["TestAbs", FAIL], ["TestAbs/low"], ["TestAbs/low#01", FAIL], ["TestAbs/high"]];
    await expectProofs(
      { "go.mod": "module m\n", "a_test.go": source },
      suite("m", ...cases.map((each) => testCase("m", ...each))),
      { "a_test.go::TestAbs/low": "failing", "a_test.go::TestAbs/high": "proven" },
    );
  });

  it("Mocha, with a hook that fails in one of the suites of a loop", async () => {
    const source =
      'describe("db", () => { for (const m of x) describe(m + " mode", () => { it("reads " + m, f); }); });';
    await expectProofs(
      { "test/a.js": `${source} describe("mail", () => { it("sends", f); });` },
      `<testsuite name="Mocha Tests" file="test/a.js">${testCase("db a mode", "reads a")}${testCase("mail", "sends")}
        ${testCase("db b mode", "&quot;before all&quot; hook for &quot;reads b&quot;", FAIL)}</testsuite>`,
      { "test/a.js::reads *": "failing", "test/a.js::a mode > reads a": "proven", "test/a.js::sends": "proven" },
    );
  });

  it("lets the worst result of a case win", async () => {
    const named = (name, inside) => testCase("test_a", name, inside);
    await expectProofs(
      { "test_a.py": python("test_both", "test_twice") },
      suite("s", named("test_both", `<skipped/>${FAIL}`), named("test_twice", FAIL), named("test_twice")),
      { "test_a.py::test_both": "failing", "test_a.py::test_twice": "failing" },
    );
  });

  it("reports an ambiguous test and does not guess", async () => {
    const { warnings } = await expectProofs(
      { "a.test.js": 'test("works", f);', "b.test.js": 'test("works", f);' },
      `<testsuites>${testCase("test", "works")}</testsuites>`,
      { "a.test.js::works": "unrun", "b.test.js::works": "unrun" },
    );
    expect(warnings.join()).toMatch(/"works" is ambiguous.*a\.test\.js or b\.test\.js/);
  });

  it("does not take part of a name for the name", async () => {
    await expectProofs(
      { "a.test.js": 'test("never sums", f);\ntest("sums", f);' },
      suite("a.test.js", testCase("a.test.js", "never sums")),
      { "a.test.js::sums": "unrun", "a.test.js::never sums": "proven" },
    );
  });

  const clean = `<?xml version="1.0"?>\n${suite("a.test.js", testCase("a.test.js", "café"), testCase("a.test.js", "b", FAIL))}`;
  it.each([
    ["CRLF and a BOM", Buffer.from(`\ufeff${clean.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", Buffer.from(`\ufeff${clean.replace("?>", ' encoding="UTF-16"?>')}`, "utf16le")],
    ["Windows-1252", Buffer.from(clean.replace("?>", ' encoding="windows-1252"?>'), "latin1")],
    ["blank lines first, and terminal colours", `\n\n${clean.replace('"no"', '"\x1b[31mno&#x1b;[0m"')}`],
  ])("reads a report with %s", async (_form, bytes) => {
    await expectProofs({ "a.test.js": 'test("café", f);\ntest("b", f);' }, bytes, {
      "a.test.js::café": "proven",
      "a.test.js::b": "failing",
    });
  });
});

describe("a report that cannot be used", () => {
  const whole = suite("a.test.js", testCase("a.test.js", "a"));
  const refusal = (root) => server.fail("aide_anchor", { root, operation: "record", reports: ["report.xml"] });

  it.each([
    ["is cut off", whole.slice(0, -20), "cut off"],
    ["is empty", "", "cut off"],
    ["is other XML", "<project/>", "not a JUnit report"],
    ["is nested without end", "<testsuite>".repeat(100_000), "nested more than 200"],
    ["defines entities", '<!DOCTYPE a [<!ENTITY b "&b;&b;">]><testsuite name="&b;"/>', "not well-formed"],
  ])("is refused whole when it %s", async (_fault, report, cause) => {
    const root = folder({ "a.test.js": 'test("a", f);', "report.xml": report });
    expect(await refusal(root)).toMatchObject({ code: "bad_report", message: expect.stringContaining(cause) });
    expect(() => read(root, ".aide/local/results.json")).toThrow("ENOENT");
  });

  it("is too large over 200 MB", async () => {
    const root = folder({ "report.xml": whole });
    truncateSync(join(root, "report.xml"), 201 * 1024 * 1024);
    expect((await refusal(root)).code).toBe("too_large");
  });

  it("is refused wherever it is cut", async () => {
    const project = new Project(folder());
    for (let length = 0; length < whole.length; length++)
      await expect(parseReport(project, "r.xml", [whole.slice(0, length)])).rejects.toMatchObject({
        code: "bad_report",
      });
  });
});

describe("matching, on any text", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "b", "*"), maxLength: 8 });

  it("fits a pattern exactly as a regular expression would", () => {
    fc.assert(
      fc.property(text, text, (name, pattern) => {
        expect(fitsPattern(name, pattern)).toBe(new RegExp(`^${pattern.replaceAll("*", ".*")}$`).test(name));
      }),
      { numRuns: 3000 },
    );
  });

  it("fits whatever a runner makes of a template, with empty and blank values too", () => {
    const words = fc.array(fc.constantFrom("a", "b", " ", "*"), { maxLength: 8 });
    fc.assert(
      fc.property(words, fc.infiniteStream(fc.constantFrom("", " ", "a", "b a")), (template, values) => {
        const name = template.map((word) => (word === "*" ? values.next().value : word)).join("");
        expect(fitsPattern(plainName(name), plainName(template.join("")))).toBe(true);
      }),
      { numRuns: 3000 },
    );
    expect([fitsPattern("addsup", "adds *"), fitsPattern("ab", "a * b")]).toEqual([false, false]);
  });

  it("ends on input that would make a backtracking matcher hang", () => {
    expect(fitsPattern("a".repeat(200_000), `${"*a".repeat(5000)}*b`)).toBe(false);
    expect(templatePattern("${".repeat(100_000))).toHaveLength(200_000);
  });

  it("never proves a test by a case of another name", async () => {
    const pieces = ["sums", " ", " > ", "::", "[", "]", "(", "/", "*", "%i", "__proto__", "a.test.js", "客", "\\", "."];
    const name = fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((parts) => parts.join(""));
    const cases = fc.sample(fc.tuple(name, name, fc.constantFrom("a.test.js", "", "test")), 3000);
    const report = cases.map(([before, after, classname]) => testCase(classname, `${before}x${after}x`));
    await expectProofs({ "a.test.js": 'test("sums", f);' }, suite("s", ...report), { "a.test.js::sums": "unrun" });
  });
});

describeCorpus("reports from other projects", () => {
  const report = (name) => read(corpusCopy("junit"), name);

  it.each([
    ["TEST-org.apache.pulsar.AddMissingPatchVersionTest.xml", 0, 1, 1],
    ["empty_failures.xml", 2, 1, 0],
    ["jest-junit-empty-testsuite.xml", 0, 0, 0],
    ["jest-junit.xml", 1, 4, 1],
    ["phpunit.xml", 10, 2, 0],
    ["python-xunit-pytest.xml", 6, 2, 2],
    ["python-xunit-unittest.xml", 4, 2, 2],
    ["swift-xunit.xml", 2, 1, 0],
  ])("counts the cases of %s", async (name, passed, failed, skipped) => {
    const input = { root: corpusCopy("junit"), operation: "record", reports: [name] };
    const tests = passed + failed + skipped;
    expect(await server.call("aide_anchor", input)).toMatchObject({ tests, passed, failed, skipped });
  });

  // The tests' files are empty, so the report alone has to place each case.
  it.each([
    ["jest-junit.xml", "__tests__/main.test.js", "Passing test", "Test 1.1 > Failing test"],
    ["python-xunit-pytest.xml", "tests/test_lib.py", "test_parameterized", "test_error"],
    ["python-xunit-unittest.xml", "tests/test_lib.py", "TestAcme::test_always_pass", "test_error"],
    ["swift-xunit.xml", "Tests/AcmeLibTests/AcmeLibTests.swift", "test_always_pass", "test_always_fail"],
    ["phpunit.xml", "tests/unit/Event/Dispatcher/DirectDispatcherTest.php", "testDispatchesEventToTracers"],
    [
      "TEST-org.apache.pulsar.AddMissingPatchVersionTest.xml",
      "src/test/java/org/apache/pulsar/AddMissingPatchVersionTest.java",
      undefined,
      "testVersionStrings",
    ],
  ])("finds the tests of %s", async (name, file, passing, failing = undefined) => {
    await expectProofs({ [file]: "" }, report(name), {
      ...(passing && { [`${file}::${passing}`]: "proven" }),
      ...(failing && { [`${file}::${failing}`]: "failing" }),
    });
  });
});

it("decodes a report alike wherever its pieces end", () => {
  const text = fc
    .array(fc.constantFrom("a", "é", "€", "😀", "\r\n", "\r", "\n"))
    .map((parts) => `<a>${parts.join("")}`);
  const encoding = fc.constantFrom("utf8", "utf16le");
  fc.assert(
    fc.property(text, encoding, fc.integer({ min: 4, max: 9 }), (text, encoding, size) => {
      const bytes = Buffer.from(text, encoding);
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
        bytes.subarray(at * size, (at + 1) * size),
      );
      expect([...decodeReport(chunks)].join("")).toBe(text.replace(/\r\n?/g, "\n"));
    }),
  );
});
