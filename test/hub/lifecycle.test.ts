import { expect, test } from "vitest";
import { edit, folder, read, snapshot } from "../support/folders.js";
import { brief, CANONICAL, entriesOf, hubServer, LOCAL, monorepo, yamlAt } from "./fixtures.js";

const at = await hubServer();

test("a monorepo in four languages goes from scan to an upgraded pack, with the right tiers at each step", async () => {
  const root = folder(monorepo);
  const { artifact, canonical } = at(root);
  const concept = "shop/cart";
  const tiers = async (pack) => brief((await artifact("verify", { pack })).entries);

  const scanned = await artifact("scan");
  expect(scanned.artifacts.map(({ name, language, path, symbols }) => [name, language, path, symbols])).toEqual([
    ["cart", "typescript", "packages/ts", 2],
    ["cart-go", "go", "services/deep/go", 2],
    ["cart-py", "python", "packages/py", 1],
    ["cart_rs", "rust", "packages/rs", 1],
  ]);
  expect(await entriesOf(root)).toEqual([]);

  const made = await canonical("scaffold", { concept, title: "Cart", from_artifact: "cart" });
  expect(made).toMatchObject({ version: 1, feature_count: 2, authored: "scaffolded", from_artifacts: ["cart"] });
  expect(brief(await entriesOf(root))).toEqual(["4 shop/cart"]);

  const matrix = `${CANONICAL}/shop/cart/matrix.yaml`;
  edit(root, matrix, 'Sums the lines."\n    invariant: ""', 'Sums the lines."\n    invariant: Never negative.');
  for (const pack of scanned.ingested) await artifact("link", { pack, canonical: concept });
  expect(await tiers("cart")).toEqual(["1 cart cart.total", "3 cart cart.add_item"]);
  expect((await artifact("get", { pack: "cart-py" })).no_matching_symbol).toEqual(["cart.add_item"]);
  expect((await artifact("get", { pack: "cart-go" })).no_matching_symbol).toEqual([]);

  await artifact("set", { pack: "cart", id: "cart.total", cells: { impl: "done", tests: "yes" } });
  for (const pack of ["cart", "cart-go"]) await artifact("set", { pack, id: "cart.add_item", cells: { impl: "done" } });
  const { entries } = await artifact("verify", { pack: "cart", strict: true });
  expect(entries).toMatchObject([{ tier: 3, feature_id: "cart.total", message: expect.stringContaining("claimed") }]);

  expect(await canonical("snapshot", { concept })).toMatchObject({
    version: 2,
    snapshot_dir: `${CANONICAL}/${concept}/v1`,
  });
  await artifact("upgrade-canonical", { pack: "cart-go", canonical: concept, to: 1 });
  expect(read(root, `${CANONICAL}/${concept}/CHANGELOG.md`)).toContain("## v2: migration from v1");

  for (const file of ["index", "cart"]) edit(root, `packages/ts/src/${file}.ts`, "addItem", "addLine");
  expect(await tiers("cart")).toEqual(["3 cart cart.total", "3 cart"]);
  expect((await artifact("sync", { pack: "cart" })).results).toMatchObject([
    { changed: true, code_drift_count: 2, symbols_added: ["addLine"], symbols_removed: ["addItem"] },
  ]);
  const update = {
    concept,
    update: true,
    from_artifact: "cart",
    renames: [{ from: "cart.add_item", to: "cart.add_line" }],
  };
  expect(await canonical("scaffold", update)).toMatchObject({
    added: [],
    removed: [],
    renamed: update.renames,
    unchanged: 1,
  });
  expect(await tiers("cart")).toEqual(["3 cart cart.total"]);
  expect(await tiers("cart_rs")).toEqual(["1 cart_rs cart.total", "3 cart_rs cart.add_line"]);
  expect((await artifact("get", { pack: "cart-go" })).features.map(({ id }) => id)).toContain("cart.add_item");

  expect(await canonical("diff", { concept, from: "v1", to: 2 })).toMatchObject({
    added_features: ["cart.add_line"],
    removed_features: ["cart.add_item"],
    breaking: true,
  });
  const upgraded = await artifact("upgrade-canonical", { pack: "cart-go", canonical: concept, to: 2 });
  expect(upgraded).toMatchObject({ canonical: "shop/cart@v2", rows_added: ["cart.add_line"] });
  expect(await tiers("cart-go")).toEqual(["1 cart-go cart.total"]);

  await canonical("snapshot", { concept });
  expect(yamlAt(root, `${LOCAL}/cart-go/meta.yaml`).references_canonical).toEqual(["shop/cart@v2"]);
  expect(await tiers("cart-go")).toEqual(["1 cart-go cart.total"]);

  const before = snapshot(root);
  await artifact("scan");
  await canonical("scaffold", update);
  expect(snapshot(root)).toEqual(before);
});

test("a first call writes nothing, and its next calls work as given", async () => {
  const root = folder(monorepo);
  const { artifact, canonical, server } = at(root);
  const follow = async (tool) => {
    const before = snapshot(root);
    const first = await tool();
    expect(snapshot(root)).toEqual(before);
    expect(Object.keys(first.operations)).toContain("list");
    for (const next of first.next) await server.call(next.tool, { ...next.arguments, root });
    return first;
  };
  expect(await follow(canonical)).toMatchObject({ hub_path: null, total: 0 });
  await canonical("init", { concept: "cart", title: "Cart" });
  expect(await follow(canonical)).toMatchObject({ concepts: ["cart"] });
  expect(await follow(artifact)).toMatchObject({ total: 4 });
});

test("the two tools take at most 3,000 bytes of the tool list", async () => {
  const { tools } = await at(folder()).server.client.listTools();
  const ours = tools.filter(({ name }) => /canonical|artifact/.test(name));
  expect(ours).toHaveLength(2);
  expect(JSON.stringify(ours).length).toBeLessThanOrEqual(3000);
});
