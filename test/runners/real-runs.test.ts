import { describe, expect } from "vitest";
import { edit, read, write } from "../support/folders.js";
import { adopt, both, manifest, testWith } from "./shops.js";

const LOAD_CJS = 'const assert = require("node:assert");\nconst total = require("./total.js");';
const scriptTests = (head) => `${head}
describe("totals", () => {
  it("sums", () => assert.equal(total(), 1 + 1));
  it.skip("rounds", () => {});
});
`;

function commonJs(head = "", home = (name) => name) {
  return {
    files: both((name) => ({
      [`${home(name)}/total.js`]: "module.exports = () => 2;\n",
      [`${home(name)}/total.test.js`]: scriptTests(`${head}\n${LOAD_CJS}`),
    })),
    home,
    source: `${home("cart")}/total.js`,
    tests: (name) => [`${home(name)}/total.test.js::totals > sums`, `${home(name)}/total.test.js::rounds`],
  };
}

/** Its tests find `describe` only under the project's own settings. */
function esModules(home = (name) => name) {
  const files = both((name) => ({
    [`${home(name)}/total.js`]: "export default () => 2;\n",
    [`${home(name)}/total.test.js`]: scriptTests('import assert from "node:assert";\nimport total from "./total.js";'),
  }));
  return { ...commonJs("", home), files };
}

const NODE = 'const { describe, it } = require("node:test");';
const member = (name) => `packages/${name}`;
const script = (test, more) => manifest({ scripts: { test }, ...more });

const PYTEST = {
  files: both((name) => ({
    [`src/${name}/__init__.py`]: "def total():\n    return 2\n",
    [`tests/test_${name}.py`]: `import pytest\nfrom ${name} import total\n
def test_sums():\n    assert total() == 1 + 1\n
@pytest.mark.skip\ndef test_rounds():\n    pass\n`,
  })),
  home: (name) => `src/${name}`,
  source: "src/cart/__init__.py",
  tests: (name) => [`tests/test_${name}.py::test_sums`, `tests/test_${name}.py::test_rounds`],
};
const PYPROJECT = '[project]\nname = "shop"\nversion = "1"\nrequires-python = ">=3.8"\n';
/** These tests load only under the Python of the project's own environment. */
const inVenv = (first, more) => ({
  ...PYTEST,
  more: { "conftest.py": 'import sys\nassert sys.prefix.endswith(".venv")\n', ...more },
  prepare: ["python3 -m venv --without-pip --system-site-packages .venv", ...first].join(" && "),
});

const goFiles = (name) => ({
  [`${name}/total.go`]: `package ${name}\n\nfunc Total() int { return 2 }\n`,
  [`${name}/total_test.go`]: `package ${name}\n\nimport "testing"\n
func TestSums(t *testing.T) {\n\tif Total() != 1+1 {\n\t\tt.Fatal("wrong")\n\t}\n}\n
func TestRounds(t *testing.T) { t.Skip() }\n`,
});
const GO = {
  files: both(goFiles),
  source: "cart/total.go",
  tests: (name) => [`${name}/total_test.go::TestSums`, `${name}/total_test.go::TestRounds`],
};

const RUST = "pub fn total() -> u8 { 2 }\n";
const rustTests = (path) =>
  `#[test]\nfn sums() { assert_eq!(${path}::total(), 1 + 1); }\n#[test]\n#[ignore]\nfn rounds() {}\n`;
const crate = (name) => `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2021"\n`;

