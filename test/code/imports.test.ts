import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { isEntryFile, ownHelpers } from "../../src/code/entry-files.js";
import { importsOf } from "../../src/code/imports.js";
import { packageDirOf } from "../../src/code/manifests.js";
import { Project } from "../../src/disk/project.js";
import { folder } from "../support/folders.js";

const empty = (paths) => Object.fromEntries(paths.split(/\s+/).map((path) => [path, ""]));

/** What the first of the files depends on. */
async function graph(files, root = folder(files)) {
  const { imports, implicit, unresolved } = await importsOf(new Project(root), Object.keys(files)[0]);
  return { to: imports.map((entry) => (entry.external ? "external" : entry.files.join(" "))), implicit, unresolved };
}

describe("TypeScript and JavaScript", () => {
  test("every form of relative import is found, in ignored files too", async () => {
    const source = `import a from "./a.js"; export * from "./b"; import "./c.css?inline"; const d = require("../d.json");
      await import(\`./gen/e\`); import f = require("./[f]"); vi.mock("./a"); new URL("g.txt", import.meta.url);
      import fs from "fs"; import "node:test"; type H = import("./h").H<1>[];`;
    const files = empty("s/a.ts s/b/index.tsx s/c.css d.json s/gen/e.js s/[f].ts s/g.txt s/__mocks__/a.ts s/h.d.ts");
    expect(await graph({ "s/x.ts": source, ...files, ".gitignore": "gen" })).toEqual({
      to: [
        ..."s/a.ts s/b/index.tsx s/c.css d.json s/gen/e.js s/[f].ts s/a.ts s/g.txt".split(" "),
        "external",
        "external",
        "s/h.d.ts",
      ],
      implicit: ["s/__mocks__/a.ts"],
      unresolved: false,
    });
  });

  test("aliases come from tsconfig, what it extends, and the package's imports", async () => {
    const files = {
      "app/x.ts": 'import "@/a"; import "lib/b"; import "#c"; import "zod"; import "hoisted/sub"',
      "app/tsconfig.json": '{ // why\n "extends": "../base", }',
      "base.json":
        '{"extends": "./app/tsconfig.json", "compilerOptions": {"baseUrl": ".", "paths": {"@/*": ["app/src/*"]}}}',
      "app/package.json": '{"imports": {"#c": {"node": "./c.js", "default": "./d.js"}}, "dependencies": {"zod": "4"}}',
      ...empty("app/src/a.ts lib/b.ts app/c.ts app/d.js node_modules/hoisted/sub.js"),
    };
    expect(await graph(files)).toEqual({
      to: ["app/src/a.ts", "lib/b.ts", "app/c.ts app/package.json app/d.js", "external", "external"],
      implicit: ["app/tsconfig.json", "base.json"],
      unresolved: false,
    });
  });

  test.each([
    { "package.json": '{"workspaces": ["p/*"]}' },
    { "pnpm-workspace.yaml": "packages:\n  - 'p/**'" },
    { "p/app/package.json": '{"dependencies": {"@s/lib": "file:../lib"}}' },
  ])("a workspace package leads to its source, given %j", async (declaration) => {
    const files = {
      "p/app/x.ts": 'import "@s/lib"; import "@s/lib/tax"',
      "p/lib/package.json": '{"name": "@s/lib", "exports": {".": "./dist/esm/index.mjs", "./*": "./dist/*.js"}}',
      ...empty("p/lib/src/index.ts p/lib/src/tax.ts"),
      ...declaration,
    };
    expect((await graph(files)).to).toEqual([
      "p/lib/src/index.ts p/lib/package.json",
      "p/lib/src/tax.ts p/lib/package.json",
    ]);
  });

  test("a linked package whose sources cannot be told brings all of its code", async () => {
    const files = {
      "x.js": 'require("lib")',
      "lib/package.json": '{"main": "bundle.js"}',
      ".gitignore": "bundle.js",
      ...empty("lib/bundle.js lib/code/a.ts lib/code/a.test.ts node_modules/.keep"),
    };
    const root = folder(files);
    symlinkSync(join(root, "lib"), join(root, "node_modules/lib"), "junction");
    expect((await graph(files, root)).to).toEqual(["lib/bundle.js lib/code/a.ts lib/package.json"]);
  });

  test("a relative import lists no other folder", async () => {
    const project = new Project(folder({ "a/x.ts": 'import "./y.js"', ...empty("a/y.ts b/z.ts") }));
    project.walk = () => expect.unreachable();
    expect((await importsOf(project, "a/x.ts")).imports).toEqual([
      { specifier: "./y.js", line: 1, files: ["a/y.ts"], external: false },
    ]);
  });
});

