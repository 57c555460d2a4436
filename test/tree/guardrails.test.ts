import { describe, expect, it } from "vitest";
import { Project } from "../../src/disk/project.js";
import { loadTreeFile } from "../../src/tree/files.js";
import { frozenBy, sourcesOf } from "../../src/tree/guardrails.js";
import { folder, spec } from "../support/folders.js";
import { cli } from "../support/product.js";
import { CODE, projectServer } from "./projects.js";

const open = await projectServer();

const code = { "src/db/pool.ts": CODE, "src/ui/page.ts": CODE, "src/cart/tax.ts": CODE, "src/money/cents.ts": CODE };
const bounded = (rule) => spec({ more: `boundaries:\n  - ${rule}` });
const [ROOT, CART] = [".aide/intent.aide", "src/cart/.aide"];

describe("a boundary", () => {
  it.each([
    [CART, "deny: src/db", "src/cart/a.ts", "../db/pool.js", true],
    [CART, "deny: src/db", "src/cart/deep/er/a.ts", "../../../db/pool.js", true],
    [CART, "deny: src/db", "src/cart/a.ts", "../db/not-yet.js", true],
    [CART, "deny: src/db", "src/cart/a.ts", "../money/cents.js", false],
    [CART, "deny: src/db", "src/ui/a.ts", "../db/pool.js", false],
    [CART, "deny: src/db", "src/cart/a.test.ts", "../db/pool.js", false],
    [CART, "deny: ../db", "src/cart/a.ts", "../db/pool.js", true],
    [CART, "deny: ..\\db", "src/cart/a.ts", "../db/pool.js", true],
    [CART, "deny: **/pool.ts", "src/cart/a.ts", "../db/pool.js", true],
    [CART, "deny: src", "src/cart/a.ts", "../db/pool.js", true],
    [CART, "deny: src/**", "src/cart/a.ts", "./tax.js", false],
    [ROOT, "deny: src/db", "src/cart/a.ts", "../db/pool.js", true],
    [ROOT, "deny: src/db", "src/db/a.ts", "./pool.js", false],
    [ROOT, "deny: [src/db, src/ui]", "src/ui/a.ts", "../db/pool.js", true],
    [CART, "deny: fs", "src/cart/a.ts", "node:fs/promises", true],
    [CART, "deny: node:fs", "src/cart/a.ts", "fs", true],
    [CART, "deny:\n      - @prisma/*", "src/cart/a.ts", "@prisma/client", true],
    [CART, "deny: react", "src/cart/a.ts", "react-dom", false],
    [CART, "deny: lodash", "src/cart/a.ts", "lodash.get", false],
    [CART, "allow: src/money", "src/cart/a.ts", "../money/cents.js", false],
    [CART, "allow: src/money", "src/cart/a.ts", "./tax.js", false],
    [CART, "allow: src/money", "src/cart/a.ts", "zod", false],
    [CART, "allow: src/money", "src/cart/a.ts", "../db/pool.js", true],
    [CART, "allow: []", "src/cart/a.ts", "../money/cents.js", true],
  ])("in %s, %j: %s importing %s is a violation: %s", async (path, rule, file, specifier, violates) => {
    const project = open({ ...code, [path]: bounded(rule), [file]: `import "${specifier}";\n` });
    expect(await project.faults("parse-error")).toEqual([]);
    expect(await project.faults("boundary-violation")).toEqual(violates ? [`boundary-violation ${file}:1`] : []);
  });

  it("binds a descendant that allows more, and gives its own reason and remedy", async () => {
    const project = open({
      ...code,
      "src/.aide": bounded("deny: src/db\n    reason: One place: the store.\n    remedy: Call the store."),
      [CART]: bounded("allow: src/db"),
      "src/cart/a.ts": '// import "../db/pool.js";\n\nconst pool = await import("../db/pool.js");\n',
    });
    expect(await project.findings("boundary-violation")).toEqual([
      {
        rule: "boundary-violation",
        severity: "error",
        path: "src/cart/a.ts",
        line: 3,
        message: "src/.aide does not allow the import of ../db/pool.js: One place: the store.",
        fix: "Call the store.",
      },
    ]);
    expect(cli(project.root, ["check"])).toMatchObject({ status: 1, stdout: expect.stringContaining("src/cart/a.ts") });
  });

  it.each([
    [
      "an alias",
      { "tsconfig.json": '{"compilerOptions":{"paths":{"@/*":["./src/*"]}}}' },
      "a.ts",
      'import "@/db/pool";',
    ],
    ["Python", { "src/db/pool.py": "" }, "a.py", "from ..db import pool"],
    ["a Python package", {}, "a.py", "from django.db.models import Model"],
    ["a Rust crate that is named like a prefix of another language", {}, "a.rs", "use package::Box;"],
    ["a Dart library", {}, "a.dart", "import 'package:http/http.dart';"],
    ["Go", { "go.mod": "module shop\n", "src/db/db.go": "package db\n" }, "a.go", 'package a; import "shop/src/db"'],
  ])("is seen through %s", async (_, files, name, text) => {
    const path = `src/cart/${name}`;
    const project = open({
      ...code,
      ...files,
      [CART]: bounded("deny: [src/db, django.db, package, http]"),
      [path]: `${text}\n`,
    });
    expect(await project.faults("boundary-violation")).toEqual([`boundary-violation ${path}:1`]);
  });
});

it("a frozen spec freezes all below it, and a descendant cannot lift that", () => {
  const files = { ...code, "src/.aide": spec({ more: "frozen: true" }), [CART]: spec({ more: "frozen: false" }) };
  const project = new Project(folder(files));
  expect(frozenBy(project, "src/cart/tax.ts")).toBe("src/.aide");
  expect(frozenBy(project, "src/new/file.ts")).toBe("src/.aide");
  expect(frozenBy(project, "srcs/file.ts")).toBeUndefined();
});

it("sources count from the root or the spec, in either kind of slash, and a URL is left out", () => {
  const more = "sources:\n  - docs/prd.md#tax\n  - docs\\adr.md\n  - ./notes.md\n  - https://example.invalid/a";
  const project = new Project(folder({ [CART]: spec({ more }) }));
  expect(sourcesOf(project, loadTreeFile(project, CART))).toEqual(["docs/prd.md", "docs/adr.md", "src/cart/notes.md"]);
});
