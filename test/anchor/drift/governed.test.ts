import { describe, expect, it } from "vitest";
import { edit, folder, spec, write } from "../../support/folders.js";
import { APART, APART_TEXT, specAt } from "../seal-fixture.js";

const paths = (list) => list.trim().split(/\s+/).sort();
const empty = (list) => Object.fromEntries(list.map((path) => [path, ""]));

async function apart(files, ...tests) {
  const cart = specAt(folder({ [APART]: APART_TEXT, ...files }), APART);
  await cart.bind(...tests);
  return cart;
}

describe("a spec beside its code", () => {
  it("governs source and data of any name, and no manifest, lock file, prose or tool setting", async () => {
    const code = paths(`eslintRunner.js src/notice.ts src/LICENSE.ts src/file-lock.ts src/db.config.ts src/changelog.py
      src/words.txt rates.json Dockerfile docs/build.js src/logo.png src/prettier-plugin.js`);
    const rest =
      paths(`package.json tool-1.0.0.tgz package-lock.json pnpm-lock.yaml Cargo.lock go.sum setup.py requirements-dev.txt
      README.md LICENSE NOTICE.txt src/guide.rst docs/flow.png tsconfig.base.json biome.json tsup.config.ts
      src/eslint.config.js .eslintrc.cjs .nvmrc .github/workflows/ci.yml debug.log src/a.test.js test/data.json`);
    const root = folder({ ".aide/intent.aide": spec(), ...empty([...code, ...rest]) });
    expect((await specAt(root, ".aide/intent.aide").governed()).sort()).toEqual(code);
  });

  it("may stand in a hidden folder", async () => {
    const root = folder({ ".github/bot/.aide": spec(), ...empty([".github/bot/run.js", ".github/bot/.npmrc"]) });
    expect(await specAt(root, ".github/bot/.aide").governed()).toEqual([".github/bot/run.js"]);
  });

  it("governs prose through a glob that matches nothing else, and never a manifest", async () => {
    const root = folder({ "m/.aide": spec(), ...empty(paths("prompts/a.md src/a.js src/README.md package.json")) });
    const module = specAt(root, "m/.aide");
    await module.seal(["prompts/**", "src/**", "package.json"]);
    expect(await module.governed()).toEqual(["prompts/a.md", "src/a.js"]);
  });
});

