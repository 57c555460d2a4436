// Each strength, and each kind of hollow test, with real runs.
import { expect } from "vitest";
import { testWith } from "../../runners/shops.js";
import { snapshot } from "../../support/folders.js";
import { CART, challenged, FLOORS, NO_FLOOR, NODE, nodeTests } from "./challenged.js";

/** `tests` are: a good one, one with no assertion, one that only wants a result, a mock, and one of something else. */
async function eachStrength(files, tests, fault, brokenFault) {
  const [good, empty, defined, mocked, other, plain, hollow, broken] = tests;
  const { root, challenge } = await challenged(files, [
    [good, fault],
    [empty, fault],
    [defined, fault],
    [mocked, fault],
    [other, fault],
    [plain],
    [hollow],
    [broken, brokenFault],
  ]);
  const outside = () =>
    Object.entries(snapshot(root)).filter(([path]) => !/^(\.aide\/local|node_modules)\//.test(path));
  const before = outside();
  const { each, promises } = challenge();
  expect(each, JSON.stringify(promises)).toEqual([
    "guarded",
    "weak",
    "weak",
    "weak",
    "weak",
    "sensitive",
    "weak",
    "untried",
  ]);
  expect(promises[1].survived).toEqual([
    { file: fault[0], line: expect.any(Number), edit: expect.stringContaining(fault[2]) },
  ]);
  expect(promises[6].survived[0].edit).toMatch(/body/);
  expect(promises[7].strengthDetail).toMatch(/shows nothing/);
  expect(outside()).toEqual(before);
}

const JS_TESTS = `${FLOORS}test("runs", () => { total(1, 5); });
test("gives something", () => assert.notEqual(total(1, 5), undefined));
test("takes off", () => assert.equal(total(5, 1), 4));
test("subtracts", () => assert.equal(total(9, 1), 8));
test("calls", () => { total(9, 1); });
test("stops at zero", () => assert.equal(total(1, 9), 0));
`;
const JS_NAMES = [
  "floors",
  "runs",
  "gives something",
  "mocked",
  "takes off",
  "subtracts",
  "calls",
  "stops at zero",
].map((name) => `cart/${name === "mocked" ? "mock" : "cart"}.test.js::${name}`);
const NO_MODULE = ["cart/cart.js", "export function", 'import "./absent.js";\nexport function'];

testWith("node --version", "node --test reaches each strength", () =>
  eachStrength(
    {
      ...NODE,
      "cart/cart.js": CART,
      "cart/cart.test.js": nodeTests(JS_TESTS),
      "cart/mock.test.js": nodeTests(
        'const cart = { total };\ntest("mocked", (t) => { t.mock.method(cart, "total", () => 0); assert.equal(cart.total(1, 5), 0); });',
      ),
    },
    JS_NAMES,
    NO_FLOOR,
    NO_MODULE,
  ),
);

testWith("vitest", "Vitest reaches each strength", () => {
  const vitest = (body) => nodeTests(body).replace('{ test } from "node:test"', '{ test, vi } from "vitest"');
  return eachStrength(
    {
      "package.json": '{"type":"module","scripts":{"test":"vitest run"},"devDependencies":{"vitest":"*"}}',
      "cart/cart.js": CART,
      "cart/cart.test.js": vitest(JS_TESTS),
      "cart/mock.test.js": vitest(
        'vi.mock("./cart.js", () => ({ total: () => 0 }));\ntest("mocked", () => assert.equal(total(1, 5), 0));',
      ),
    },
    JS_NAMES,
    NO_FLOOR,
    NO_MODULE,
  );
});

testWith("python3 -m pytest --version", "pytest reaches each strength", () =>
  eachStrength(
    {
      "pytest.ini": "[pytest]\npythonpath = .\n",
      "cart/__init__.py": "def total(amount, off):\n    return max(amount - off, 0)\n",
      "tests/test_cart.py": `import cart
def test_floors(): assert cart.total(1, 5) == 0
def test_runs(): cart.total(1, 5)
def test_gives(): assert cart.total(1, 5) is not None
def test_mocked(monkeypatch):
    monkeypatch.setattr(cart, "total", lambda *_: 0)
    assert cart.total(1, 5) == 0
def test_takes(): assert cart.total(5, 1) == 4
def test_subtracts(): assert cart.total(9, 1) == 8
def test_calls(): cart.total(9, 1)
`,
      "tests/test_late.py": "def test_stops():\n    import cart\n    assert cart.total(1, 9) == 0\n",
    },
    [
      ...["floors", "runs", "gives", "mocked", "takes", "subtracts", "calls"].map(
        (name) => `tests/test_cart.py::test_${name}`,
      ),
      "tests/test_late.py::test_stops",
    ],
    ["cart/__init__.py", "max(amount - off, 0)", "amount - off"],
    ["cart/__init__.py", "def total", "import absent\ndef total"],
  ),
);

testWith("go version", "go test reaches each strength", () => {
  const equal = (name, call, want) =>
    `func Test${name}(t *testing.T) {\n\tif ${call} != ${want} {\n\t\tt.Fail()\n\t}\n}\n`;
  return eachStrength(
    {
      "go.mod": "module shop\n\ngo 1.19\n",
      "cart/cart.go":
        "package cart\n\nfunc Total(sum, off int) int {\n\tif off > sum {\n\t\treturn 0\n\t}\n\treturn sum - off\n}\n",
      "cart/cart_test.go": [
        'package cart\n\nimport "testing"\n',
        equal("Floors", "Total(1, 5)", 0),
        "func TestRuns(t *testing.T) { Total(1, 5) }\n",
        equal("Gives", "(any(Total(1, 5)) == nil)", false),
        equal("Mocked", "func(int, int) int { return 0 }(1, 5)", 0),
        equal("Takes", "Total(5, 1)", 4),
        equal("Subtracts", "Total(9, 1)", 8),
        "func TestCalls(t *testing.T) { Total(9, 1) }\n",
        equal("Stops", "Total(1, 9)", 0),
      ].join("\n"),
    },
    ["Floors", "Runs", "Gives", "Mocked", "Takes", "Subtracts", "Calls", "Stops"].map(
      (name) => `cart/cart_test.go::Test${name}`,
    ),
    ["cart/cart.go", "off > sum", "false"],
    ["cart/cart.go", "return 0", 'return "none"'],
  );
});

testWith("cargo --version", "Cargo's tests are challenged in the file that they share with the code", async () => {
  const { challenge, fault } = await challenged(
    {
      "Cargo.toml": '[package]\nname = "shop"\nversion = "0.1.0"\nedition = "2021"\n',
      "src/lib.rs": `pub fn total(sum: i32, off: i32) -> i32 {\n    (sum - off).max(0)\n}\n
#[cfg(test)]\nmod tests {\n    #[test]\n    fn floors() {\n        assert_eq!(super::total(1, 5), 0);\n    }
    #[test]\n    fn takes() {\n        assert_eq!(super::total(5, 1), 4);\n    }\n}\n`,
    },
    [["src/lib.rs::floors", ["src/lib.rs", ".max(0)", ".max(-9)"]], ["src/lib.rs::takes"]],
    { home: "src" },
  );
  expect(challenge().each).toEqual(["guarded", "sensitive"]);
  await expect(fault(0, ["src/lib.rs", "5), 0", "5), 1"])).rejects.toThrow(/validation_error/);
});
