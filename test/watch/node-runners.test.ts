import { describe, expect, it } from "vitest";
import { describeWith, project, watch } from "./node-run.js";

const A = "test/a.test.js";
const B = "test/b.test.js";

/** Two test files that have one module in common. `head` and `load` adapt them to a runner. */
function shop({ esm, head = "" }) {
  const load = (name, from) => (esm ? `import ${name} from "${from}";` : `const ${name} = require("${from}");`);
  const give = esm ? "export default" : "module.exports =";
  const fs = load("fs", "node:fs");
  return {
    "package.json": JSON.stringify({ name: "shop", type: esm ? "module" : "commonjs" }),
    "src/a.js": `${load("rate", "./rate.js")} ${give} () => rate();`,
    "src/b.js": `${load("rate", "./rate.js")} ${give} () => rate();`,
    "src/rate.js": `${fs} let kept; ${give} () => (kept ??= fs.readFileSync("data/rate.txt", "utf8"));`,
    "src/unused.js": `${give} 0;`,
    "data/rate.txt": "2",
    "data/a.txt": "a",
    "data/b.txt": "b",
    "cases/one.txt": "",
    "website/index.js": "",
    [A]: `${head} ${fs} ${load("a", "../src/a.js")}
      it("a", async () => { a(); await fs.promises.readFile("data/a.txt"); fs.existsSync("data/absent.txt"); });`,
    [B]: `${head} ${fs} ${load("b", "../src/b.js")}
      it("b", () => { b(); fs.readFileSync("data/b.txt"); fs.readdirSync("cases"); });`,
  };
}

function expectApart({ seen }, searched = []) {
  const code = (test) => seen[test].loaded.filter((path) => !path.includes(".config."));
  expect([code(A), code(B)]).toEqual([
    ["src/a.js", "src/rate.js", A],
    ["src/b.js", "src/rate.js", B],
  ]);
  expect([seen[A].read, seen[B].read]).toEqual([
    ["data/a.txt", "data/rate.txt"],
    ["data/b.txt", "data/rate.txt"],
  ]);
  expect([seen[A].listed, seen[B].listed]).toEqual([searched, ["cases", ...searched]]);
  expect(seen[A].probed).toContain("data/absent.txt");
  expect(seen[B].probed).not.toContain("data/absent.txt");
  expect([seen[A].blind, seen[B].blind]).toEqual([undefined, undefined]);
}

describe("node --test", () => {
  it.each([true, false])("keeps test files apart (ES modules: %s)", async (esm) => {
    const head = esm ? 'import { it } from "node:test";' : 'const { it } = require("node:test");';
    expectApart(await watch(project(shop({ esm, head })), "node --test", [A, B]));
  });
});

describeWith(["vitest"], "Vitest", () => {
  const one = "--no-file-parallelism";
  it.each(["--pool=forks", "--pool=threads", `--pool=vmThreads ${one}`, `--no-isolate ${one}`])(
    "keeps test files apart with %s",
    async (flags) => expectApart(await watch(project(shop({ esm: true })), `vitest run --globals ${flags}`, [A, B])),
  );

  it("gives set-up to every file, and text imports, globs, snapshots and mocks to their own", async () => {
    const root = project({
      ...shop({ esm: true }),
      "vitest.config.js": `import fs from "node:fs"; import "./settings.js";
        const plugin = { name: "banner", transform() { fs.readFileSync("data/banner.txt"); } };
        export default { plugins: [plugin], test: { globals: true, globalSetup: "./global.js", setupFiles: "./each.js" } };`,
      "settings.js": "",
      "each.js": "",
      "global.js": `import fs from "node:fs";
        export default () => { fs.writeFileSync("data/made.txt", fs.readFileSync("data/seed.txt")); };`,
      ".env": "VITE_A=1",
      "data/banner.txt": "",
      "data/seed.txt": "",
      "data/prices.json": "{}",
      "data/want.js": "1",
      "plugins/one.js": "",
      "src/__mocks__/b.js": "export default 1;",
      "test/__snapshots__/a.test.js.snap": "// Vitest Snapshot v1\n\nexports[`a 1`] = `1`;\n",
      [A]: `import "../src/unused.js?raw"; import "../data/prices.json"; import "../src/b.js";
        vi.mock("../src/b.js");
        import.meta.glob("../plugins/*.js");
        it("a", async () => {
          expect(1).toMatchSnapshot();
          await expect("1").toMatchFileSnapshot("../data/want.js");
          const name = "../src/optional.js";
          await import(name).catch(() => {});
        });`,
    });
    const { seen, made } = await watch(root, "vitest run", [A, B]);
    for (const test of [A, B]) {
      expect(seen[test].loaded).toEqual(expect.arrayContaining(["global.js", "each.js"]));
      expect(seen[test].withImports).toEqual(["vitest.config.js"]);
      expect(seen[test].blind).toBeUndefined();
    }
    const shared = [".env", "data/banner.txt", "data/seed.txt"];
    const own = ["src/unused.js", "data/prices.json", "data/want.js", "test/__snapshots__/a.test.js.snap"];
    expect(seen[A].read).toEqual([...shared, ...own].sort());
    expect(seen[B].read).toEqual([...shared, "data/b.txt", "data/rate.txt"].sort());
    expect(seen[A].loaded).toContain("src/__mocks__/b.js");
    expect(seen[A].listed).toContain("plugins");
    expect(seen[A].probed).toContain("src/optional.js");
    expect(seen[B].listed).toEqual(["cases"]);
    expect(Object.keys(made)).toEqual(["data/made.txt"]);
    expect(made["data/made.txt"].read).toContain("data/seed.txt");
  });
});