describe("a spec apart from its code governs", () => {
  const SCRIPTS = {
    "package.json": '{"version":"1.0.0"}',
    "src/index.js":
      'export * from "./shop.js"; export { send as mail } from "./mail.js"; export * as tax from "./tax.js";',
    "src/shop.js": 'import { total } from "./cart.js"; export { total }; export { default as Card } from "./Card.vue";',
    "src/cart.js": 'import { round } from "./money.js";\nexport function total(a) { return round(a); }',
    "src/money.js": "export const round = (a) => a;",
    "src/mail.js": "export function send() {}",
    "src/tax.js": "export const RATE = 1;",
    "src/Card.vue": "<template />",
    "src/old.cjs": 'module.exports = { ...require("./sum.cjs"), pay: require("./pay.cjs") };',
    "src/sum.cjs": "exports.sum = () => 1;",
    "src/pay.cjs": "module.exports = function () {};",
    "test/helpers/make.js": 'import { total } from "../../src/cart.js"; export const make = () => total(1);',
  };

  it.each([
    ["a direct import, not what that imports", 'import { total } from "../src/cart.js"', "total()", "src/cart.js"],
    ["no manifest", 'import p from "../package.json"; import "../src/tax.js"', "p.version", "src/tax.js"],
    ["what a helper imports", 'import { make } from "./helpers/make.js"', "make()", "src/cart.js"],
    ["the file behind re-exports", 'import { total as t } from "../src/index.js"', "t(); x.mail", "src/cart.js"],
    ["a renamed export", 'import { mail } from "../src/index.js"', "mail()", "src/mail.js"],
    ["a module passed on whole", 'import { tax } from "../src/index.js"', "tax.RATE", "src/tax.js"],
    ["a component", 'import { Card } from "../src/index.js"', "mount(Card)", "src/Card.vue"],
    ["the used members of a namespace", 'import * as all from "../src/index.js"', "all.mail()", "src/mail.js"],
    ["an import at run time", "", 'const { total } = await import("../src/index.js"); total()', "src/cart.js"],
    ["names from CommonJS", 'const { pay } = require("../src/old.cjs")', "pay()", "src/pay.cjs"],
    ["the used members of CommonJS", 'const old = require("../src/old.cjs")', "old.sum()", "src/sum.cjs"],
    ["nothing that is only mocked", 'import "../src/tax.js"; vi.mock("../src/mail.js")', "", "src/tax.js"],
  ])("%s", async (_name, head, body, expected) => {
    const test = `${head};\nit("works", async () => { ${body} });\n`;
    const cart = await apart({ ...SCRIPTS, "test/a.test.js": test }, "test/a.test.js::works");
    expect(await cart.governed()).toEqual([expected]);
  });

  const SUITES = `import { total, mail, tax } from "../src/index.js";
import { round } from "../src/money.js";
function sum() { return total(); }
describe("cart", () => {
  beforeEach(() => round());
  it("sums", () => sum());
  describe("taxes", () => {
    it("adds", () => tax.RATE);
    it.each([1])("adds %i", () => tax.RATE);
  });
});
it("mails", () => mail());
`;
  it.each([
    ["::sums", "src/cart.js src/money.js"],
    ["::mails", "src/mail.js"],
    ["::cart > taxes", "src/money.js src/tax.js"],
    ["::taxes", "src/money.js src/tax.js"],
    ["::adds %i", "src/money.js src/tax.js"],
    ["::cart", "src/cart.js src/money.js src/tax.js"],
    ["", "src/cart.js src/mail.js src/money.js src/tax.js"],
  ])("what the binding a.test.js%s uses, and bind takes that name without a warning", async (name, expected) => {
    const cart = specAt(folder({ [APART]: APART_TEXT, ...SCRIPTS, "test/a.test.js": SUITES }), APART);
    expect(await cart.bind(`test/a.test.js${name}`)).toEqual([]);
    expect(await cart.governed()).toEqual(paths(expected));
  });

  it("all that the file imports, where the source does not show the bound name", async () => {
    const cart = specAt(folder({ [APART]: APART_TEXT, ...SCRIPTS, "test/a.test.js": SUITES }), APART);
    expect(await cart.bind("test/a.test.js::carts")).toEqual([expect.stringContaining("no such suite")]);
    expect(await cart.governed()).toHaveLength(4);
  });

  const PYTHON = {
    "shop/__init__.py": 'from .cart import total\nfrom .mail import send\n__version__ = "1"\n',
    "shop/cart.py": "from .money import cents\ndef total(): return cents()\n",
    "shop/money.py": "def cents(): return 1\n",
    "shop/mail.py": "def send(): pass\n",
    "tests/conftest.py": "import pytest\nfrom shop.money import cents\n@pytest.fixture\ndef price(): return cents()\n",
  };
  it.each([
    ["from shop import total, send", "(): total()", "shop/cart.py"],
    ["from shop import total as t, send", "(): t()", "shop/cart.py"],
    ["from shop.cart import total", "(): total()", "shop/cart.py"],
    ["from shop import cart, mail", "(): cart.total()", "shop/cart.py"],
    ["from shop import *", "(): total()", "shop/cart.py"],
    ["import shop", "(): shop.total()", "shop/cart.py"],
    ["import shop.cart as c", "(price): c.total()", "shop/cart.py shop/money.py"],
  ])("in Python, after %s", async (head, test, expected) => {
    const text = `${head}\ndef test_it${test}\ndef test_other(): send(); mail.send()\n`;
    const cart = await apart({ ...PYTHON, "tests/test_a.py": text }, "tests/test_a.py::test_it");
    expect(await cart.governed()).toEqual(paths(expected));
  });

  it("in Go, the files of a package that declare what the test uses", async () => {
    const files = {
      "go.mod": "module ex.com/p\n",
      "cart/cart.go": "package cart\ntype Cart struct{}\nfunc New() Cart { return Cart{} }\n",
      "cart/total.go": "package cart\nfunc (c Cart) Total() int { return 1 }\n",
      "cart/mail.go": "package cart\nfunc Mail() {}\n",
      "tax/tax.go": "package tax\nconst Rate = 1\n",
      "cart/cart_test.go": `package cart\nimport ("testing"; "ex.com/p/tax")
func TestTotal(t *testing.T) { _ = New().Total() + tax.Rate }\nfunc TestMail(t *testing.T) { Mail() }\n`,
    };
    const cart = await apart(files, "cart/cart_test.go::TestTotal");
    expect(await cart.governed()).toEqual(["cart/cart.go", "cart/total.go", "tax/tax.go"]);
  });

  it.each([
    ["tests/it.rs::sums", "src/cart.rs"],
    ["src/cart.rs::adds", "src/cart.rs"],
  ])("in Rust, what %s uses", async (test, expected) => {
    const unit = (name) => `#[cfg(test)]\nmod tests {\n use super::*;\n #[test]\n fn ${name}() { total(); }\n}\n`;
    const files = {
      "Cargo.toml": '[package]\nname = "shop"\n',
      "src/lib.rs": "mod cart;\nmod money;\npub use cart::total;\n",
      "src/cart.rs": `use crate::money::cents;\npub fn total() -> u8 { cents() }\n${unit("adds")}`,
      "src/money.rs": `pub fn cents() -> u8 { 1 }\n${unit("rounds")}`,
      "tests/it.rs": "use shop::total;\n#[test]\nfn sums() { total(); }\n",
    };
    expect(await (await apart(files, test)).governed()).toEqual([expected]);
  });

  it("other code once a re-export is pointed elsewhere, which is drift, as binding another test is not", async () => {
    const cart = await apart({ ...SCRIPTS, "test/a.test.js": SUITES }, "test/a.test.js::mails");
    await cart.seal();
    write(cart.root, { "src/post.js": "export function send() {}" });
    edit(cart.root, "src/index.js", "./mail.js", "./post.js");
    expect(await cart.changes(true)).toEqual(["src/post.js added", "send added"]);
    await cart.seal();
    await cart.bind("test/a.test.js::sums");
    expect(await cart.changes()).toEqual([]);
  });
});