test.each([
  ["x.ts", 'import "./gone"'],
  ["x.ts", 'import "../outside"'],
  ["x.ts", 'import "~/alias"'],
  ["x.ts", 'import "components/button"'],
  ["x.ts", "import(name)"],
  ["x.ts", 'import.meta.glob("./*.ts")'],
  ["x.ts", 'new URL(".", import.meta.url)'],
  ["x.js", 'const { spawn } = require("node:child_process")'],
  ["x.js", "const load = createRequire(import.meta.url)"],
  ["x.py", "import subprocess"],
  ["x.py", "from importlib import import_module"],
  ["x.py", "from .gone import a"],
  ["x.go", 'package a\nimport "os/exec"'],
  ["x.rs", "use std::{fs, process::Command};"],
  ["x.rs", 'fn f() { std::process::Command::new("a"); }'],
  ["x.rs", "mod gone;"],
  ["X.java", "class X { Object a = new ProcessBuilder(); }"],
  ["x.swift", "let outsideAnyPackage = 1"],
  ["x.dart", "import 'gone.dart';"],
  ["x.vue", "<template><FoundByName /></template>"],
  ["x.php", "<?php"],
])("%s is unresolved with %s", async (path, source) => {
  expect((await graph({ [path]: source })).unresolved).toBe(true);
});

test.each([
  ["x.ts", 'import type { ChildProcess } from "node:child_process"; // require(a)'],
  ["x.py", "from importlib import metadata\nimport numpy.linalg"],
  ["x.json", "{}"],
])("%s is resolved with %s", async (path, source) => {
  expect((await graph({ [path]: source })).unresolved).toBe(false);
});

test("Python reaches submodules, their packages, patched paths and conftest", async () => {
  const files = {
    "tests/test_x.py":
      "from shop.cart import total\nfrom shop import tax\nimport os, aid\nfrom . import near\npatch('shop.io.load')\npatch('shop.Cart.total')",
    ...empty(
      "src/shop/__init__.py src/shop/cart.py src/shop/tax.py src/shop/io.py tools/aid.py tests/near.py conftest.py",
    ),
  };
  const shop = (name) => `src/shop/__init__.py src/shop/${name}.py`;
  expect(await graph(files)).toEqual({
    to: [shop("cart"), shop("tax"), "external", "tools/aid.py", "tests/near.py", shop("io"), "src/shop/__init__.py"],
    implicit: ["conftest.py"],
    unresolved: false,
  });
});

test("Go reaches whole packages and embedded files", async () => {
  const files = {
    "cart/x.go":
      'package cart\nimport ("fmt"; "example.com/shop/tax"; "example.com/other")\n//go:embed *.sql\nvar q string',
    "go.mod": "module example.com/shop\n",
    ...empty("cart/y.go cart/y_test.go cart/q.sql tax/a.go tax/b.go tax/a_test.go"),
  };
  expect(await graph(files)).toEqual({
    to: ["external", "tax/a.go tax/b.go", "external", "cart/q.sql"],
    implicit: ["cart/y.go"],
    unresolved: false,
  });
});

