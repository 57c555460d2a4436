import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { factsOfBytes } from "../../src/code/facts.js";
import { CHANGED, UNCHANGED } from "./fingerprint-cases.js";

const facts = (path, text) => factsOfBytes(path, Buffer.from(text));
const print = async (path, text) => (await facts(path, text)).print;

describe.each(Object.entries(UNCHANGED))("in %s, formatting is no change", (path, cases) => {
  test.each(cases)("%j and %j", async (before, after) => {
    const [a, b] = [await facts(path, before), await facts(path, after)];
    expect([b.print, b.shape, b.symbols]).toEqual([a.print, a.shape, a.symbols]);
  });
});

describe.each(Object.entries(CHANGED))("in %s, meaning is a change", (path, cases) => {
  test.each(cases)("%j and %j", async (before, after) => {
    expect(await print(path, after)).not.toBe(await print(path, before));
  });
});

describe.each([
  ["gofmt", ["-s"], "a.go"],
  ["rustfmt", ["--edition", "2021", "--config", "max_width=30,hard_tabs=true,use_field_init_shorthand=true"], "a.rs"],
])("%s", (formatter, flags, path) => {
  const absent = spawnSync(formatter, flags, { input: "" }).error !== undefined;
  test.skipIf(absent)("changes no fingerprint", async () => {
    for (const [input] of UNCHANGED[path]) {
      const { status, stdout } = spawnSync(formatter, flags, { input, encoding: "utf8" });
      expect([input, status, await print(path, stdout)]).toEqual([input, 0, await print(path, input)]);
    }
  });
});

test("a character of two UTF-16 units is read whole, wherever in a long file it stands", async () => {
  const table = (gap) => `const A: &[char] = &[${"'𐲝',".repeat(3000)}${gap}'a'];`;
  const prints = await Promise.all([0, 1, 2, 3, 4].map((n) => print("a.rs", " ".repeat(n) + table(" ".repeat(n)))));
  expect(new Set(prints).size).toBe(1);
});

describe("a change inside a body", () => {
  test.each([
    ["a.ts", "export class Cart { total() { return 1; } add() {} }"],
    ["a.js", "class Cart { total = () => 1; add() {} }"],
    ["a.py", "class Cart:\n  def total(self):\n    return 1\n  def add(self): pass\n"],
    ["a.go", "package a\ntype Cart struct{}\nfunc (c *Cart) total() int { return 1 }\nfunc (c Cart) add() {}\n"],
    ["a.rs", "struct Cart;\nimpl Cart { fn total(&self) -> i32 { 1 } fn add(&self) {} }"],
    ["A.java", "class Cart { int total() { return 1; } void add() {} }"],
    ["a.kt", "class Cart {\n  fun total() = 1\n  fun add() {}\n}\n"],
    ["a.swift", "class Cart {\n  func total() -> Int { return 1 }\n  func add() {}\n}\n"],
    ["a.dart", "class Cart { int total() => 1; void add() {} }"],
  ])("in %s keeps the shape and names the method", async (path, text) => {
    const [before, after] = [await facts(path, text), await facts(path, text.replace("1", "2"))];
    expect(after.print).not.toBe(before.print);
    expect(after.shape).toBe(before.shape);
    expect(Object.keys(after.symbols)).toEqual(["Cart", "Cart.total", "Cart.add"]);
    expect(after.symbols["Cart.total"]).not.toBe(before.symbols["Cart.total"]);
    expect(after.symbols["Cart.add"]).toBe(before.symbols["Cart.add"]);
    expect((await facts(path, text.replace("add", "put"))).shape).not.toBe(before.shape);
  });
});

test("encoding and line ends are no change, in code or in text", async () => {
  const text = "const café = `a\nb`;\n";
  for (const path of ["a.ts", "a.md"]) {
    const forms = [
      text.replaceAll("\n", "\r\n"),
      text.replaceAll("\n", "\r"),
      `\ufeff${text}`,
      Buffer.from(`\ufeff${text}`, "utf16le"),
      Buffer.from(text, "latin1"),
    ];
    for (const form of forms) expect(await print(path, form)).toBe(await print(path, text));
  }
});

test("binary files are compared by their bytes", async () => {
  expect(await print("a.png", Buffer.from([0, 0, 13, 10]))).not.toBe(await print("a.png", Buffer.from([0, 0, 10])));
  expect((await facts("a.ts", Buffer.from([0, 0, 1]))).opaque).toBe(true);
});

