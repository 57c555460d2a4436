import { createHash } from "node:crypto";
import { existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { edit, folder, read, snapshot, write } from "../support/folders.js";
import { artifactPack, canonicalPack, entriesOf, hubServer, LOCAL, monorepo, yamlAt } from "./fixtures.js";

const at = await hubServer();

async function scanned(files = monorepo) {
  const root = folder(files);
  const tools = at(root);
  return { root, ...tools, result: await tools.artifact("scan") };
}

describe("scan", () => {
  test("names JVM, Swift and Dart packages from their manifests, and lists their symbols", async () => {
    const { result, root } = await scanned({
      "a/pom.xml": "<project><parent><artifactId>no</artifactId></parent><artifactId>cart-java</artifactId></project>",
      "a/src/main/java/Cart.java": "public class Cart {}\n",
      "b/build.gradle.kts": "",
      "b/settings.gradle.kts": 'rootProject.name = "cart-kt"\n',
      "b/src/main/kotlin/Cart.kt": "class Cart\n",
      "c/Package.swift": 'let package = Package(\n  name: "CartKit")\n',
      "c/Sources/CartKit/Cart.swift": "public struct Cart {}\n",
      "d/pubspec.yaml": "name: cart_dart\n",
      "d/LICENSE": "MIT License\n",
      "d/lib/cart.dart": "/// One basket.\nclass Cart {}\n",
    });
    expect(result.artifacts.map(({ name, language, symbols }) => `${name} ${language} ${symbols}`)).toEqual([
      "CartKit swift 1",
      "cart-java java 1",
      "cart-kt kotlin 1",
      "cart_dart dart 1",
    ]);
    expect(read(root, `${LOCAL}/cart_dart/index.md`)).toContain("- `Cart` (class) — One basket. [lib/cart.dart]\n");
    expect(yamlAt(root, `${LOCAL}/cart_dart/meta.yaml`)).toMatchObject({
      source: { path: "d" },
      license: { spdx: "MIT" },
    });
  });

  test("gives packages with one name, a hostile name or a broken manifest a folder each", async () => {
    const { result } = await scanned({
      "a/package.json": '{"name":"cart"}',
      "b/Cargo.toml": '[package]\nname = "Cart"\n',
      "c/package.json": '{"name":"../../.."}',
      "客户 (beta)/Cargo.toml": "[package\n",
      "a/esm/package.json": '{ "type": "module" }',
      "a/test/fixtures/x/package.json": '{"name":"fixture"}',
    });
    expect(result.ingested).toEqual(["Cart-rust", "c", "cart", "客户 (beta)"]);
    expect(result.warnings).toEqual([expect.stringContaining("客户 (beta)/Cargo.toml")]);
  });

  test("keeps links, cells, comments, prose and bindings when it runs again, even after a move", async () => {
    const { root, artifact } = await scanned({ ...monorepo, ...canonicalPack("cart", [{ id: "cart.total" }]) });
    await artifact("link", { pack: "cart_rs", canonical: "cart" });
    await artifact("set", { pack: "cart_rs", id: "cart.total", cells: { impl: "done", owners: ["a", "b"] } });
    const pack = `${LOCAL}/cart_rs`;
    edit(root, `${pack}/meta.yaml`, "- path: src/lib.rs", "- path: src/lib.rs # the crate's root");
    edit(root, `${pack}/meta.yaml`, "kind: local", "# ours\nkind: local\nteam: shop");
    edit(root, `${pack}/index.md`, "## Public API\n", "## Public API\n\nAll are pure.\n");
    write(root, { [`${pack}/pack.lock`]: "version: 1\n", "packages/rs/src/lib.rs": "pub fn sum() {}\n" });
    renameSync(join(root, "packages/rs"), join(root, "packages/rust"));
    const matrix = read(root, `${pack}/matrix.yaml`);

    expect((await artifact("scan")).ingested).toHaveLength(4);
    const meta = read(root, `${pack}/meta.yaml`);
    for (const kept of ["# ours", "team: shop", "# the crate's root", "- cart\n", "path: packages/rust"]) {
      expect(meta).toContain(kept);
    }
    expect(read(root, `${pack}/index.md`)).toContain("All are pure.\n\n- `sum` (function) [src/lib.rs]\n");
    expect(read(root, `${pack}/matrix.yaml`)).toBe(matrix);
    expect(read(root, `${pack}/pack.lock`)).toBe("version: 1\n");
  });

  test("with strict fails on a folder with no package, after writing the rest", async () => {
    const root = folder(monorepo);
    const error = await at(root).artifact.fail("scan", { strict: true });
    expect(error).toMatchObject({ code: "unhandled_subdirs", details: { skipped: ["docs"] } });
    expect((await at(root).artifact("list")).artifacts).toHaveLength(4);
  });

  test("leaves a malformed artifact as it is, and scans the others", async () => {
    const { root, artifact } = await scanned();
    write(root, { [`${LOCAL}/cart/meta.yaml`]: "schema: [\n" });
    const again = await artifact("scan");
    expect(again.ingested).toEqual(["cart-go", "cart-py", "cart_rs"]);
    expect(again.warnings[0]).toContain("cart/meta.yaml");
    expect(read(root, `${LOCAL}/cart/meta.yaml`)).toBe("schema: [\n");
  });
});

describe("sync", () => {
  test("reports added, modified and removed files once", async () => {
    const { root, artifact } = await scanned();
    write(root, { "packages/ts/src/new.ts": "export {};\n", "packages/ts/src/index.ts": "export const a = 1;\n" });
    rmSync(join(root, "packages/ts/src/cart.ts"));
    const changes = "file src/cart.ts removed, file src/index.ts changed, file src/new.ts added";
    expect(await entriesOf(root)).toMatchObject([
      { kind: "drift", message: `cart has code drift since the last sync: ${changes}.` },
    ]);
    expect((await artifact("sync", { pack: "cart" })).results[0].code_drift).toEqual([
      { path: "src/cart.ts", change: "removed" },
      { path: "src/index.ts", change: "modified" },
      { path: "src/new.ts", change: "added" },
    ]);
    expect(yamlAt(root, `${LOCAL}/cart/drift.yaml`).code_drift).toHaveLength(3);
    const before = snapshot(root);
    expect((await artifact("sync")).results.filter((result) => result.changed)).toEqual([]);
    expect(snapshot(root)).toEqual(before);
  });

  test("sees no drift in a checkout with other line ends, or in an edited test", async () => {
    const { root } = await scanned();
    const path = "packages/ts/src/cart.ts";
    write(root, { [path]: read(root, path).replaceAll("\n", "\r\n"), "packages/ts/src/cart.test.ts": "" });
    expect(await entriesOf(root)).toEqual([]);
  });

  test("prunes only when asked", async () => {
    const { root, artifact } = await scanned();
    rmSync(join(root, "packages/py"), { recursive: true });
    expect(await artifact("sync")).toMatchObject({
      pruned: [],
      warnings: [expect.stringContaining("packages/py is gone")],
    });
    expect(await entriesOf(root)).toMatchObject([{ tier: 3, artifact: "cart-py" }]);
    expect((await artifact("sync", { prune: true })).pruned).toEqual(["cart-py"]);
    expect(existsSync(join(root, LOCAL, "cart-py"))).toBe(false);
  });

  test("finds the code of an AE hub made in another checkout, and prunes nothing that it cannot see", async () => {
    const code = "pub fn total() {}\n";
    const files = [{ path: "src/lib.rs", sha256: createHash("sha256").update(code).digest("hex") }];
    const source = (name) => ({
      extractor: "rust_v1",
      source: { type: "path", path: `/old/shop/crates/${name}`, files },
    });
    const root = folder({
      "crates/cart/Cargo.toml": '[package]\nname = "renamed"\n',
      "crates/cart/src/lib.rs": code,
      ...artifactPack("cart", [], [], source("cart")),
      ...artifactPack("far", [], [], source("far")),
    });
    expect(await entriesOf(root)).toEqual([]);
    expect((await at(root).artifact("sync", { prune: true })).pruned).toEqual([]);
    expect(yamlAt(root, `${LOCAL}/cart/meta.yaml`).source.path).toBe("crates/cart");
    expect((await at(root).artifact("scan")).ingested).toEqual(["cart"]);
  });
});