test("Rust reaches modules by path, crates by dependency, and impls wherever they are", async () => {
  const files = {
    "app/src/cart.rs": `mod line; use crate::tax::{self, rates::Rate}; use my_lib::A; use serde::B;
      fn f() { assert!(super::io::load()); include_str!("q.sql"); } mod tests { use super::*; }`,
    "app/Cargo.toml": '[package]\nname = "app"\n[dependencies]\nmy-lib = { path = "../lib" }',
    "app/src/more.rs": "impl crate::cart::Cart {}",
    ...empty(
      "app/src/lib.rs app/src/cart/line.rs app/src/tax/mod.rs app/src/tax/rates.rs app/src/io.rs app/src/q.sql app/src/unrelated.rs lib/Cargo.toml lib/src/lib.rs",
    ),
  };
  expect(await graph(files)).toEqual({
    to: [
      "app/src/cart/line.rs",
      "app/src/tax/mod.rs",
      "app/src/tax/rates.rs",
      "lib/src/lib.rs lib/Cargo.toml",
      "external",
      "app/src/q.sql",
      "",
    ],
    implicit: ["app/src/io.rs", "app/src/more.rs"],
    unresolved: false,
  });
});

test("Java and Kotlin reach each other by declared package", async () => {
  const files = {
    "src/test/java/CartTest.java":
      "package a.b.cart;\nimport a.b.tax.Rate;\nimport java.util.*;\nclass CartTest { a.b.io.Disk d; }",
    "src/main/java/Cart.java": "package a.b.cart;\nclass Cart {}",
    "src/main/kotlin/rates.kt": "package a.b.tax\nclass Rate",
    "src/main/kotlin/other.kt": "package a.b.tax\nclass Other",
    "src/main/java/Disk.java": "package a.b.io;\nclass Disk {}",
    "src/test/resources/a.csv": "",
  };
  expect(await graph(files)).toEqual({
    to: ["src/main/kotlin/rates.kt", "external"],
    implicit: ["src/main/java/Cart.java", "src/main/java/Disk.java", "src/test/resources/a.csv"],
    unresolved: false,
  });
});

test("Swift reaches whole targets", async () => {
  const files = {
    "Tests/CartTests/A.swift": "import XCTest\n@testable import Cart\nimport Tax",
    "Package.swift": 'let p = Package(targets: [.target(name: "Cart"), .target(name: "Tax", path: "Lib")])',
    ...empty("Tests/CartTests/B.swift Sources/Cart/C.swift Sources/Cart/D/E.swift Lib/F.swift"),
  };
  expect(await graph(files)).toEqual({
    to: ["external", "Sources/Cart/C.swift Sources/Cart/D/E.swift", "Lib/F.swift"],
    implicit: ["Tests/CartTests/B.swift"],
    unresolved: false,
  });
});

test("Dart reaches packages, conditional imports and parts", async () => {
  const files = {
    "lib/x.dart":
      "import 'dart:io';\nimport 'package:shop/a.dart' if (dart.library.io) 'b.dart';\nimport 'package:http/http.dart';\npart 'x.g.dart';",
    "pubspec.yaml": "name: shop",
    ...empty("lib/a.dart lib/b.dart lib/x.g.dart"),
  };
  expect((await graph(files)).to).toEqual(["external", "lib/a.dart", "lib/b.dart", "external", "lib/x.g.dart"]);
});

test("a style sheet reaches what it imports", async () => {
  const files = { "x.css": '@import "a.css"; a { b: url(c.png); d: url("data:,") }', ...empty("a.css c.png") };
  expect(await graph(files)).toEqual({ to: ["a.css", "c.png"], implicit: [], unresolved: false });
});

test("an entry file's helpers are the distinct sources in its own folder", async () => {
  const source = 'import "./a"; export * from "./a.js"; import "./b/c"; import "../d"; import "./e.json"; import "fs"';
  const project = new Project(folder({ "m/index.ts": source, ...empty("m/a.ts m/a.js m/b/c.ts d.ts m/e.json") }));
  expect(await ownHelpers(project, "m/index.ts")).toEqual(["m/a.ts", "m/b/c.ts"]);
  expect(["m/index.ts", "__init__.py", "a/mod.rs", "index.html", "index.test.ts"].map(isEntryFile)).toEqual([
    true,
    true,
    true,
    false,
    false,
  ]);
});

test("a path's package is the nearest folder with a manifest", () => {
  const project = new Project(folder(empty("a/go.mod a/b/c.go d/e.go")));
  expect(["a/b/c.go", "a", "d/e.go"].map((path) => packageDirOf(project, path))).toEqual(["a", "a", "."]);
});
