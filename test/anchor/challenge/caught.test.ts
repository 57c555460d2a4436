// A test can fail with a fault in place, and not for what the fault does.
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { testWith } from "../../runners/shops.js";
import { edit, folder } from "../../support/folders.js";
import { CART, challenged, NO_FLOOR, NODE, nodeTests } from "./challenged.js";

const TEST = "cart/cart.test.js";
const said = ({ promises }) => promises.map(({ strength, strengthDetail }) => strengthDetail ?? strength);

describe("a failure", () => {
  it("shows nothing where the code does not load behind a dynamic import or in a child process", async () => {
    const { challenge } = await challenged(
      {
        ...NODE,
        "cart/cart.js": `${CART}export const LIMIT = 5;\n`,
        "cart/cli.js": 'import { total } from "./cart.js";\ntotal(1, 5);\n',
        [TEST]: `import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
test("limits", async () => assert.equal((await import("./cart.js")).LIMIT, 5));
test("loads", () => import("./cart.js"));
test("starts", () => { execFileSync(process.execPath, ["cart/cli.js"]); });
`,
      },
      [
        [`${TEST}::loads`, ["cart/cart.js", "= 5", "= five"]],
        [`${TEST}::limits`, ["cart/cart.js", "= 5", "= 6"]],
        [`${TEST}::starts`, ["cart/cart.js", "return", "const sum = 1;\n  return"]],
      ],
    );
    const unloaded = expect.stringMatching(/cart.js did not load or compile/);
    expect(said(challenge())).toEqual([unloaded, "guarded", unloaded]);
  });

  it("does not count where it is not repeated, and none comes of a folder that an earlier run made", async () => {
    const count = JSON.stringify(join(folder({}), "count"));
    const { challenge } = await challenged(
      {
        ...NODE,
        "cart/cart.js": CART,
        [TEST]: nodeTests(`import fs from "node:fs";
test("flakes", () => { total(1, 5); fs.appendFileSync(${count}, "x"); assert.notEqual(fs.statSync(${count}).size, 2); });
test("makes a folder", () => { total(1, 5); fs.mkdirSync("made"); });
`),
      },
      [
        [`${TEST}::flakes`, NO_FLOOR],
        [`${TEST}::makes a folder`, NO_FLOOR],
      ],
    );
    expect(said(challenge("--jobs", "1"))).toEqual([expect.stringMatching(/may be flaky/), "weak"]);
  });
});

describe("a run in the scratch copy", () => {
  testWith("python3 -m venv --help", "starts in a Python environment that has imported nothing yet", async () => {
    const { challenge } = await challenged(
      {
        "cart/__init__.py": "def total(amount, off):\n    return max(amount - off, 0)\n",
        "test_cart.py":
          "import unittest, cart\nclass T(unittest.TestCase):\n    def test_floors(self): self.assertEqual(cart.total(1, 5), 0)\n",
      },
      [["test_cart.py::test_floors", ["cart/__init__.py", "max(", "min("]]],
      { prepare: "python3 -m venv --without-pip .venv" },
    );
    expect(said(challenge())).toEqual(["guarded"]);
  });

  testWith("go version", "is never answered from Go's test cache", async () => {
    const { root, challenge } = await challenged(
      {
        "go.mod": "module shop\n",
        "cart/main.go": "package main\n\nfunc main() { println(0) }\n",
        "e2e/run_test.go": `package e2e
import ("os/exec"; "testing")
func TestPrints(t *testing.T) {
	if out, _ := exec.Command("go", "run", "../cart").CombinedOutput(); string(out) != "0\\n" { t.Fatal(string(out)) }
}
`,
      },
      [["e2e/run_test.go::TestPrints", ["cart/main.go", "(0)", "(1)"]]],
    );
    edit(root, ".aide/config.yaml", " -count=1", "");
    expect(said(challenge())).toEqual(["guarded"]);
  });
});