test("a source too long to parse is compared by content and is opaque", async () => {
  const long = "a();\n".repeat(500_000);
  expect(await facts("a.ts", long)).toMatchObject({ opaque: true, symbols: {} });
  expect(await print("a.ts", `${long}b`)).not.toBe(await print("a.ts", `${long}c`));
});

test.each([
  ["a.ts", (n) => `x = ${"[(".repeat(20_000)}${n}${")]".repeat(20_000)}`],
  ["a.ts", (n) => `x = ${"a && ".repeat(20_000)}${n}`],
  ["a.ts", (n) => `${"namespace a {".repeat(5000)}${n}${"}".repeat(5000)}`],
  ["a.ts", (n) => `${'describe("a", () => {'.repeat(5000)}${n}${"})".repeat(5000)}`],
  ["a.py", (n) => `x = ${"[".repeat(20_000)}${n}${"]".repeat(20_000)}`],
  ["a.rs", (n) => `${"mod a {".repeat(5000)}const A: u8 = ${n};${"}".repeat(5000)}`],
  ["a.rs", (n) => `fn f() { ${"vec![".repeat(2000)}${n}${"]".repeat(2000)} }`],
  ["a.rs", (n) => `use ${"a::{b, ".repeat(5000)}c${n}${"}".repeat(5000)};`],
  ["a.go", (n) => `//go:build ${"(".repeat(20_000)}a${n}${")".repeat(20_000)}\n\npackage a`],
  ["a.json", (n) => `${"[".repeat(50_000)}${n}${"]".repeat(50_000)}`],
  ["a.yaml", (n) => `${"[".repeat(20_000)}${n}${"]".repeat(20_000)}`],
])("deep nesting in %s overflows nothing (%#)", async (path, source) => {
  expect(await print(path, source(1))).not.toBe(await print(path, source(2)));
});

test("a file that crashes its grammar is opaque, and the next file is read as usual", async () => {
  const usual = await facts("a.kt", "fun f() {}");
  expect((await facts("a.kt", `val a = ${'"$\x7b'.repeat(1100)}`)).opaque).toBe(true);
  expect(await facts("a.kt", "fun f() {}")).toEqual(usual);
});

test("a name such as __proto__ is a symbol like any other", async () => {
  const { symbols } = await facts("a.js", "function __proto__() {}\nfunction constructor() {}");
  expect(Object.keys(symbols)).toEqual(["__proto__", "constructor"]);
});

test("whatever else is in a file, broken or not, a renamed identifier is seen", async () => {
  const scraps = [..."(){}[]<>,;:=\"'`$\\@\n ", "class A", "fun", "if", "import", "x", "1", "=>", "\n  "];
  const junk = fc.array(fc.constantFrom(...scraps), { maxLength: 12 }).map((parts) => parts.join(""));
  const path = fc.constantFrom(
    ..."ts tsx js py go rs java kt swift dart css".split(" ").map((ending) => `a.${ending}`),
  );
  await fc.assert(
    fc.asyncProperty(path, junk, junk, async (file, before, after) => {
      expect(await print(file, `${before}one${after}`)).not.toBe(await print(file, `${before}two${after}`));
    }),
    { numRuns: 1500 },
  );
});

test("two Go build constraints share a fingerprint exactly when they select the same builds", async () => {
  const term = fc.constantFrom("a", "!a", "b", "!b", "c", "!c");
  const constraint = fc.array(fc.array(term, { minLength: 1, maxLength: 2 }), { minLength: 1, maxLength: 3 });
  const holds = (each, set) => Boolean(set & (1 << "abc".indexOf(each.at(-1)))) !== each.startsWith("!");
  const selects = (options) =>
    [0, 1, 2, 3, 4, 5, 6, 7].map((set) => options.some((all) => all.every((each) => holds(each, set)))).join();
  // Every tag is named in both, since a tag that makes no difference still counts.
  const never = ["a", "!a", "b", "c"];
  await fc.assert(
    fc.asyncProperty(constraint, constraint, fc.boolean(), async (first, other, reorder) => {
      const second = reorder ? first.toReversed() : other;
      const old = `// +build ${[...first, never].map((all) => all.join(",")).join(" ")}\n\npackage a`;
      const current = `//go:build ${[...second, never].map((all) => all.join(" && ")).join(" || ")}\n\npackage a`;
      expect((await print("a.go", old)) === (await print("a.go", current))).toBe(selects(first) === selects(second));
    }),
    { numRuns: 200, seed: 1 },
  );
});
