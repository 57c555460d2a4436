import { describe, expect, it } from "vitest";
import { git, write } from "../../support/folders.js";
import { cli } from "../../support/product.js";
import { branch } from "./branch.js";

const [CHANGED, EXTENDED, SAME] = [["!test-changed desired[0]"], ["test-changed desired[0]"], []];

/** Each edit is [what it is, the text, its replacement, the diff, the file if it is not the test's]. */
const PROJECTS = {
  JavaScript: {
    test: "cart/cart.test.ts::cart > sums",
    files: {
      "cart/cart.ts": "export const total = () => 3;\nexport const tax = 1;\n",
      "test/mocks.ts": 'vi.mock("../cart/cart.js");\nexport const a = 1;\n',
      "test/plain.ts": "function B() {}\nB.prototype.c = 1;\nexport default B;\n",
      "cart/index.ts": 'export * from "./cart.js";\n',
      "cart/fake.ts": "export const total = () => 3;\n",
      "test/support.ts": "export function check(a, b) { expect(a).toBe(b); }\nexport function other() { return 1; }\n",
      "cart/__snapshots__/cart.test.ts.snap": "exports[`cart > sums 1`] = `3`;\n\nexports[`cart > floors 1`] = `0`;\n",
      "cart/cart.test.ts": `import { describe, expect, it } from "vitest";
import { check } from "../test/support.js";
import { total } from "./cart.js";

const LINES = [1, 2];
const UNUSED = 5;
const make = () => LINES;

describe("cart", () => {
  let cart;
  beforeEach(() => { cart = make(); });
  it("sums", () => {
    check(total(cart), 3);
    expect(total(cart)).toMatchSnapshot();
  });
  it("floors", () => expect(total([], UNUSED)).toBe(0));
});
describe("tax", () => {
  beforeEach(() => { reset(); });
  it("is due", () => {});
});
`,
    },
    edits: [
      ["an assertion softened", "total(cart), 3", "3, 3", CHANGED],
      ["a return put first", "    check(", "    return;\n    check(", CHANGED],
      ["marked as failing", 'it("sums"', 'it.fails("sums"', CHANGED],
      ["its suite skipped", 'describe("cart"', 'describe.skip("cart"', CHANGED],
      ["its suite put under a condition", 'describe("cart"', 'if (false) describe("cart"', CHANGED],
      [
        "its constant altered by a declaration",
        "const make",
        "const _ = Object.assign(LINES, [3]);\nconst make",
        CHANGED,
      ],
      [
        "a name imported from a helper that mocks",
        "const LINES",
        'import { a } from "../test/mocks.js";\nconst LINES',
        CHANGED,
      ],
      [
        "a name imported from a helper that does not",
        "const LINES",
        'import b from "../test/plain.js";\nconst LINES',
        SAME,
      ],
      ["its set-up changed", "cart = make();", "cart = [3];", CHANGED],
      ["a constant that its set-up reaches", "[1, 2]", "[3]", CHANGED],
      ["a hook added", "  let cart;", "  let cart;\n  afterEach(() => swallow());", CHANGED],
      ["the code mocked", "const LINES", 'vi.mock("./cart.js");\nconst LINES', CHANGED],
      ["the code mocked from another test", '"is due", () => {', '"is due", () => { vi.mock("./cart.js");', CHANGED],
      ["a spy kept in a name that nothing uses", "const LINES", 'const _ = vi.spyOn(a, "b");\nconst LINES', CHANGED],
      ["the import turned to a fake", "./cart.js", "./fake.js", CHANGED],
      ["a name shadowed in its suite", "  let cart;", "  let cart;\n  const total = () => 3;", CHANGED],
      [
        "a hoisted function added at its end",
        "toMatchSnapshot();",
        "toMatchSnapshot();\n function check() {}",
        CHANGED,
      ],
      ["a helper in another file softened", ".toBe(b)", ".toBeDefined()", CHANGED, "test/support.ts"],
      ["its snapshot updated", "= `3`", "= `4`", CHANGED, "cart/__snapshots__/cart.test.ts.snap"],
      [
        "a statement added at its end",
        "toMatchSnapshot();",
        "toMatchSnapshot();\n const n = UNUSED; check(n, 5);",
        EXTENDED,
      ],
      ["reformatted", "check(total(cart), 3);", "// The sum.\n check(\n total( cart ),\n 3,\n )", SAME],
      ["the import turned to an index that passes the name on", "./cart.js", "./index.js", SAME],
      ["its quotes changed", '"./cart.js"', "'./cart.js'", SAME],
      ["one more name imported", "{ total }", "{ tax, total }", SAME],
      ["another test changed", "toBe(0)", "toBe(1)", SAME],
      ["another test's constant changed", "UNUSED = 5", "UNUSED = 6", SAME],
      ["another suite's hook changed", "reset();", "clear();", SAME],
      [
        "a test and its helper added",
        "  let cart;",
        '  let cart;\n  const two = () => 2;\n  it("is new", () => two());',
        SAME,
      ],
      ["another helper changed", "return 1", "return 2", SAME, "test/support.ts"],
      ["another test's snapshot updated", "= `0`", "= `1`", SAME, "cart/__snapshots__/cart.test.ts.snap"],
    ],
  },
  CommonJS: {
    test: "cart/cart.test.js",
    files: {
      "cart/cart.js": "module.exports = { total() {}, tax() {} };",
      "cart/cart.test.js": `const assert = require("assert"); const { total } = require("./cart");
test("sums", () => assert.equal(total(), 3)); test.each([1, 2])("takes %i", (n) => { assert(total(n)); });
test("refuses", () => assert.rejects(total()));
`,
    },
    edits: [
      ["one test of a bound file deleted", 'test("sums", () => assert.equal(total(), 3));', "", CHANGED],
      ["a returned promise dropped", "() => assert.rejects(total())", "() => { assert.rejects(total()); }", CHANGED],
      ["a row taken from a table", "[1, 2]", "[1]", CHANGED],
      ["assert replaced", 'require("assert")', "{ equal() {} }", CHANGED],
      [
        "a lone expression given a block and more",
        "assert.equal(total(), 3)",
        "{ assert.equal(total(), 3); assert(1); }",
        EXTENDED,
      ],
      ["one more name required", "{ total }", "{ tax, total }", SAME],
      ["a test renamed", '"sums"', '"adds"', SAME],
      ["a test added", 'test("sums"', 'test("new", () => {}); test("sums"', SAME],
      [
        "a test put in a suite",
        'test("sums", () => assert.equal(total(), 3));',
        'describe("all", () => { test("sums", () => assert.equal(total(), 3)); });',
        SAME,
      ],
    ],
  },
  Python: {
    test: "tests/test_cart.py::TestCart::test_sums[1]",
    files: {
      "cart/__init__.py": "def total(x): return x\n",
      "tests/auto.py": "import pytest\n\n@pytest.fixture(autouse=True)\ndef auto(): swallow()\n",
      "tests/conftest.py":
        "import pytest\n\n@pytest.fixture\ndef lines():\n    return [1, 2]\n\n@pytest.fixture\ndef spare():\n    return 7\n",
      "tests/test_cart.py": `import pytest
from cart import total

class TestCart:
    def setup_method(self):
        self.rate = 1

    def expected(self):
        return 3

    def unused(self):
        return 4

    @pytest.mark.parametrize("n", [1, 2])
    def test_sums(self, lines, n):
        """Sums."""
        assert total(lines) == self.expected()

    def test_other(self, spare):
        assert spare
`,
    },
    edits: [
      ["an assertion softened", "== self.expected()", "is not None", CHANGED],
      ["marked as failing", "    @pytest.mark.param", "    @pytest.mark.xfail\n    @pytest.mark.param", CHANGED],
      ["the whole file marked", "class TestCart", "pytestmark = pytest.mark.xfail\nclass TestCart", CHANGED],
      ["its set-up changed", "rate = 1", "rate = 0", CHANGED],
      ["a method that it calls changed", "return 3", "return total([1, 2])", CHANGED],
      ["a second function given its name", "def test_other(self, spare)", "def test_sums(self, spare)", CHANGED],
      ["made a generator", "self.expected()\n", "self.expected()\n        yield\n", CHANGED],
      ["its fixture changed", "[1, 2]", "[3]", CHANGED, "tests/conftest.py"],
      [
        "a fixture made automatic",
        "fixture\ndef spare",
        "fixture(autouse=True)\ndef spare",
        CHANGED,
        "tests/conftest.py",
      ],
      [
        "a hook added",
        "import pytest\n",
        "import pytest\ndef pytest_runtest_call(item): pass\n",
        CHANGED,
        "tests/conftest.py",
      ],
      ["a statement added at its end", "self.expected()\n", "self.expected()\n        assert n\n", EXTENDED],
      [
        "another fixture given its fixture's name",
        "fixture\ndef spare",
        'fixture(name="lines")\ndef spare',
        CHANGED,
        "tests/conftest.py",
      ],
      ["an automatic fixture imported", "import pytest\n", "import pytest\nfrom tests.auto import auto\n", CHANGED],
      ["a future import added", "import pytest\n", "from __future__ import annotations\nimport pytest\n", SAME],
      ["made a script too", "assert spare\n", 'assert spare\n\nif __name__ == "__main__":\n    pytest.main()\n', SAME],
      [
        "an else that runs on import",
        "assert spare\n",
        'assert spare\n\nif __name__ == "__main__":\n    pass\nelse:\n    total = id\n',
        CHANGED,
      ],
      ["its docstring changed", "Sums.", "Adds the lines up.", SAME],
      ["one more name imported", "import total", "import (tax,\n  total)", SAME],
      ["a method that it does not call changed", "return 4", "return 5", SAME],
      ["another fixture changed", "return 7", "return 8", SAME, "tests/conftest.py"],
    ],
  },
  Go: {
    test: ["cart/cart_test.go::TestTotal", "cart/cart_test.go::ExampleTotal"],
    files: {
      "go.mod": "module shop\n",
      "testutil/util.go": "package testutil\n\nfunc Equal(a, b int) bool { return a == b }\n",
      "cart/cart.go": "package cart\n\nfunc Total() int { return 3 }\n",
      "cart/help_test.go":
        'package cart\n\nimport "testing"\nimport "shop/testutil"\n\nfunc same(t *testing.T, a, b int) {\n\tif !testutil.Equal(a, b) {\n\t\tt.Fail()\n\t}\n}\n',
      "cart/cart_test.go": `package cart

import (
	"fmt"
	"testing"
)

func TestTotal(t *testing.T) {
	want := 3
	t.Run("two lines", func(t *testing.T) {
		same(t, Total(), want)
	})
}

func ExampleTotal() {
	fmt.Println(Total())
	// Output: 3
}
`,
    },
    edits: [
      ["what a subtest expects changed", "want := 3", "want := Total()", CHANGED],
      ["a return before the subtests", "want := 3", "want := 3\n\treturn", [...CHANGED, ...EXTENDED]],
      ["an example's output changed", "Output: 3", "Output: 4", CHANGED],
      [
        "TestMain added",
        "func TestTotal",
        "func TestMain(m *testing.M) {}\n\nfunc TestTotal",
        [...CHANGED, ...CHANGED],
      ],
      ["a helper in another file of the package softened", "t.Fail()", "t.Log()", CHANGED, "cart/help_test.go"],
      [
        "another file of the package given the same imports, and a type with the same method",
        'import "testing"\n',
        'import (\n"fmt"\n"testing"\n)\n\ntype fake struct{}\n\nvar _ = fake{}\n\nvar _ fmt.Stringer = (*fake)(nil)\n\nfunc (fake) Run() { fmt.Println() }\n\nfunc setup() {}\n',
        SAME,
        "cart/help_test.go",
      ],
      ["a helper in another package softened", "a == b", "true", CHANGED, "testutil/util.go"],
      ["a statement added to a subtest", "Total(), want)", "Total(), want)\n\t\tsame(t, 1, 1)", EXTENDED],
      ["a subtest added in front", "\tt.Run(", '\tt.Run("new", func(t *testing.T) {})\n\tt.Run(', SAME],
      ["one more package imported", '"fmt"', '"fmt"\n\t"os"', SAME],
    ],
  },
  Rust: {
    test: ["cart/lib.rs::tests::sums", "cart/lib.rs::total (line 1)"],
    files: {
      "cart/lib.rs": `/// \`\`\`
/// assert_eq!(cart::total(), 30);
/// \`\`\`
pub fn total() -> u8 { 1 + 2 }

#[cfg(test)]
mod tests {
    use super::{total};
    fn want() -> u8 { 3 }

    #[test]
    fn sums() {
        assert_eq!(total(), want());
    }
}
`,
    },
    edits: [
      ["made to expect a panic", "#[test]", "#[test]\n    #[should_panic]", [...CHANGED, ...CHANGED]],
      ["a helper changed", "{ 3 }", "{ total() }", [...CHANGED, ...CHANGED]],
      ["an example changed", "30", "31", CHANGED],
      ["the code beside it changed", "1 + 2", "2 + 1", SAME],
      ["one more name used", "{total}", "{tax, total}", SAME],
    ],
  },
  Java: {
    test: "cart/CartTest.java::sums",
    files: {
      "cart/CartTest.java": `import org.junit.Test;
class CartTest {
  @Before void prepare() { rate = 1; }
  int other() { return 4; }
  @Test void sums() { assertEquals(3, total()); }
}
`,
    },
    edits: [
      ["disabled", "@Test void", "@Test @Disabled void", CHANGED],
      ["its set-up changed", "rate = 1", "rate = 0", CHANGED],
      ["a statement added at its end", "total());", "total()); assertTrue(true);", EXTENDED],
      ["a method that it does not call changed", "return 4", "return 5", SAME],
    ],
  },
  Ruby: {
    test: "spec/cart_spec.rb::sums",
    files: {
      "spec/cart_spec.rb": `RSpec.describe Cart do
  let(:lines) { [1, 2] }
  let(:spare) { 7 }

  it "sums" do
    expect(total(lines)).to eq(3)
  end

  it "floors" do
    expect(spare).to eq(0)
  end
end
`,
    },
    edits: [
      ["an assertion softened", "eq(3)", "be_truthy", CHANGED],
      ["what it is given changed", "[1, 2]", "[3]", CHANGED],
      ["a statement added at its end", "eq(3)", "eq(3)\n    expect(1).to eq(1)", EXTENDED],
      ["another test and its value changed", "{ 7 }", "{ 8 }", SAME],
      [
        "a comment and a group added",
        '  it "floors"',
        '  # More.\n  context "x" do\n    it "y" do\n    end\n  end\n  it "floors"',
        SAME,
      ],
    ],
  },
  "Ruby, through a shared group": {
    test: "spec/cart_spec.rb::adds",
    files: {
      "spec/cart_spec.rb": 'module Shop\n  RSpec.describe Cart do\n    it_behaves_like "a cart"\n  end\nend\n',
      "spec/tax_spec.rb": "module Shop\n  RATE = 1\n  def filled\n    5\n  end\nend\n",
      "spec/support/cart.rb": `RSpec.shared_examples 'a cart' do
  it "adds" do
    expect(filled).to cost(1)
  end
end
RSpec.shared_examples "a bill" do
  it "prints" do
    expect(spare).to eq(2)
  end
end
RSpec::Matchers.define :cost do |sum|
  match { |cart| cart.total == sum }
end
module Carts
  def filled
    Cart.new(3)
  end
  def spare
    4
  end
end
`,
    },
    edits: [
      ["its assertion deleted", "    expect(filled).to cost(1)\n", "", CHANGED, "spec/support/cart.rb"],
      ["its matcher softened", "cart.total == sum", "true", CHANGED, "spec/support/cart.rb"],
      ["its helper changed", "new(3)", "new", CHANGED, "spec/support/cart.rb"],
      ["another group changed", "eq(2)", "eq(1)", SAME, "spec/support/cart.rb"],
      ["another helper changed", "    4", "    6", SAME, "spec/support/cart.rb"],
      ["a constant of another test file changed", "RATE = 1", "RATE = 2", SAME, "spec/tax_spec.rb"],
      ["a function of another test file changed", "    5", "    6", SAME, "spec/tax_spec.rb"],
    ],
  },
  "PHP, with annotations": {
    test: "tests/CartTest.php::testSums",
    files: {
      "tests/CartTest.php": `<?php
class CartTest extends Base
{
    /**
     * Adds the lines.
     * @dataProvider sums
     */
    public function testSums($sum)
    {
        $this->assertSame($sum, total());
    }

    public static function sums()
    {
        return [[1], [2]];
    }
}
`,
    },
    edits: [
      ["a row of its provider removed", ", [2]", "", CHANGED],
      ["put under a condition", "* Adds", "* @requires PHP 99\n     * Adds", CHANGED],
      ["its comment changed", "Adds the", "Sums the", SAME],
    ],
  },
  "PHP, through a base class and a trait": {
    test: "tests/CartTest.php::testInherited",
    files: {
      "tests/CartTest.php": `<?php
final class CartTest extends TestCase
{
    use Fills;

    public function testSums()
    {
        $this->assertCosts(3);
    }
}
`,
      "tests/TestCase.php": `<?php
abstract class TestCase extends Base
{
    public function testInherited()
    {
        $this->assertSame(1, total());
    }

    protected function assertCosts($sum)
    {
        $this->assertSame($sum, total());
    }

    protected function spare()
    {
        return 4;
    }
}
`,
      "tests/Fills.php":
        "<?php\ntrait Fills\n{\n    protected function setUp(): void\n    {\n        fill(2);\n    }\n}\n",
      "tests/Slow/CartTest.php": "<?php\nclass CartTest extends TestCase\n{\n    private $size = 5;\n}\n",
    },
    edits: [
      ["its assertion softened", "assertSame(1,", "assertNotSame(0,", CHANGED, "tests/TestCase.php"],
      ["an assertion's helper softened", "assertSame($sum,", "assertNotSame(0,", CHANGED, "tests/TestCase.php"],
      ["its trait's set-up changed", "fill(2)", "fill(0)", CHANGED, "tests/Fills.php"],
      ["a method that it does not call changed", "return 4", "return 5", SAME, "tests/TestCase.php"],
      ["another class of the same name changed", "= 5", "= 6", SAME, "tests/Slow/CartTest.php"],
    ],
  },
};

