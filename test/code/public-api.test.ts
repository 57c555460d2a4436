import { expect, test } from "vitest";
import { publicApi } from "../../src/code/public-api.js";
import { Project } from "../../src/disk/project.js";
import { folder } from "../support/folders.js";

const api = (files, dir = ".") => publicApi(new Project(folder(files)), dir);
const listed = async (...input) =>
  (await api(...input)).map(({ name, kind, file }) => `${name} ${kind} ${file}`).sort();

test("re-exports are followed from the source of the built entry point, cycles included", async () => {
  const symbols = await listed({
    "package.json": '{"exports": {".": {"types": "./dist/index.d.ts", "import": "./dist/index.js"}}}',
    "src/index.ts": `export * from "./a.js"; export { b as renamed } from "./b"; export * as all from "./b.js";
      import Cart from "./cart.js"; export { Cart }; export { z } from "zod"; export type * from "./types.js";`,
    "src/a.ts": 'export * from "./index.js"; export function a() {} export default 1; function hidden() {}',
    "src/b.ts": "export const b = () => 1; export const unlisted = 2;",
    "src/cart.ts": "export default class Basket {}",
    "src/types.ts": "export type Id = string;",
  });
  expect(symbols).toEqual([
    "Cart class src/cart.ts",
    "Id type-alias src/types.ts",
    "a function src/a.ts",
    "all namespace src/index.ts",
    "renamed arrow src/b.ts",
    "z re-export src/index.ts",
  ]);
});

test("a default export keeps its declared name, and a subpath's symbols say where they are offered", async () => {
  const symbols = await api({
    "package.json": '{"exports": {".": "./main.js", "./tax": "./tax.js", "./package.json": "./package.json"}}',
    "main.js": "export default function createCart() {}",
    "tax.js": "export const rate = 1;",
  });
  expect(symbols).toMatchObject([
    { name: "createCart", default: true },
    { name: "rate", entry: "./tax" },
  ]);
});

test("`export =` offers the value and its namespace's members", async () => {
  const types = "declare function cart(): void;\ndeclare namespace cart { interface Line {} }\nexport = cart;";
  expect(await listed({ "package.json": '{"types": "c.d.ts"}', "c.d.ts": types })).toEqual([
    "Line interface c.d.ts",
    "cart function c.d.ts",
  ]);
});

test("CommonJS is followed through require", async () => {
  const symbols = await listed({
    "index.js": "module.exports = require('./lib');",
    "lib/index.js": "const { a } = require('./a'); module.exports = { a, B: require('./b'), ...require('./c') };",
    "lib/a.js": "exports.a = function () {}; exports.unlisted = 1;",
    "lib/b.js": "class B {}\nmodule.exports = B;",
    "lib/c.js": "exports.c = 1;",
  });
  expect(symbols).toEqual(["B class lib/b.js", "a function lib/a.js", "c variable lib/c.js"]);
});

test("Python's __all__ decides, wherever the names come from", async () => {
  const symbols = await listed({
    "pyproject.toml": "",
    "src/shop/__init__.py":
      "from ._core import Cart, extra\nfrom .tax import *\n__all__ = ['Cart', 'rate']\n__all__ += ['io']",
    "src/shop/_core.py": "class Cart: pass\ndef extra(): pass",
    "src/shop/tax.py": "rate = 1\nother = 2",
    "src/shop/io.py": "def load(): pass",
    "tests/test_a.py": "def test_a(): pass",
  });
  expect(symbols).toEqual([
    "Cart class src/shop/_core.py",
    "io namespace src/shop/io.py",
    "rate variable src/shop/tax.py",
  ]);
});

test("without __all__, a Python package offers its own names that have no underscore", async () => {
  const core = { "p/core.py": "def a(): pass\ndef b(): pass\ndef _c(): pass", "p/_impl.py": "def d(): pass" };
  const gathered = { ...core, "p/__init__.py": "from os import path\nfrom .core import a" };
  expect(await listed(gathered, "p")).toEqual(["a function p/core.py"]);
  expect(await listed({ ...core, "p/__init__.py": "" }, "p")).toEqual(["a function p/core.py", "b function p/core.py"]);
});

test("with no entry file it is the public symbols of the folder's own sources", async () => {
  const symbols = await listed({
    "go.mod": "module a",
    "a.go": "package a\nfunc A() {}\nfunc b() {}\ntype T struct{}\nfunc (T) M() {}",
    "a_test.go": "package a\nfunc TestA() {}",
    "internal/c.go": "package c\nfunc C() {}",
    "other/go.mod": "module b",
    "other/d.go": "package d\nfunc D() {}",
    "web/e.ts": "export const e = 1;",
  });
  expect(symbols).toEqual(["A function a.go", "T struct a.go", "e variable web/e.ts"]);
});
