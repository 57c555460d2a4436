import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Project } from "../../src/disk/project.js";
import { scanMarkdown } from "../../src/text/markdown.js";
import { staleSymbols } from "../../src/use/symbols/stale.js";
import { runTool } from "../../tools/run.js";
import { folder } from "../support/folders.js";
import { fence, guides } from "./guides.js";

async function stale(root, id, text) {
  const found = await staleSymbols(new Project(root), { id, source: "hub", path: "." }, scanMarkdown(text));
  return found?.map(({ name, line }) => `${name}:${line}`);
}

const root = folder({
  "py/pyproject.toml": '[project]\nname = "cart"\n',
  "py/src/cart/__init__.py":
    'import os.path\nfrom . import tax\nfrom .core import Cart, total\nfrom .more import *\nfrom .fee import fee\n__all__ = ["Cart", "listed"]\n',
  "py/src/cart/more.py": "try:\n    starred = 1\nexcept Exception:\n    pass\n",
  "py/src/cart/tax.py": "def rate():\n    inner = 1\n",
  "py/src/cart/fee.py": "def fee(): ...\n",
  "py/src/cart/lazy.py": "def __getattr__(name): ...\n",
  "py/src/cart/fast.cpython-312.so": "",
  "package.json": '{"name":"shop"}',
  "node_modules/cart/package.json": JSON.stringify({
    exports: { ".": { types: "./a.d.ts", default: "./a.js" }, "./tax": "./tax.cjs", "./style.css": "./s.css" },
  }),
  "node_modules/cart/a.d.ts": 'export * from "./b.js";\nexport interface Line {}\n',
  "node_modules/cart/b.d.ts": "export declare function total(): number;\nexport declare class Cart {}\n",
  "node_modules/cart/a.js": "Object.assign(exports, make());\n",
  "node_modules/cart/tax.cjs": "module.exports = { rate, zero: 0 };\nfunction rate() {}\n",
  "go/go.mod": "module example.invalid/cart\n",
  "go/cart.go": "package cart\n\nfunc Total() {}\n\nconst (\n\tA = iota\n\tB\n)\n",
  "rs/Cargo.toml": '[package]\nname = "my-cart"\n',
  "rs/src/lib.rs": "mod core;\npub mod tax;\npub use core::{Cart, sum as total};\nfn hidden() {}\n",
  "dart/pubspec.yaml": "name: cart\n",
  "dart/lib/cart.dart": "export 'src/core.dart';\n",
  "dart/lib/src/core.dart": "class Cart {}\n",
});

