import { cpSync, existsSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { idPart, isFeatureId } from "../../src/hub/names.js";
import { edit, folder, read, snapshot, write } from "../support/folders.js";
import { artifactPack, CANONICAL, canonicalPack, hubServer, LOCAL, yamlAt } from "./fixtures.js";

const at = await hubServer();
const MATRIX = `${CANONICAL}/cart/matrix.yaml`;
const listing = (pack, ...names) => ({
  [`${LOCAL}/${pack}/index.md`]: `## Public API\n\n${names.map((name) => `- \`${name}\` (class)\n`).join("")}`,
});

function hub(files = {}) {
  const root = folder({ ...artifactPack("lib"), ...listing("lib", "Cart", "XMLReader"), ...files });
  return { root, ...at(root) };
}

test("symbols become ids as in AE, and no name gives an empty or ill-formed one", () => {
  const names = ["XMLReader", "parseV2Item", "__init__", "3dModel", "a--b", "合计", "合計"];
  expect(names.map(idPart)).toEqual([
    "xml_reader",
    "parse_v2_item",
    "init",
    "d_model",
    "a_b",
    "u5408_u8ba1",
    "u5408_u8a08",
  ]);
  fc.assert(fc.property(fc.string({ unit: "binary", minLength: 1 }), (name) => isFeatureId(`a.${idPart(name)}`)));
});

describe("scaffold's update", () => {
  async function scaffolded() {
    const tools = hub({ ...artifactPack("other"), ...listing("other", "Thing") });
    await tools.canonical("scaffold", { concept: "cart", title: "Cart", from_artifact: ["lib", "other"] });
    const update = (more) =>
      tools.canonical("scaffold", { concept: "cart", update: true, from_artifact: "lib", ...more });
    return { ...tools, update };
  }

  test("tombstones and revives its own rows, and leaves hand-written ones and other artifacts' alone", async () => {
    const { root, update } = await scaffolded();
    edit(root, MATRIX, "features:\n", "features:\n  # by hand\n  - id: lib.never_negative\n    spec: Holds.\n");
    edit(root, MATRIX, "Cart (class): not described yet.", "A basket.");
    const whole = read(root, MATRIX);
    write(root, listing("lib", "XMLReader"));
    expect(await update()).toMatchObject({
      added: [],
      removed: ["lib.cart"],
      kept: ["lib.never_negative"],
      unchanged: 3,
    });
    expect(await update()).toMatchObject({ added: [], removed: [], unchanged: 4 });
    write(root, listing("lib", "Cart", "XMLReader"));
    expect(await update()).toMatchObject({ added: ["lib.cart"], revived: ["lib.cart"] });
    expect(read(root, MATRIX)).toBe(whole);
  });

  test("keeps a rename to an id with no symbol on every later run, and can undo it", async () => {
    const { root, update } = await scaffolded();
    await update({ renames: [{ from: "lib.cart", to: "lib.basket" }] });
    const renamed = read(root, MATRIX);
    await update();
    expect(read(root, MATRIX)).toBe(renamed);
    await update({ renames: [{ from: "lib.basket", to: "lib.cart" }] });
    const rows = yamlAt(root, MATRIX).features;
    expect(rows.filter((row) => row.removed)).toMatchObject([{ id: "lib.basket", renamed_to: "lib.cart" }]);
    write(root, listing("lib", "XMLReader"));
    expect((await update()).removed).toEqual(["lib.cart"]);
  });

  test("takes AE's untouched placeholder rows for its own", async () => {
    const { canonical } = hub(
      canonicalPack("cart", [{ id: "lib.gone", spec: "Gone (class) — fill in the spec here." }]),
    );
    const result = await canonical("scaffold", { concept: "cart", update: true, from_artifact: "lib" });
    expect(result).toMatchObject({ removed: ["lib.gone"], added: ["lib.cart", "lib.xml_reader"] });
  });
});

test("get gives the outline, then chosen cells of several packs with who implements them", async () => {
  const { canonical } = hub({
    ...canonicalPack("cart", [
      { id: "a.b", spec: "Does.", invariant: "Holds.", tags: ["x", "y"] },
      { id: "a.old", removed: true },
    ]),
    ...canonicalPack("shop/bill", [{ id: "c.d", spec: "Bills." }]),
    ...artifactPack("lib", ["cart"], [{ id: "a.b", canonical: "cart", impl: "done" }]),
  });
  expect((await canonical("list")).concepts).toEqual(["cart", "shop/bill"]);
  const outline = await canonical("get", { concept: "cart" });
  expect(outline).toMatchObject({ feature_ids: ["a.b"], tombstones: ["a.old"], artifacts: [{ name: "lib", done: 1 }] });
  expect(JSON.stringify(outline)).not.toContain("Holds.");
  const { packs } = await canonical("get", {
    concepts: ["cart", "shop/bill"],
    ids: ["a.b", "c.d"],
    columns: ["spec", "tags"],
  });
  expect(packs.map((pack) => pack.features)).toEqual([
    [{ id: "a.b", spec: "Does.", tags: ["x", "y"], artifacts: { lib: "done" } }],
    [{ id: "c.d", spec: "Bills.", artifacts: {} }],
  ]);
});

test("a large pack is paged, with no row lost", async () => {
  const features = Array.from({ length: 600 }, (_, at) => ({
    id: `a.f${at}`,
    spec: "Does one thing well. ".repeat(4),
  }));
  const pages = await hub(canonicalPack("cart", features)).canonical.pages("get", { concept: "cart", ids: ["*"] });
  expect(pages.length).toBeGreaterThan(1);
  expect(pages.flatMap((page) => page.features)).toMatchObject(features);
});

test("diff says which changes break consumers", async () => {
  const before = [
    { id: "a.gone" },
    { id: "a.strict", invariant: "Loose." },
    { id: "a.worded", spec: "Old." },
    { id: "a.same", spec: "A b" },
  ];
  const after = [
    { id: "a.gone", removed: true },
    { id: "a.strict", invariant: "Tight." },
    { id: "a.worded", spec: "New." },
    { id: "a.same", spec: "A\nb" },
    { id: "a.new" },
  ];
  const { canonical } = hub({
    ...canonicalPack("cart", before, { folder: `${CANONICAL}/cart/v1` }),
    ...canonicalPack("cart", after, { version: 2 }),
  });
  const { changes } = await canonical("diff", { concept: "cart" });
  expect(changes.map(({ id, change, breaking }) => `${id} ${change} ${breaking}`)).toEqual([
    "a.gone removed true",
    "a.new added false",
    "a.strict changed true",
    "a.worded changed false",
  ]);
  expect(await canonical("diff", { concept: "cart", from: 9 })).toMatchObject({
    warnings: [expect.stringContaining("@v9")],
  });
});

test("a snapshot that was cut short at any point is completed by running it again", async () => {
  const start = canonicalPack("cart", [{ id: "a.b" }]);
  const whole = hub(start);
  await whole.canonical("snapshot", { concept: "cart" });
  const order = ["v1/matrix.yaml", "v1/meta.yaml", "CHANGELOG.md", "matrix.yaml"].map(
    (name) => `${CANONICAL}/cart/${name}`,
  );
  for (let written = 1; written <= order.length; written++) {
    const cut = hub({
      ...start,
      ...Object.fromEntries(order.slice(0, written).map((path) => [path, read(whole.root, path)])),
    });
    await cut.canonical("snapshot", { concept: "cart" });
    expect(snapshot(cut.root)).toEqual(snapshot(whole.root));
  }
});

describe("distill", () => {
  const features = [
    { id: "a.b", spec: "Old.", tags: ["x"] },
    { id: "a.old", removed: true },
  ];
  const draftOf = (rows, more) => ({
    schema: "ae.canonical.draft.v1",
    matrix: { schema: "ae.canonical_matrix.v1", features: rows },
    ...more,
  });
  const asked = { pack: "lib", concept: "cart" };

  test("hands over the task, shows the draft's effect, and saves only with apply", async () => {
    const { root, canonical } = hub(canonicalPack("cart", features));
    const before = snapshot(root);
    const { task, draft_schema } = await canonical("distill", asked);
    expect(task).toMatchObject({ task: "distill_pack", matrix_seed_rows: [features[0]] });
    expect(draft_schema.required).toEqual(["schema", "matrix"]);

    const proposed_concepts = [{ name: "Rounding", spec: "Rounds.", invariant: "To cents." }];
    const rows = [
      { id: "a.b", spec: "New.", cost: "O(n)" },
      { id: "a.old", spec: "Back." },
    ];
    const draft = draftOf(rows, { index_md: "# Cart", proposed_concepts });
    expect(await canonical("distill", { ...asked, draft })).toMatchObject({
      applied: false,
      diff: { changed_features: ["a.b"] },
    });
    expect(snapshot(root)).toEqual(before);

    await canonical("distill", { ...asked, draft, apply: true });
    expect(yamlAt(root, MATRIX).features).toEqual([
      { id: "a.b", spec: "New.", tags: ["x"], cost: "O(n)" },
      features[1],
    ]);
    expect(read(root, `${CANONICAL}/cart/index.md`)).toBe("# Cart\n");

    await canonical("accept-concept", { concept: "cart", id: "shop/a.round", from_proposal: "Rounding" });
    const accepted = { id: "shop/a.round", spec: "Rounds.", invariant: "To cents.", provenance: "accepted_concept" };
    expect(yamlAt(root, MATRIX).features.at(-1)).toEqual(accepted);
    expect(existsSync(join(root, CANONICAL, "cart/.last_proposals.json"))).toBe(false);
  });

  test("makes a new pack of a draft with no rows", async () => {
    const { root, canonical } = hub();
    await canonical("distill", { ...asked, draft: draftOf([]), apply: true });
    expect(yamlAt(root, `${CANONICAL}/cart/meta.yaml`).provenance.authored).toBe("distilled_from_artifact");
  });

  const taken = { concept: "cart", from_proposal: "None" };
  const updating = { concept: "cart", update: true, from_artifact: "lib" };
  const row = { pack: "linked", id: "a.b" };
  test.each([
    ["canonical_exists", "canonical", "init", { concept: "cart", title: "Cart" }],
    ["canonical_exists", "canonical", "scaffold", { concept: "cart", title: "Cart", from_artifact: "lib" }],
    ["canonical_exists", "canonical", "import", { from: `${CANONICAL}/cart`, as: "cart" }],
    ["artifact_not_found", "canonical", "scaffold", { concept: "new", title: "New", from_artifact: ["lib", "no"] }],
    ["artifact_not_found", "canonical", "distill", { ...asked, pack: "no" }],
    ["canonical_not_found", "canonical", "scaffold", { ...updating, concept: "no" }],
    ["canonical_not_found", "canonical", "accept-concept", { ...taken, concept: "no", id: "a.b" }],
    ["canonical_not_found", "canonical", "diff", { concept: "no" }],
    ["canonical_not_found", "artifact", "link", { pack: "lib", canonical: "no" }],
    ["canonical_not_found", "artifact", "upgrade-canonical", { pack: "lib", canonical: "cart", to: 5 }],
    ["id_collision", "canonical", "accept-concept", { ...taken, id: "a.old" }],
    ["proposal_not_found", "canonical", "accept-concept", { ...taken, id: "a.new" }],
    [
      "id_not_in_matrix",
      "canonical",
      "distill",
      { ...asked, apply: true, draft: draftOf([{ id: "a.b", spec: "x" }, { id: "a.new" }]) },
    ],
    ["distillation_failed", "canonical", "distill", { ...asked, apply: true, draft: { schema: "other" } }],
    ["verify_failed", "artifact", "verify", { pack: "linked", strict: true }],
    ["not_found", "artifact", "set", { ...row, id: "a.typo", cells: { impl: "done" } }],
    ["not_found", "canonical", "get", { concept: "cart", columns: ["typo"] }],
    ["too_large", "artifact", "set", { ...row, cells: { notes: "x".repeat(2_200_000) } }],
    ["outside_root", "canonical", "import", { from: "..", as: "x" }],
    ["outside_root", "artifact", "export", { pack: "lib", to: "../x" }],
    ["validation_error", "artifact", "set", { ...row, cells: { impl: "finished" } }],
    ["validation_error", "artifact", "set", { ...row, cells: { impl: "deviates", deviation: "omitted" } }],
    ["validation_error", "artifact", "set", { ...row, cells: { id: "a.c" } }],
    ["validation_error", "artifact", "verify", { pack: "no" }],
    ["validation_error", "artifact", "link", { pack: "lib", canonical: "cart@latest" }],
    ["validation_error", "canonical", "scaffold", { ...updating, overwrite: true }],
    ["validation_error", "canonical", "scaffold", { ...updating, renames: [{ from: "a.no", to: "a.c" }] }],
    ["validation_error", "canonical", "scaffold", { ...updating, renames: [{ from: "a.b", to: "a.old" }] }],
    ["validation_error", "canonical", "init", { concept: "untitled" }],
  ])("%s from %s %s changes nothing", async (code, tool, operation, input) => {
    const tools = hub({ ...canonicalPack("cart", features), ...artifactPack("linked", ["cart", "dangling"]) });
    const before = snapshot(tools.root);
    expect((await tools[tool].fail(operation, input)).code).toBe(code);
    expect(snapshot(tools.root)).toEqual(before);
  });
});

test("every operation but scan needs a hub", async () => {
  const { canonical, artifact } = at(folder());
  const input = { concept: "a", title: "A", from_artifact: "a", pack: "a", from: "a", id: "a.b", from_proposal: "a" };
  for (const operation of Object.keys((await canonical()).operations)) {
    expect((await canonical.fail(operation, input)).code).toBe("no_hub");
  }
  for (const operation of Object.keys((await artifact()).operations).slice(1)) {
    const error = await artifact.fail(operation, { pack: "a", canonical: "a", id: "a.b", cells: { a: 1 }, to: 1 });
    expect(error.code).toBe("no_hub");
  }
});

test.each(["../x", "a/../../x", "/x", "a\\..\\x", "C:x", ".", "a//b", "a/v2", "nul", "a\0"])(
  "%j never becomes a path",
  async (name) => {
    const { root, canonical, artifact } = hub(canonicalPack("cart", []));
    const before = snapshot(root);
    const errors = await Promise.all([
      canonical.fail("init", { concept: name, title: "X" }),
      canonical.fail("get", { concept: name }),
      canonical.fail("import", { from: `${CANONICAL}/cart`, as: name }),
      canonical.fail("import", { from: `${LOCAL}/lib`, as: name }),
      canonical.fail("scaffold", { concept: "x", title: "X", from_artifact: name }),
      artifact.fail("link", { pack: "lib", canonical: name }),
      artifact.fail("sync", { pack: name, prune: true }),
    ]);
    expect(new Set(errors.map((error) => error.code))).toEqual(new Set(["validation_error"]));
    expect(snapshot(root)).toEqual(before);
  },
);

test("a pack that is a link out of the project is neither read nor written", async () => {
  const outside = folder(canonicalPack("cart", [], { folder: "." }));
  const { root, canonical } = hub();
  mkdirSync(join(root, CANONICAL));
  symlinkSync(outside, join(root, CANONICAL, "cart"), "junction");
  const before = snapshot(outside);
  expect((await canonical.fail("get", { concept: "cart" })).code).toBe("outside_root");
  expect((await canonical.fail("init", { concept: "cart", title: "X", overwrite: true })).code).toBe("outside_root");
  expect(snapshot(outside)).toEqual(before);
});

test("exported packs are imported by another hub, without the first one's paths or bindings", async () => {
  const first = hub({
    ...canonicalPack("cart", [{ id: "a.b" }]),
    ...artifactPack("lib", ["cart"], [], { source: { type: "path", path: "lib" } }),
    [`${LOCAL}/lib/pack.lock`]: "version: 1\n",
  });
  await first.artifact("export", { pack: "lib", to: "out/lib" });
  await first.artifact("export", { canonical: "cart", to: "out/cart" });
  expect((await first.artifact.fail("export", { pack: "lib", to: "out/cart" })).code).toBe("artifact_exists");

  const second = hub();
  cpSync(join(first.root, "out"), join(second.root, "in"), { recursive: true });
  expect((await second.canonical.fail("import", { from: "in/lib" })).code).toBe("artifact_exists");
  const imported = await second.canonical("import", { from: "in/lib", as: "theirs" });
  expect(imported.warnings).toEqual([expect.stringContaining("cart")]);
  expect(existsSync(join(second.root, imported.path, "pack.lock"))).toBe(false);
  expect((await second.artifact("sync", { prune: true })).pruned).toEqual([]);
  expect(await second.canonical("import", { from: "in/cart", as: "copy" })).toMatchObject({
    imported_as: "copy",
    concept_in_meta: "cart",
  });
  expect(read(second.root, `${CANONICAL}/copy/matrix.yaml`)).toBe(read(first.root, MATRIX));
});