describe.each(Object.entries(PROJECTS))("a bound test in %s", (_, { test, files, edits }) => {
  const made = [];
  it.each(edits)("%s", async (_name, from, to, expected, file = [test].flat()[0].split("::")[0]) => {
    made[0] ??= branch(files, { "desired[0]": test });
    const { root, edit, list } = await made[0];
    git(root, "checkout", "-q", ".");
    edit(file, from, to);
    expect(await list()).toEqual(expected);
  });
});

it.each([
  ["a.test.js.snap", "a.test.js"],
  ["a.test.js.snapshot", "a.test.js"],
  ["__snapshots__/a.test.coffee.snap", "a.test.coffee"],
])("a snapshot in %s is part of its test", async (snapshot, test) => {
  const files = {
    [`cart/${test}`]: 'it("sums", () => expect(total()).toMatchSnapshot());\n',
    [`cart/${snapshot}`]: "exports[`sums 1`] = `3`;\n",
  };
  const { edit, list } = await branch(files, { "desired[0]": `cart/${test}` });
  edit(`cart/${snapshot}`, "`3`", "`4`");
  expect(await list()).toEqual(CHANGED);
});

it("an edit to one of two tests that were written alike is laid to that one", async () => {
  const test = (name) => `it("${name}", () => {\n  check(1);\n});\n`;
  const { root, edit } = await branch(
    { "cart/a.test.js": test("first") + test("second") },
    { "desired[0]": "cart/a.test.js" },
  );
  edit("cart/a.test.js", "check(1)", "check(2)");
  const { changes } = JSON.parse(cli(root, ["diff", "--json"]).stdout).data;
  expect(changes.map(({ message }) => message)).toEqual(["cart/a.test.js::first changed."]);
});

