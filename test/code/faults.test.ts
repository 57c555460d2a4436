import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { breaksSyntax, type Edit, sitesIn, traced } from "../../src/code/faults/faults.js";
import { packageFile } from "../../src/disk/installation.js";
import { folder, write } from "../support/folders.js";
import { GO, JAVA, PYTHON, RUST, TYPESCRIPT } from "./fault-programs.js";

const ODD_NAME = process.platform === "win32" ? "it's é😀 $& {0}" : `it's "é😀" \\u0041 $& {0}\n`;

const applied = (text: string, { start, end, replace }: Edit) => text.slice(0, start) + replace + text.slice(end);
const editsIn = async (path: string, text: string) => (await sitesIn(path, text)).flatMap(({ edits }) => edits);
const isAbsent = (program: string) => spawnSync(program, ["-h"]).error !== undefined;

function run(cwd: string, program: string, ...words: string[]): string {
  const { status, stdout, stderr } = spawnSync(program, words, { cwd, encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

function numbered(texts: string[], path: (index: number) => string): Record<string, string> {
  return Object.fromEntries(texts.map((text, index) => [path(index), text]));
}

function typeCheck(texts: string[]): void {
  const files = numbered(texts, (index) => `v${index}.ts`);
  const root = folder(files);
  const program = ts.createProgram(
    Object.keys(files).map((name) => join(root, name)),
    {
      strict: true,
      noUnusedLocals: true,
      noUnusedParameters: true,
      noImplicitReturns: true,
      allowUnreachableCode: false,
      target: ts.ScriptTarget.ES2022,
      skipLibCheck: true,
      types: [],
    },
  );
  expect(ts.getPreEmitDiagnostics(program).map(({ file, messageText }) => [messageText, file?.text])).toEqual([]);
}

const OTHER_GO = "package main\n\nfunc other() int { return 1 }\n";
const GO_MOD = { "go.mod": "module example.test/m\n\ngo 1.18\n" };

/** `compile` takes many versions of the program at once, so that a compiler starts only once. */
const TOOLCHAINS = [
  {
    path: "main.ts",
    program: process.execPath,
    text: TYPESCRIPT,
    unreached: ["Base.reset", "Cart.reset", "unreached"],
    compile: typeCheck,
    output: (text: string) =>
      run(folder({ "main.mjs": ts.transpile(text, { target: ts.ScriptTarget.ES2022 }) }), process.execPath, "main.mjs"),
  },
  {
    path: "main.py",
    program: "python3",
    text: PYTHON,
    unreached: ["unreached"],
    compile: (texts: string[]) =>
      run(folder(numbered(texts, (index) => `v${index}.py`)), "python3", "-m", "compileall", "."),
    output: (text: string) => run(folder({ "main.py": text }), "python3", "main.py"),
  },
  {
    path: "main.go",
    program: "go",
    text: GO,
    unreached: ["unreached"],
    compile(texts: string[]) {
      const others = numbered(
        texts.map(() => OTHER_GO),
        (index) => `v${index}/other.go`,
      );
      run(folder({ ...GO_MOD, ...others, ...numbered(texts, (index) => `v${index}/main.go`) }), "go", "vet", "./...");
    },
    output: (text: string) => run(folder({ ...GO_MOD, "main.go": text, "other.go": OTHER_GO }), "go", "run", "."),
  },
  {
    path: "main.rs",
    program: "rustc",
    text: RUST,
    unreached: ["limit", "unreached"],
    compile(texts: string[]) {
      const modules = texts.map((text) => text.replace("fn main", "pub fn main"));
      const lib = texts.map((_, index) => `pub mod v${index};`).join("\n");
      const root = folder({ "lib.rs": lib, ...numbered(modules, (index) => `v${index}.rs`) });
      run(root, "rustc", "--edition=2021", "--crate-type=lib", "--emit=metadata", "lib.rs");
    },
    output(text: string) {
      const root = folder({ "main.rs": text });
      run(root, "rustc", "--edition=2015", "main.rs");
      return run(root, join(root, "main"));
    },
  },
  {
    path: "Main.java",
    program: "javac",
    text: JAVA,
    unreached: ["Main.unreached"],
    compile(texts: string[]) {
      const files = numbered(
        texts.map((text, index) => `package v${index}; ${text}`),
        (index) => `v${index}/Main.java`,
      );
      run(folder(files), "javac", "-Xlint:all", "-Werror", ...Object.keys(files));
    },
    output: (text: string) => run(folder({ "Main.java": text }), "java", "Main.java"),
  },
];

describe.each(TOOLCHAINS)("$path", ({ path, program, text, unreached, compile, output }) => {
  const installed = test.skipIf(isAbsent(program));

  installed("every edit compiles under strict settings, and so does the trace", async () => {
    const edits = await editsIn(path, text);
    expect(new Set(edits.map(({ kind }) => kind))).toEqual(new Set(["body", "condition", "operator", "constant"]));
    compile([await traced(path, text, "/log", "7"), ...edits.map((edit) => applied(text, edit))]);
  });

  installed("traced, it does the same, and reports once each site that it enters", async () => {
    const log = join(folder(), ODD_NAME);
    const after = await traced(path, text, log, "7");
    expect(output(after)).toBe(output(text));
    const sites = await sitesIn(path, text);
    const expected = sites.flatMap(({ name }, index) => (unreached.includes(name) ? [] : `7 ${index}`));
    expect(readFileSync(log, "utf8").trimEnd().split("\n").sort()).toEqual(expected.sort());
    const lines = (each: { line: number; endLine: number }[]) => each.map(({ line, endLine }) => [line, endLine]);
    expect(lines(await sitesIn(path, after)).slice(0, sites.length)).toEqual(lines(sites));
  });

  installed("a log that cannot be written does no harm", async () => {
    const log = join(folder(), "absent", "log");
    expect(output(await traced(path, text, log, "7"))).not.toBe("");
    expect(existsSync(log)).toBe(false);
  });
});

describe("an emptied body", () => {
  const emptied = async (path: string, text: string) => {
    const bodies = (await editsIn(path, text)).filter(({ kind }) => kind === "body");
    return bodies.reduceRight(applied, text);
  };

  test("gives undefined in JavaScript, also from async functions, generators, getters and subclasses", async () => {
    const text = `const a = () => 1; async function b() { return 1 } function* c() { yield 1 }
      class D extends Array { constructor() { super(); this.push(1) } get e() { return 1 } }`;
    const uses = "\nconsole.log(a(), await b(), [...c()], new D().length, new D().e)";
    const root = folder({ "a.mjs": (await emptied("a.mjs", text)) + uses });
    expect(run(root, process.execPath, "a.mjs")).toBe("undefined undefined [] 0 undefined\n");
  });

  test.skipIf(isAbsent("python3"))("raises nothing in Python, and keeps the docstring", async () => {
    const root = folder({ "a.py": await emptied("a.py", PYTHON) });
    expect(run(root, "python3", "a.py").trim()).toBe("None None None Sums. None 0 [] None None");
  });

  test.each([
    ["u8", "0"],
    ["&'static str", '""'],
    ["io::Result<(bool, Option<T>)>", "Ok((false, None))"],
    ["Vec<T>", "Default::default()"],
    ["HashMap<K, V, S>", undefined],
    ["Result<Thing, E>", undefined],
    ["impl Iterator<Item = u8>", undefined],
    ["!", undefined],
  ])("of a Rust function that gives %s returns %s", async (type, value) => {
    const [edit] = await editsIn("a.rs", `fn f() -> ${type} { g() }`);
    expect(edit?.replace).toBe(value && ` if true { return ${value}; }`);
  });
});

test("sites are named, and callbacks belong to the function round them", async () => {
  const text = `export const total = (all) => all.map((each) => each.price);
    class Cart { add() { const inner = () => 1; } static of = () => 2 }
    app.get("/cart", (request) => request.id);
    (function () { function wrapped() {} exports.named = function () {} })();
    export default function () {}`;
  expect((await sitesIn("a.js", text)).map(({ name, line }) => `${line} ${name}`)).toEqual([
    "1 total",
    "2 Cart.add",
    "2 Cart.of",
    '3 the callback of app.get("/cart")',
    "4 wrapped",
    "4 named",
    "5 the default export",
  ]);
});

test.each([
  [
    "a.js",
    "function a() {} function b() { return; } const c = () => undefined; class D extends E { constructor() { super() } }",
  ],
  ["a.py", 'def a(): pass\ndef b():\n  """Words."""\ndef c(): return None\ndef d(): raise NotImplementedError("1")'],
  ["a.go", "package a\nfunc a() {}\nfunc b() (*T, error) { return nil, nil }"],
  [
    "a.rs",
    "fn a() {} fn b() -> Option<u8> { None } fn c() -> Result<(), E> { Ok(()) } fn d() -> String { String::new() }",
  ],
  ["A.java", "class A { void a() {} Object b() { return null; } }"],
])("%s: a body that does nothing is not emptied", async (path, text) => {
  expect(await sitesIn(path, text)).not.toEqual([]);
  expect(await editsIn(path, text)).toEqual([]);
});

test.each([
  ["a.ts", "function f(a: 1 | 2) { let b: 3; if (a > 1) console.log(a * 2); throw new Error('a' + 1); }"],
  ["a.js", "function f(a) { for (let i = 0; i < 3; i += 1) g(); while (a > 1) g(); return 'a' + a; }"],
  ["a.py", "def f(a):\n  if a > 1: logger.info(a * 2)\n  while a > 1: g()\n  raise ValueError('%d' % (a + 1))"],
  ["a.go", 'package a\nfunc f(a int) error { log.Print(a * 2); for a > 1 { g() }; return fmt.Errorf("%d", a+1) }'],
  ["a.rs", "fn f(a: [u8; 2]) { if a[0] > 1 { debug!(1) } while a[1] > 1 { g() } h().expect(m(1)); }"],
])("%s: types, logging, errors' messages and the heads of loops are left alone", async (path, text) => {
  expect((await editsIn(path, text)).map(({ kind }) => kind)).toEqual(["body"]);
});

test("the body of an open loop is edited only when there is nothing else", async () => {
  const says = async (rest: string) =>
    (await editsIn("a.js", `function f(n) { while (n) n -= step; ${rest} }`)).slice(1).map((edit) => edit.says);
  expect(await says("")).toEqual(["`-=` becomes `+=`"]);
  expect(await says("return n >= most")).toEqual(["`>=` becomes `<`"]);
});

test.each([
  ["a.ts", "function real() {} if (import.meta.vitest) { it('a', () => {}); function helper() {} }"],
  ["a.py", "def real(): pass\nif __name__ == '__main__':\n  def helper(): pass"],
  ["a.rs", "fn real() {} #[test] fn a() {} #[tokio::test] async fn b() {} #[cfg(test)] mod tests { fn helper() {} }"],
  ["a.ts", "function real() {}\nfunction broken() { let = = 1; }"],
])("%s: tests in the file, and functions that do not parse, are no sites", async (path, text) => {
  expect((await sitesIn(path, text)).map(({ name }) => name)).toEqual(["real"]);
});

test("a file without rules or without functions has no sites and no trace", async () => {
  expect(await sitesIn("a.rb", "def a; 1; end")).toEqual([]);
  expect(await traced("a.rb", "def a; 1; end", "/log", "1")).toBeUndefined();
  expect(await traced("a.ts", "export const a = 1;", "/log", "1")).toBeUndefined();
});

describe("a trace", () => {
  async function tracedFolder(sources: Record<string, string>, others: Record<string, string>) {
    const root = folder(others);
    for (const [label, [path, text]] of Object.entries(sources).entries()) {
      write(root, { [path]: await traced(path, text, join(root, "log"), String(label)) });
    }
    return { root, reached: () => readFileSync(join(root, "log"), "utf8").trimEnd().split("\n").sort() };
  }

  test("works in a circular import, a worker thread and a function that is sent as text", async () => {
    const { root, reached } = await tracedFolder(
      {
        "a.mjs": 'import "./b.mjs"; export function early() { return 1 } export const sent = () => 2 // no line end',
        "c.cjs": 'function strict() { "use strict"\n return this }\nconsole.log(strict())',
      },
      {
        "b.mjs": 'import { early } from "./a.mjs"; console.log(early());',
        "main.mjs": `import { sent } from "./a.mjs"; import { Worker } from "node:worker_threads";
          console.log(new Function("return (" + sent + ")()")()); new Worker("./c.cjs");`,
      },
    );
    expect(run(root, process.execPath, "main.mjs")).toBe("1\n2\nundefined\n");
    expect(reached()).toEqual(["0 0", "1 0"]);
  });

  test.each([
    ["jest", "node_modules/jest/bin/jest.js", "jest", []],
    ["vitest", "node_modules/vitest/vitest.mjs", "vi", ["run", "--globals", "--pool=vmThreads"]],
  ])("works in the sandbox of %s, unseen by a spy on the file system", async (_, program, mocks, words) => {
    const { root, reached } = await tracedFolder(
      { "a.js": "exports.one = () => 1;" },
      {
        "package.json": "{}",
        "a.test.js": `test("a", () => { const spy = ${mocks}.spyOn(require("fs"), "writeFileSync"); const { one } = require("./a.js");
          spy.mockClear(); expect(one()).toBe(1); expect(spy).not.toHaveBeenCalled(); });`,
      },
    );
    run(root, process.execPath, packageFile(program), ...words);
    expect(reached()).toEqual(["0 0"]);
  });

  test.skipIf(isAbsent("go"))("works in several files of one Go package", async () => {
    const { root, reached } = await tracedFolder(
      { "main.go": "package main\nvar n = other()\nfunc main() {}", "other.go": OTHER_GO },
      GO_MOD,
    );
    run(root, "go", "run", ".");
    expect(reached()).toEqual(["0 0", "1 0"]);
  });

  test.skipIf(isAbsent("rustc"))("works in the tests of a no_std crate", async () => {
    const lib =
      "#![no_std]\n#![deny(warnings)]\n#![forbid(unsafe_code)]\npub fn one() -> u8 { 1 }\n#[test] fn t() { one(); }";
    const { root, reached } = await tracedFolder({ "lib.rs": lib }, {});
    run(root, "rustc", "--edition=2021", "--test", "lib.rs");
    run(root, join(root, "lib"));
    expect(reached()).toEqual(["0 0"]);
  });
});

test.each([
  ["a.ts", "f(1);", "f(1;", true],
  ["a.ts", "f(1);", "f(2);", false],
  ["a.ts", "let = = 1;\nf(1);\n", "let = = 1;\nf(2);\n", false],
  ["a.ts", "let = = 1;\nf(1);\n", "let = = 1;\nf(1;\n", true],
  ["a.py", "if a: b", "if a b", true],
  ["a.json", '{"a": 1}', '{"a": 1,}', true],
  ["a.json", '{"a": 1}', '{"a": 2}', false],
  ["tsconfig.json", '{"a": 1, /* b */}', '{"a": 2, /* b */}', false],
  ["tsconfig.json", '{"a": 1, /* b */}', '{"a": , /* b */}', true],
  ["a.txt", "(", "((", false],
])("in %s, going from %j to %j breaks the syntax: %s", async (path, before, after, breaks) => {
  expect(await breaksSyntax(path, before, after)).toBe(breaks);
});

test("a generated function with thousands of operators gives a few edits", async () => {
  const edits = await editsIn("a.js", `function f(a) { g(a * a); return ${"a + ".repeat(8000)}a }`);
  expect(edits.map(({ kind }) => kind)).toEqual(["body", "operator"]);
});

test("every edit differs from the original, still parses, and lies in its site", async () => {
  const own = ["src", "probes"].flatMap((top) =>
    readdirSync(packageFile(top), { recursive: true, encoding: "utf8" })
      .filter((name) => /\.(?:ts|[cm]?js|py)$/.test(name))
      .sort()
      .map((name) => ({
        path: name,
        text: readFileSync(packageFile(`${top}/${name}`), "utf8").replaceAll("\r\n", "\n"),
      })),
  );
  const files = fc.oneof(
    fc.constantFrom(...own),
    fc.constantFrom(...TOOLCHAINS.map(({ path, text }) => ({ path, text }))),
  );
  await fc.assert(
    fc.asyncProperty(files, fc.nat(), async ({ path, text }, pick) => {
      const sites = await sitesIn(path, text);
      fc.pre(sites.length > 0);
      const { edits, line, endLine } = sites[pick % sites.length];
      expect(edits.length).toBeLessThanOrEqual(5);
      for (const edit of edits) {
        expect(applied(text, edit)).not.toBe(text);
        expect(await breaksSyntax(path, text, applied(text, edit)), edit.says).toBe(false);
        expect(edit.line >= line && edit.line <= endLine && !edit.says.includes("\n"), edit.says).toBe(true);
      }
    }),
    { seed: 1, numRuns: 100 },
  );
});