describe("while every promise of a spec apart from its code is proven", () => {
  const CLI = `import { a } from "./a.js";
const LIMIT = 5;
interface Given { name: string }
function helper(x) { return x; }
export function register(program, given: Given) {
  program.command("list").option("-a, --all", "Show all");
  return helper(LIMIT);
}
`;
  it.each([
    ["a function's body", "helper(LIMIT)", "helper(LIMIT + 1)", false],
    ["a private function", "function helper(x)", "function other() {}\nfunction helper(x, y)", false],
    ["an import", "{ a }", "{ a, b }", false],
    ["an option's help", "Show all", "Show everything", false],
    ["a new option", '"Show all")', '"Show all").option("--json")', true],
    ["a new export", "function helper", "export function helper", true],
    ["a signature", "given: Given", "given: Given, more", true],
    ["a private type in a signature", "name: string", "name: string; age: number", true],
    ["a constant", "LIMIT = 5", "LIMIT = 6", true],
  ])("a change to %s", async (_name, from, to, isDrift) => {
    const test = 'import { register } from "../src/cli.js";\nit("works", () => register());';
    const cart = await apart({ "src/cli.ts": CLI, "test/a.test.ts": test }, "test/a.test.ts");
    await cart.seal();
    edit(cart.root, "src/cli.ts", from, to);
    expect(await cart.changes(false)).not.toEqual([]);
    expect((await cart.changes(true)).length > 0).toBe(isDrift);
  });
});