const SHOPS = [
  ["Vitest", "vitest", { ...esModules(), more: script("vitest --globals", { type: "module" }) }],
  ["Jest", "jest", { ...commonJs(), more: script("jest") }],
  ["Mocha", "mocha", { ...commonJs(), more: script("mocha '{cart,mail}/*.test.js'") }],
  ["node --test", "node --version", { ...commonJs(NODE), more: script("node --test") }],
  [
    "a pnpm workspace",
    "pnpm",
    {
      ...esModules(member),
      more: {
        ...script("pnpm -r test"),
        "pnpm-workspace.yaml": "packages:\n  - packages/*\n",
        ...both((name) => ({
          ...manifest({ name, type: "module", scripts: { test: "vitest run" } }, member(name)),
          [`${member(name)}/vitest.config.js`]: "export default { test: { globals: true } };",
        })),
      },
    },
  ],
  [
    "an npm workspace with two runners",
    "mocha",
    {
      ...commonJs(`if (!globalThis.it) Object.assign(globalThis, require("node:test"));`, member),
      more: {
        ...script("node -e 0 && npm test --workspaces", { workspaces: ["packages/*"] }),
        ...manifest({ name: "cart", scripts: { test: "mocha total.test.js" } }, member("cart")),
        ...manifest({ name: "mail", scripts: { test: "node --test" } }, member("mail")),
      },
    },
  ],
  ["pytest", "python3 -m pytest --version", PYTEST],
  ["pytest in a venv", "python3 -m pytest --version", inVenv([])],
  [
    "pytest under uv",
    "uv --version && python3 -m pytest --version",
    inVenv(["uv lock"], { "pyproject.toml": PYPROJECT }),
  ],
  [
    "pytest under Poetry",
    "poetry --version && python3 -m pytest --version",
    inVenv(["poetry lock"], {
      "pyproject.toml": '[tool.poetry]\nname = "shop"\nversion = "1"\ndescription = ""\nauthors = []\n',
    }),
  ],
  [
    "unittest",
    "python3 --version",
    {
      ...PYTEST,
      more: both((name) => ({
        [`tests/test_${name}.py`]: `import unittest\nfrom ${name} import total\n\nclass Totals(unittest.TestCase):
    def test_sums(self):\n        """Its title."""\n        self.assertEqual(total(), 1 + 1)\n
    @unittest.skip("later")\n    def test_rounds(self):\n        pass\n`,
      })),
    },
  ],
  ["go test", "go version", { ...GO, more: { "go.mod": "module shop.test\n\ngo 1.19\n" } }],
  [
    "a Go workspace",
    "go version",
    {
      ...GO,
      more: {
        "go.work": "go 1.19\n\nuse ./cart\n",
        ...both((name) => ({ [`${name}/go.mod`]: `module shop.test/${name}\n\ngo 1.19\n` })),
      },
    },
  ],
  [
    "cargo test",
    "cargo --version",
    {
      files: {
        "Cargo.toml": crate("shop"),
        "src/lib.rs": "pub mod cart;\npub mod mail;\n",
        ...both((name) => ({ [`src/${name}/mod.rs`]: `${RUST}#[cfg(test)]\nmod tests {\n${rustTests("super")}}\n` })),
      },
      home: (name) => `src/${name}`,
      source: "src/cart/mod.rs",
      tests: (name) => [`src/${name}/mod.rs::sums`, `src/${name}/mod.rs::tests::rounds`],
    },
  ],
  [
    "a Cargo workspace",
    "cargo --version",
    {
      files: {
        "Cargo.toml": '[workspace]\nmembers = ["cart", "mail"]\nresolver = "2"\n',
        ...both((name) => ({
          [`${name}/Cargo.toml`]: crate(name),
          [`${name}/src/lib.rs`]: RUST,
          [`${name}/tests/total.rs`]: rustTests(name),
        })),
      },
      source: "cart/src/lib.rs",
      tests: (name) => [`${name}/tests/total.rs::sums`, `${name}/tests/total.rs::rounds`],
      // Cargo picks a target by its name, in every member.
      narrowed: 4,
    },
  ],
  [
    "RSpec",
    "rspec --version",
    {
      files: both((name) => ({
        [`lib/${name}/total.rb`]: `def ${name}_total\n  2\nend\n`,
        [`spec/${name}_spec.rb`]: `require "${name}/total"\n\nRSpec.describe "totals" do
  it "sums" do\n    expect(${name}_total).to eq(1 + 1)\n  end\n\n  it "rounds"\nend\n`,
      })),
      home: (name) => `lib/${name}`,
      source: "lib/cart/total.rb",
      tests: (name) => [`spec/${name}_spec.rb::totals > sums`, `spec/${name}_spec.rb::rounds`],
    },
  ],
  [
    "PHPUnit",
    "phpunit --version",
    {
      files: {
        "phpunit.xml": '<phpunit><testsuite name="all"><directory>tests</directory></testsuite></phpunit>',
        ...both((name) => ({
          [`${name}/total.php`]: `<?php\nfunction ${name}_total() { return 2; }\n`,
          [`tests/${name}Test.php`]: `<?php\nclass ${name}Test extends PHPUnit\\Framework\\TestCase {
  protected function setUp(): void { require_once __DIR__ . "/../${name}/total.php"; }
  public function testSums() { $this->assertSame(1 + 1, ${name}_total()); }
  public function testRounds() { $this->markTestIncomplete(); }\n}\n`,
        })),
      },
      source: "cart/total.php",
      tests: (name) => [`tests/${name}Test.php::testSums`, `tests/${name}Test.php::testRounds`],
    },
  ],
];

describe("what init proposes proves a promise, and fails it once the code is wrong or does not load", () => {
  for (const [runner, need, { files, more, prepare, home = (name) => name, source, tests, narrowed = 2 }] of SHOPS) {
    testWith(need, runner, async () => {
      const shop = adopt({ ...files, ...more }, { prepare });
      const [cart, mail] = [home("cart"), home("mail")];
      await shop.bind(cart, tests("cart"));
      await shop.bind(mail, tests("mail").slice(0, 1));

      const first = shop.verify();
      expect(first, first.output).toMatchObject({ ok: true, tests: 4, recorded: 4, passed: 2, skipped: 2 });
      expect([await shop.proofs(cart), await shop.proofs(mail)]).toEqual([["proven", "unrun"], ["proven"]]);

      edit(shop.root, source, "2", "3");
      expect((await shop.proofs(cart))[0]).toBe("stale");
      const second = shop.verify(cart);
      expect(second, second.output).toMatchObject({ ok: false, tests: narrowed, failed: 1 });
      expect((await shop.proofs(cart))[0]).toBe("failing");
      expect(await shop.proofs(mail)).not.toEqual(["failing"]);

      write(shop.root, { [source]: `${read(shop.root, source).replace("3", "2")}\n= = =\n` });
      const third = shop.verify(cart);
      expect((await shop.proofs(cart))[0], third.output).toBe("failing");
    });
  }
});
