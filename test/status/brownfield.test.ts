import { describe, expect, it } from "vitest";
import { Project } from "../../src/disk/project.js";
import { moduleBriefing, modulesNeedingSpec } from "../../src/status/brownfield.js";
import { commit, folder, repository, spec, write } from "../support/folders.js";

const shop = {
  "src/money/index.ts": 'export { add } from "./add.js";\n',
  "src/money/add.ts": "export function add(a: number, b: number): number { return a + b; }\nexport const hidden = 1;\n",
  "src/money/add.test.ts": 'import { add } from "./add.js";\nit("adds", () => {});\n',
  "src/cart/cart.ts":
    'import { add } from "../money/index.js";\nimport "../money/add.js";\nexport const total = add(1, 2);\n',
  "src/pay/pay.ts": 'import "../money/index.js";\nimport "../cart/cart.js";\n',
  "src/mail/mail.ts": 'import "../money/index.js";\n',
  "src/mail/.aide": spec({ scope: "src/mail" }),
  "test/sums.test.ts": `import "../src/money/index.js";
describe("euros", () => { it("rounds", () => {}); it("carries", () => {}); });
describe("yen", () => { it("rounds", () => {}); });\n`,
  "test/pay.test.ts": 'import "../src/pay/pay.js";\nit("pays", () => {});\n',
  "vendor/lib/x.js": "export const x = 1;\n",
  "vitest.config.ts": "export default {};\n",
  "notes/readme.md": "# Notes\n",
};

describe("modules that need a spec", () => {
  it("are ranked by their importers with no git, leaving out tests, settings and modules with a spec", async () => {
    expect(await modulesNeedingSpec(new Project(folder(shop)), 10)).toEqual([
      { path: "src/money", reason: "2 source files, imported by 3 others" },
      { path: "src/cart", reason: "1 source file, imported by 1 other" },
      { path: "src/pay", reason: "1 source file" },
    ]);
  });

  it("rise with churn", async () => {
    const root = repository(shop);
    for (const round of [1, 2]) {
      write(root, { "src/cart/cart.ts": `${shop["src/cart/cart.ts"]}// ${round}\n` });
      commit(root);
    }
    expect(await modulesNeedingSpec(new Project(root), 1)).toEqual([
      { path: "src/cart", reason: "1 source file, imported by 1 other, 2 changes in recent commits" },
    ]);
  });

  it("are none in a project with no code", async () => {
    expect(await modulesNeedingSpec(new Project(folder({ "README.md": "# Shop\n" })), 5)).toEqual([]);
  });
});

describe("a module's briefing", () => {
  it("has its public API, and the tests in it or importing it, each under a name of its own", async () => {
    expect(await moduleBriefing(new Project(folder(shop)), "src/money")).toEqual({
      publicApi: [
        {
          name: "add",
          kind: "function",
          signature: expect.stringContaining("add(a: number"),
          file: "src/money/add.ts",
        },
      ],
      tests: [
        "src/money/add.test.ts::adds",
        "test/sums.test.ts::euros > rounds",
        "test/sums.test.ts::carries",
        "test/sums.test.ts::yen > rounds",
      ],
    });
  });

  it("finds Python's tests by import, and Rust's inside the source", async () => {
    const project = new Project(
      folder({
        "shop/__init__.py": "",
        "shop/tax.py": "def vat(net):\n    return net\n",
        "tests/test_tax.py": "from shop.tax import vat\n\ndef test_vat():\n    assert vat(1)\n",
        "core/src/lib.rs": "pub fn one() -> u8 { 1 }\n#[cfg(test)]\nmod tests {\n  #[test]\n  fn is_one() {}\n}\n",
      }),
    );
    expect((await moduleBriefing(project, "shop")).tests).toEqual(["tests/test_tax.py::test_vat"]);
    expect((await moduleBriefing(project, "core")).tests).toEqual(["core/src/lib.rs::is_one"]);
  });
});
