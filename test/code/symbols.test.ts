import { expect, test } from "vitest";
import { outlineOf } from "../../src/code/outline.js";
import { findSymbols } from "../../src/code/symbols.js";
import { Project } from "../../src/disk/project.js";
import { folder } from "../support/folders.js";

const read = async (path, text) => (await outlineOf(new Project(folder({ [path]: text })), path)).symbols;
const brief = ({ name, kind, parent, exported }) =>
  `${exported ? "+" : "-"}${kind} ${parent ? `${parent}.` : ""}${name}`;

test.each([
  [
    "a.ts",
    `/**
      * Sums.
      * @param a the first
      */
     export async function sum(
       a: number, // why
     ): Promise<number> { return a; }
     const half = (a) => a / 2, { x, y: [z] } = o;
     class Cart { total() {} private cut() {} add = () => {}; count = 0 }
     interface Line { price(): number }
     export type Id = string;
     export enum Size { S }
     namespace Tax { export const rate = 1 }
     export default class {}
     export { Cart, half as halve };`,
    "+function sum,+arrow half,-variable x,-variable z,+class Cart,+method Cart.total,-method Cart.cut,+method Cart.add,-interface Line,-method Line.price,+type-alias Id,+enum Size,-namespace Tax,-variable Tax.rate,+class default",
    { line: 5, signature: "export async function sum(a: number): Promise<number>", doc: "Sums.\n@param a the first" },
  ],
  [
    "a.cjs",
    "const fs = require('fs');\n// Sums.\nfunction sum(a) {}\nexports.half = (a) => a;\nmodule.exports = { sum, add() {} };",
    "+function sum,+arrow half,+function add",
    { line: 3, signature: "function sum(a)", doc: "Sums." },
  ],
  [
    "a.jsx",
    "/** Sums. */\nexport const Sum = ({ a }) => <b>{a}</b>;",
    "+arrow Sum",
    { signature: "export const Sum = ({ a })", doc: "Sums." },
  ],
  [
    "a.py",
    '@cache\ndef sum(a: int) -> int:\n    """Sums.\n\n    All of it.\n    """\nRATE = 1\nclass Cart:\n    def __init__(self): pass\n    def _cut(self): pass\ntry:\n    def _fast(): pass\nexcept E: pass\n',
    "+function sum,+variable RATE,+class Cart,+method Cart.__init__,-method Cart._cut,-function _fast",
    { line: 2, signature: "def sum(a: int) -> int", doc: "Sums.\n\nAll of it." },
  ],
  [
    "a.go",
    "package a\n// Sum sums.\nfunc Sum(a int) int { return a }\ntype (\n Cart[T any] struct{}\n line interface{ Price() int }\n)\nfunc (c *Cart[T]) Total() {}\nconst A, b = 1, 2\n",
    "+function Sum,+struct Cart,-interface line,-method line.Price,+method Cart.Total,+variable A,-variable b",
    { line: 3, signature: "func Sum(a int) int", doc: "Sum sums." },
  ],
  [
    "a.rs",
    "/// Sums.\n#[inline]\npub fn sum(a: u8) -> u8 { a }\npub struct Cart<T>(T);\nimpl<T> Cart<T> { pub fn total(&self) {} fn cut() {} }\npub(crate) enum Size { S }\npub trait Line { fn price(&self); }\n#[macro_export]\nmacro_rules! cart { () => {} }\nmod tests { pub fn a() {} }",
    "+function sum,+struct Cart,+method Cart.total,-method Cart.cut,-enum Size,+trait Line,+method Line.price,+macro cart,-namespace tests,-function tests.a",
    { line: 3, signature: "pub fn sum(a: u8) -> u8", doc: "Sums." },
  ],
  [
    "A.java",
    "/** Sums. */\npublic class Cart { public int total() { return 1; } void cut() {} public interface Line { int price(); } }\nrecord Id(int a) {}",
    "+class Cart,+method Cart.total,-method Cart.cut,+interface Cart.Line,+method Cart.Line.price,-class Id",
    { line: 2, signature: "public class Cart", doc: "Sums." },
  ],
  [
    "a.kt",
    "import a.B\n/** Sums. */\nfun List<Int>.sum(a: Int): Int = a\nclass Cart {\n  private fun cut() {}\n  companion object {\n    fun of() {}\n  }\n}\ninternal val rate = 1\nfun interface Line {\n  fun price()\n}\ntypealias Id = Int\n",
    "+function sum,+class Cart,-method Cart.cut,+method Cart.of,-variable rate,+interface Line,+method Line.price,+type-alias Id",
    { line: 3, signature: "fun List<Int>.sum(a: Int): Int", doc: "Sums." },
  ],
  [
    "a.swift",
    "/// Sums.\npublic func sum(a: Int) -> Int { a }\npublic struct Cart {\n  public init() {}\n  func cut() {}\n}\npublic extension Cart {\n  func total() {}\n}\nprotocol Line {}\npublic let rate = 1\n",
    "+function sum,+struct Cart,+method Cart.init,-method Cart.cut,-extension Cart,+method Cart.total,-interface Line,+variable rate",
    { line: 2, signature: "public func sum(a: Int) -> Int", doc: "Sums." },
  ],
  [
    "a.dart",
    "import 'b.dart';\n/// Sums.\n@pragma('a')\nint sum(int a) => a;\nclass Cart { Cart.empty(); int get total => 1; void _cut() {} }\nconst rate = 1, _tax = 2;\ntypedef Id = int;\nmixin Line {}\n",
    "+function sum,+class Cart,+method Cart.empty,+method Cart.total,-method Cart._cut,+variable rate,-variable _tax,+type-alias Id,+trait Line",
    { line: 4, signature: "int sum(int a)", doc: "Sums." },
  ],
])("%s gives its symbols, with signature and doc", async (path, text, expected, first) => {
  const symbols = await read(path, text);
  expect(symbols.map(brief)).toEqual(expected.split(","));
  expect(symbols[0]).toMatchObject({ file: path, ...first });
});

test("a file with a syntax error gives what it can", async () => {
  const symbols = await read("a.ts", "export function a() {}\nconst = = ;\nexport function b() {}");
  expect(symbols.map(({ name }) => name)).toEqual(["a", "b"]);
});

test("a comment set off by a blank line, or ending the line above, is no doc", async () => {
  const symbols = await read("a.ts", "// Licence.\n\nconst a = 1; // one\nconst b = 2;");
  expect(symbols.map(({ doc }) => doc)).toEqual(["", ""]);
});

test("a search passes over ignored, installed and unreadable files", async () => {
  const code = "export class Cart { total() {} }";
  const files = { "a/x.ts": code, "b/x.py": "def total(): pass", "out/x.js": code, "node_modules/p/x.js": code };
  const project = new Project(folder({ ...files, ".gitignore": "out", "c.ts": Buffer.from([0, 0, 1]) }));
  const where = async (...search) => (await findSymbols(project, ...search)).map(({ file }) => file);
  expect(await where("total")).toEqual(["a/x.ts", "b/x.py"]);
  expect(await where("Cart.total")).toEqual(["a/x.ts"]);
  expect(await where("total", "b")).toEqual(["b/x.py"]);
  expect(await where("tot")).toEqual([]);
});
