// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are source code
import { expect, test } from "vitest";
import { factsOfBytes } from "../../src/code/facts.js";
import { LANGUAGES } from "../../src/code/languages.js";
import { holdsOwnTests, isTestFile, isTestSupport } from "../../src/code/test-files.js";

const facts = (path, text) => factsOfBytes(path, Buffer.from(text));

test.each([
  [
    "a.ts",
    "describe('a', () => { it.skip('it\\'s', () => {}); describe.only(`b`, () => test('c', run)) }); it.todo('d')",
    ["a > it's", "a > b > c", "d"],
  ],
  [
    "a.ts",
    "test.each([1])('adds %i to $a.b, 100%%', () => {}); it(`a ${b}`, () => {}); it(name, () => {}); it('a' + b, () => {})",
    ["adds * to *, 100% ?", "a * ?", "* ?", "a* ?"],
  ],
  ["a.ts", "describe.each([1])('%s', () => { it('a', () => {}) }); it.skipIf(x)('b', () => {})", ["* > a ?", "b"]],
  [
    "a.js",
    "const posix = win ? describe.skip : describe, slow = it.skipIf(ci); posix('a', () => { slow('b', () => {}); (x ? it : it.skip)('c', () => {}) })",
    ["a > b", "a > c"],
  ],
  [
    "a_spec.rb",
    `RSpec.describe Shop::Cart do\n  context 'when it\\'s empty' do\n    it "sums #{n}" do\n    end\n    it("is free") { }\n  end\n  # it "is gone"\n  specify "taxes"\nend`,
    ["Shop::Cart > when it's empty > sums * ?", "Shop::Cart > when it's empty > is free", "Shop::Cart > taxes"],
  ],
  [
    "CartTest.php",
    "<?php\nfinal class CartTest extends TestCase {\n  public function testA() {}\n  #[Test]\n  public function sums() {}\n  public function aid() {}\n  private function testData() {}\n  // function testGone() {}\n}",
    ["CartTest > testA", "CartTest > sums"],
  ],
  ["a.js", "test('a', { skip: 1 }, async (t) => { await t.test('b', () => {}) })", ["a", "a > b"]],
  ["a.ts", "const mine = test.extend({}); test.describe('a', () => mine('b', () => {}))", ["a > b"]],
  [
    "a.ts",
    "re.test('x'); /a/.test('x'); test('x'); test.skip(a, 'why'); test.step('a', () => {}); it.each([1], f); test.beforeEach(() => {})",
    [],
  ],
  [
    "a.py",
    "def test_a(): pass\n@pytest.fixture\ndef test_db(): pass\nclass B(unittest.TestCase):\n  def test_c(self): pass\n  def aid(self): pass\nclass Pump:\n  def test_flow(self): pass",
    ["test_a", "B > test_c"],
  ],
  [
    "a.go",
    'package a\nfunc TestA(t *testing.T) { t.Run("b c", func(t *testing.T) {}); t.Run(n, func(t *testing.T) {}) }\nfunc TestMain(m *testing.M) {}\nfunc Testify(t *testing.T) {}',
    ["TestA", "TestA > b_c", "TestA > * ?"],
  ],
  [
    "a.rs",
    "#[cfg(test)]\nmod tests { #[test]\n#[ignore]\nfn a() {} #[tokio::test] async fn b() {} fn aid() {} }",
    ["tests > a", "tests > b"],
  ],
  [
    "A.java",
    "class A { @Test void a() {} void aid() {} @Nested class B { @ParameterizedTest void b(int x) {} } }",
    ["A > a", "A > B > b"],
  ],
  ["a.kt", "class A {\n  @Test\n  fun `adds up`() {}\n  fun aid() {}\n}", ["A > adds up"]],
  [
    "a.swift",
    'import XCTest\nclass A: XCTestCase {\n  func testA() {}\n  func aid() {}\n}\n@Test("b") func b() {}',
    ["A > testA", "b"],
  ],
  [
    "a.dart",
    "void main() { group('a', () { test('b', () {}); testWidgets('c $d', (t) async {}); }); x.test('e', f); }",
    ["a > b", "a > c * ?"],
  ],
])("%s declares its tests (%#)", async (path, text, expected) => {
  const { tests } = await facts(path, text);
  expect(tests.map(({ suites, name, dynamic }) => [...suites, name].join(" > ") + (dynamic ? " ?" : ""))).toEqual(
    expected,
  );
});

test("a JUnit report is known by its root element", async () => {
  expect((await facts("r.xml", '<?xml version="1.0"?>\n<!-- <a> -->\n<testsuites>')).report).toBe(true);
  expect((await facts("phpunit.xml", "<phpunit><testsuites></testsuites></phpunit>")).report).toBeUndefined();
  expect((await facts("a.md", "Reports start with <testsuites>.")).report).toBeUndefined();
});

test("test files are known by name", () => {
  const tests =
    `a.test.ts b/a.spec.jsx __tests__/a.js test.mjs test/cart.js test_a.py a_test.py a_test.go tests/a.rs ATest.java
    ATests.swift src/test/kotlin/ASpec.kt a_test.dart ATest.php a_spec.rb ATests.cs`.split(/\s+/);
  const others = `latest.ts contest.py attest.go Latest.java OpenApiSpec.java tests/common/mod.rs conftest.py
    __tests__/fixtures/a.js test/support/a.ts test/setup.js src/test-files.ts a.test.ts.snap`.split(/\s+/);
  expect(tests.filter((path) => !isTestFile(path))).toEqual([]);
  expect(others.filter(isTestFile)).toEqual([]);
});

test("the list of file names agrees with the languages on which sources hold their own tests", () => {
  const declared = LANGUAGES.flatMap(({ extensions, testsInSource }) => (testsInSource ? extensions : []));
  const listed = LANGUAGES.flatMap(({ extensions }) => extensions).filter((ending) => holdsOwnTests(`src/a${ending}`));
  expect(listed).toEqual(declared);
});

test("test support is known by its folder", () => {
  const support = [
    "test/a.ts",
    "a/fixtures/b.json",
    "a/testdata/b",
    "a/__mocks__/b.js",
    "src/test/A.java",
    "conftest.py",
  ];
  expect(support.filter((path) => !isTestSupport(path))).toEqual([]);
  expect(["src/a.ts", "latest/a.ts", "src/test.ts", "spec/api.md"].filter(isTestSupport)).toEqual([]);
});