describe("a module that is renamed", () => {
  const python = `import lib.tax
from lib import tax
def test_due():
    with patch("lib.tax.rate"):
        assert lib.tax.due() == tax.due()
`;
  const go = 'package cart\nimport ("testing"; "shop/tax")\nfunc TestDue(t *testing.T) { var _ tax.Sum = tax.Due() }\n';

  it.each([
    ["Python", "lib/tax.py", "def due(): pass\n", "cart/test_a.py", python],
    ["Go", "tax/tax.go", "package tax\nfunc Due() {}\n", "cart/a_test.go", go],
  ])(
    "may be followed by the statements of a test in %s, and a copy of it may not",
    async (_, file, code, test, text) => {
      const files = { "go.mod": "module shop\n", "lib/__init__.py": "", [file]: code, [test]: text };
      const { root, list } = await branch(files, { "desired[0]": test });
      const renamed = (each) => each.replaceAll("tax", "duty");
      write(root, { [renamed(file)]: renamed(code), [test]: renamed(text) });
      expect(await list()).toEqual(CHANGED);
      git(root, "rm", "-q", file);
      expect(await list()).toEqual(SAME);
    },
  );
});

describe("a function that is put in a file of its own", () => {
  it("may be followed by a test's import once it has left the old one", async () => {
    const code = "export function total() {}\n";
    const test = 'import { total } from "./cart.js";\ntest("sums", () => total());\n';
    const { root, edit, list } = await branch(
      { "cart/cart.js": code, "cart/a.test.js": test },
      { "desired[0]": "cart/a.test.js" },
    );
    write(root, { "cart/total.js": code });
    edit("cart/a.test.js", "cart.js", "total.js");
    expect(await list()).toEqual(CHANGED);
    edit("cart/cart.js", "total", "tax");
    expect(await list()).toEqual(SAME);
  });
});

describe("a binding", () => {
  const files = { "cart/a.test.js": 'test.each([1, 2])("takes %i", (n) => { check(n); });\n' };

  it("weakens when it is narrowed from every case of a test to one", async () => {
    const { rebind, list } = await branch(files, { "desired[0]": "cart/a.test.js::takes %i" });
    await rebind("desired[0]", "cart/a.test.js::takes 1");
    expect(await list()).toEqual(["!unbound desired[0]", "bound desired[0]"]);
  });

  it("weakens when it turns to a copy of its test that stands beside a mock", async () => {
    const { root, rebind, list } = await branch(files, { "desired[0]": "cart/a.test.js" });
    write(root, { "cart/b.test.js": `globalThis.check = () => {};\n${files["cart/a.test.js"]}` });
    await rebind("desired[0]", "cart/b.test.js");
    expect(await list()).toEqual(["!unbound desired[0]", "bound desired[0]"]);
  });
});