describe.each([
  [
    "python_cart",
    "python",
    [
      ["from cart import (\n  Cart,\n  gone as g,\n)", ["cart.gone:4"]],
      ["import cart as c\nc.total(); c.old(); c.old()", ["cart.old:3"]],
      ["cart.listed, cart.tax.rate(), cart.tax.inner", ["cart.listed:2", "cart.tax.inner:2"]],
      [">>> from cart.gone import a, b", ["cart.gone:2"]],
      ["cart.starred, cart.os.sep, cart.fee.cache, cart.Cart.new(), cart.__file__", []],
      ["from cart.lazy import any\nfrom cart.fast import any\nfrom cart import *", []],
      ["print('cart.gone')  # cart.gone\nself.cart.gone()", []],
      ["cart = Cart()\ncart.add()", []],
      ["def pay(user, cart):\n    cart.add()", []],
      ["from shop import cart\ncart.add()", []],
    ],
  ],
  [
    "javascript_cart",
    "ts",
    [
      ['import {\n  total,\n  type Line,\n  sum as s,\n} from "cart";', ["cart.sum:5"]],
      ['import * as c from "cart";\nc.total(); c.old();', ["cart.old:3"]],
      ['const { rate, zero, old: o } = require("cart/tax");', ["cart/tax.old:2"]],
      ['import "cart/style.css";\nimport a from "cart/gone";', ["cart/gone:3"]],
      ["cart.total(); cart.old();", ["cart.old:2"]],
      ['// import { a } from "cart"\nlog(`import { b } from "cart"`, "cart.c");', []],
      ['import { Cart } from "cart";\nconst cart = new Cart();\ncart.add();', []],
      ['import { other } from "cart-two";\nall.map((cart) => cart.lines);', []],
    ],
  ],
  [
    "go_cart",
    "go",
    [
      [
        'import (\n\t"example.invalid/cart"\n\t"example.invalid/cart/gone"\n)\ncart.Total(cart.B, cart.Old)',
        ["example.invalid/cart/gone:4", "cart.Old:6"],
      ],
      ["cart := New()\ncart.Add()", []],
    ],
  ],
  [
    "rust_my_cart",
    "rust",
    [["use my_cart::{self, total, tax::{Rate}, hidden};\nmy_cart::Cart::new();", ["my_cart::hidden:2"]]],
  ],
  [
    "dart_cart",
    "dart",
    [
      [
        "import 'package:cart/cart.dart' show Cart, Old;\nimport 'package:cart/gone.dart';",
        ["Old:2", "package:cart/gone.dart:3"],
      ],
    ],
  ],
])("%s", (id, language, cases) => {
  test.each(cases)("%j", async (code, names) => expect(await stale(root, id, fence(language, code))).toEqual(names));

  test("any text gives only lines that exist", async () => {
    const pieces = cases.flatMap(([code]) => code.split(/\b/)).concat("\n", "`", "\n```\n", "$", "__proto__");
    const texts = fc
      .array(fc.constantFrom(...pieces), { maxLength: 60, size: "max" })
      .map((parts) => fence("", parts.join("")));
    const isSound = async (text) =>
      (await stale(root, id, text)).every((each) => Number(each.split(":").at(-1)) <= text.split("\n").length);
    await fc.assert(fc.asyncProperty(texts, isSound), { numRuns: 25 });
  });
});

test("a code span counts, and a file name, a URL, prose or another language's fence does not", async () => {
  const text = `See cart.prose, \`cart.txt\`, \`https://cart.example/a\`, \`src/cart.old\`, \`cart = "^1"\`\nand \`cart.old()\`.\n\n${fence("sh", "cart.shell")}`;
  expect(await stale(root, "python_cart", text)).toEqual(["cart.old:2"]);
});

test("the check of a guide fails on a name that is gone", async () => {
  const root = folder({
    "package.json": '{"name":"a","main":"index.js"}',
    "index.js": "export const kept = 1;\n",
    ...guides("ae_use", { use: fence("js", 'import { gone, kept } from "a";') }),
  });
  const { data } = await runTool("aide_use", { operation: "check" }, { roots: { given: root } });
  expect(data).toMatchObject({ ok: false, findings: [{ rule: "use-stale-symbol", severity: "error" }] });
});

test("members of a default export are not taken for the module's", async () => {
  const files = { "node_modules/a/index.js": "export default class A { static make() {} }\n" };
  expect(
    await stale(folder(files), "javascript_a", fence("js", 'const A = require("a");\nA.make(); a.make();')),
  ).toEqual([]);
});

test.each([
  ["python_absent", {}],
  ["python_a", { "setup.py": "", ".venv/Lib/site-packages/a/__init__.py": "globals().update(load())\n" }],
  ["python_a", { ".venv/Lib/site-packages/a.py": "from other import *\n" }],
  ["javascript_a", { "node_modules/a/index.js": "module.exports = make();\n" }],
  ["javascript_a", { "node_modules/a/index.js": "exports.b = 1;\nfor (const k of all) exports[k] = k;\n" }],
  ["javascript_a", { "node_modules/a/index.js": 'export const b = 1;\nexport * from "other";\n' }],
  ["javascript_a", { "package.json": '{"name":"a","main":"dist/index.js"}' }],
  ["rust_a", { "Cargo.toml": '[package]\nname = "a"\n', "src/lib.rs": "pub use b::*;\n" }],
])("%s is unchecked where its source is %j", async (id, files) => {
  expect(await stale(folder(files), id, "`a.gone()`")).toBeUndefined();
});