describeWith(["jest"], "Jest", () => {
  it("keeps test files apart in band and in workers, with a cold cache and a warm one", async () => {
    const root = project({
      ...shop({ esm: false }),
      "jest.config.js": 'module.exports = { cacheDirectory: "../cache" };',
    });
    expectApart(await watch(root, "jest --maxWorkers=2", [A, B]));
    expectApart(await watch(root, "jest --runInBand", [A, B]));
  });

  it("gives what is loaded once for a worker to every file", async () => {
    const root = project({
      ...shop({ esm: false }),
      "jest.config.js": `module.exports = { cacheDirectory: "../cache", globalSetup: "./global.js",
        testEnvironment: "./environment.js", setupFiles: ["./each.js"] };`,
      "global.js": 'module.exports = () => { require("fs").readFileSync("data/seed.txt"); };',
      "environment.js": `require("fs").readFileSync("data/once.txt"); module.exports = require("jest-environment-node");`,
      "each.js": "",
      "data/seed.txt": "",
      "data/once.txt": "",
      "test/__snapshots__/a.test.js.snap": "// Jest Snapshot v1, https://goo.gl/fbAQLP\n\nexports[`a 1`] = `1`;\n",
      [A]: `require("../package.json"); try { require("../src/optional"); } catch {}
        it("a", () => expect(1).toMatchSnapshot());`,
    });
    const { seen } = await watch(root, "jest --runInBand -u", [A, B]);
    for (const test of [A, B]) {
      expect(seen[test].loaded).toEqual(expect.arrayContaining(["global.js", "environment.js", "each.js"]));
      expect(seen[test].read).toEqual(expect.arrayContaining(["data/seed.txt", "data/once.txt"]));
    }
    expect(seen[A].read).toEqual(expect.arrayContaining(["package.json", "test/__snapshots__/a.test.js.snap"]));
    expect(seen[A].probed).toEqual(expect.arrayContaining(["src/optional.js"]));
    expect(seen[B].read).not.toContain("package.json");
  });
});

const TYPED = {
  "tsconfig.json": '{"compilerOptions":{"module":"commonjs","types":[],"lib":["es5"],"skipLibCheck":true}}',
  "src/a.ts": 'import type { Price } from "./price"; export const a: Price = 1;',
  "src/price.ts": "export type Price = number;",
  "src/unused.ts": "export {};",
  "test/a.test.ts": 'import { a } from "../src/a"; declare const it: any; it("a", () => { a; });',
  "test/b.test.ts": 'declare const it: any; it("b", () => {}); export {};',
};

describeWith(["jest", "ts-jest"], "ts-jest", () => {
  it("counts what the type check follows, and no other file of its program", async () => {
    const settings = 'module.exports = { preset: "ts-jest", cacheDirectory: "../cache" };';
    const root = project({ ...TYPED, "jest.config.js": settings });
    for (const _cache of ["cold", "warm"]) {
      const { seen } = await watch(root, "jest --runInBand", ["test/a.test.ts", "test/b.test.ts"]);
      expect(seen["test/a.test.ts"].withImports).toEqual(["src/a.ts", "test/a.test.ts"]);
      expect(seen["test/b.test.ts"].loaded).toEqual(["jest.config.js", "test/b.test.ts"]);
      expect(seen["test/b.test.ts"].read).toEqual(["tsconfig.json"]);
    }
  });
});

describeWith(["mocha", "ts-node"], "ts-node", () => {
  it("counts what the type check follows", async () => {
    const { seen } = await watch(project(TYPED), 'mocha -r ts-node/register "test/*.ts"', [
      "test/a.test.ts",
      "test/b.test.ts",
    ]);
    expect(seen["test/a.test.ts"].withImports).toEqual(["src/a.ts", "test/a.test.ts"]);
    expect(seen["test/b.test.ts"].loaded).toEqual(["test/b.test.ts"]);
  });
});

describeWith(["tsx"], "tsx", () => {
  it.each(["module", "commonjs"])("is followed, and its compiler blinds nothing (%s)", async (type) => {
    const test = "test/a.test.ts";
    const root = project({
      ...TYPED,
      "package.json": JSON.stringify({ type }),
      [test]: 'import { a } from "../src/a"; import fs from "node:fs"; fs.readFileSync("data.txt"); a;',
      "data.txt": "",
    });
    const { seen } = await watch(root, `tsx --test ${test}`, [test], { TSX_DISABLE_CACHE: "1" });
    expect(seen[test]).toMatchObject({ loaded: ["src/a.ts", test], read: ["data.txt", "tsconfig.json"] });
    expect(seen[test].blind).toBeUndefined();
  });
});

describeWith(["mocha"], "Mocha", () => {
  it.each([true, false])("keeps test files apart in one process (ES modules: %s)", async (esm) => {
    expectApart(await watch(project(shop({ esm })), "mocha", [A, B]), ["test"]);
  });

  it("gives root hooks and required files to every file", async () => {
    const files = shop({ esm: false });
    const root = project({
      ...files,
      "first.js": "",
      [A]: `${files[A]} beforeEach(() => { fs.readFileSync("cases/one.txt"); });`,
    });
    const { seen } = await watch(root, "mocha --require first.js", [A, B]);
    expect(seen[B].loaded).toEqual(expect.arrayContaining(["first.js", A, "src/a.js"]));
    expect(seen[B].read).toContain("cases/one.txt");
    expect(seen[A].loaded).not.toContain(B);
  });

  it("gives a module that another file loaded first to a file that computes its name", async () => {
    const root = project({
      ...shop({ esm: false }),
      [B]: 'it("b", () => { require(["..", "src", "a.js"].join("/")); });',
    });
    expect((await watch(root, "mocha", [A, B])).seen[B].loaded).toContain("src/a.js");
  });
});
