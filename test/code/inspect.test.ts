import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folder, write } from "../support/folders.js";
import { bin, connect } from "../support/product.js";

const root = folder({
  "cart/index.ts": "/** Sums. */\nexport function total(a: number): number { return a; }\nconst cut = () => 1;",
  "tax.py": "def total(): pass",
  "many.ts": Array.from({ length: 900 }, (_, index) => `export function f${index}() {}`).join("\n"),
  "broken.ts": "export function a() {}\nconst = = ;",
  "notes.md": "",
});
const server = await connect(root);

test("a file gives its symbols, and the next call gives one in full", async () => {
  const { symbols, next } = await server.call("aide_inspect", { file: "cart/index.ts" });
  expect(symbols.map(({ name, kind }) => [name, kind])).toEqual([
    ["total", "function"],
    ["cut", "arrow"],
  ]);
  expect((await server.call(next[0].tool, next[0].arguments)).hits).toEqual([
    {
      name: "total",
      kind: "function",
      file: "cart/index.ts",
      line: 2,
      signature: "export function total(a: number): number",
      doc: "Sums.",
      exported: true,
    },
  ]);
});

test("a name is found in every language, and a folder gives its public API", async () => {
  expect((await server.call("aide_inspect", { name: "total" })).hits.map(({ file }) => file)).toEqual([
    "tax.py",
    "cart/index.ts",
  ]);
  expect((await server.call("aide_inspect", { name: "nothing" })).hits).toEqual([]);
  expect((await server.call("aide_inspect", { file: "cart" })).symbols).toMatchObject([
    { name: "total", file: "cart/index.ts" },
  ]);
  expect((await server.call("aide_inspect")).languages).toEqual({ typescript: 3, python: 1 });
});

test("a search says which file it could not read", async () => {
  const other = await connect(folder({ "a.ts": Buffer.from([0, 0, 1]) }));
  const { hits, warnings } = await other.call("aide_inspect", { name: "total" });
  expect([hits, warnings]).toEqual([[], [expect.stringContaining("a.ts is binary")]]);
});

test("a long list is paged with nothing lost", async () => {
  const pages = await server.pages("aide_inspect", { file: "many.ts" });
  expect(pages.length).toBeGreaterThan(1);
  expect(pages.flatMap(({ symbols }) => symbols)).toHaveLength(900);
});

test("a syntax error is a warning with its line, gone once the file is mended", async () => {
  expect((await server.call("aide_inspect", { file: "broken.ts" })).warnings).toEqual([
    expect.stringContaining("broken.ts:2"),
  ]);
  write(root, { "broken.ts": "export function b() {}" });
  const mended = await server.call("aide_inspect", { file: "broken.ts" });
  expect([mended.symbols[0].name, mended.warnings]).toEqual(["b", undefined]);
});

test.each([
  ["gone.ts", "not_found"],
  ["../a.ts", "outside_root"],
  ["notes.md", "validation_error"],
])("%s is %s", async (file, code) => {
  expect((await server.fail("aide_inspect", { file })).code).toBe(code);
});

test("its entry in tools/list is under 550 bytes", async () => {
  const { tools } = await server.client.listTools();
  expect(JSON.stringify(tools.find(({ name }) => name === "aide_inspect")).length).toBeLessThan(550);
});

test("the bundle needs no node_modules, and no grammar until code is read", async () => {
  const install = (filter) => {
    const copy = folder({ "package.json": '{"type": "module", "version": "1.0.0"}' });
    cpSync(dirname(bin), join(copy, "dist"), { recursive: true, filter });
    return (...words) =>
      spawnSync(process.execPath, [join(copy, "dist/intentree.js"), ...words, "--json"], {
        cwd: root,
        encoding: "utf8",
      }).stdout;
  };
  const withPython = install((path) => !/tree-sitter-(?!python)/.test(path));
  expect(JSON.parse(withPython("inspect", "tax.py")).data.symbols[0].name).toBe("total");
  const withNone = install((path) => !path.endsWith("grammars"));
  expect(JSON.parse(withNone("inspect")).success).toBe(true);
});
