import { describe, expect, test } from "vitest";
import { Project } from "../../src/disk/project.js";
import { packFindings } from "../../src/hub/findings.js";
import { linkedArtifacts } from "../../src/hub/linked-features.js";
import { packMatrices } from "../../src/hub/overview.js";
import { packRules } from "../../src/hub/rules.js";
import { folder, write } from "../support/folders.js";
import { artifactPack, brief, CANONICAL, canonicalPack, entriesOf, LOCAL } from "./fixtures.js";

const row = (id, cells, canonical = "cart") => ({ id, canonical, ...cells });

describe("a feature's tier", () => {
  test.each([
    ["Holds.", undefined, "unbound", 1],
    ["Holds.", { impl: "done", tests: "partial" }, "unbound", 1],
    ["Holds.", { impl: "n_a" }, "unbound", 1],
    ["Holds.", { impl: "done", tests: "yes" }, "unbound", 3],
    ["Holds.", { impl: "done", tests: "yes" }, "failing", 1],
    ["", { impl: "done" }, "missing", 1],
    ["Holds.", { impl: "done", tests: "no" }, "proven", undefined],
    ["Holds.", { impl: "partial" }, "proven", 3],
    ["Holds.", { impl: "done" }, "stale", 3],
    ["Holds.", { impl: "done" }, "unrun", 3],
    ["Holds.", { impl: "done", tests: "yes" }, "reworded", 3],
    ["", undefined, "unbound", 3],
    ["", { impl: "planned" }, "unbound", 3],
    ["", { impl: "done" }, "unbound", undefined],
    ["", { impl: "n_a" }, "unbound", undefined],
  ])("invariant %j, row %j, proof %s: %s", async (invariant, cells, proof, tier) => {
    const root = folder({
      ...canonicalPack("cart", [{ id: "cart.total", invariant }]),
      ...artifactPack("ts", ["cart"], cells ? [row("cart.total", cells)] : []),
    });
    const entries = await entriesOf(root, { proofOf: () => ({ proof }) });
    expect(entries.map((entry) => [entry.tier, entry.proof])).toEqual(tier ? [[tier, proof]] : []);
  });

  test("is marked accepted by drift.yaml or by an accepted deviation", async () => {
    const features = ["a.one", "a.two", "a.three"].map((id) => ({ id, invariant: "Holds." }));
    const root = folder({
      ...canonicalPack("cart", features),
      ...artifactPack("ts", ["cart"]),
      [`${LOCAL}/ts/drift.yaml`]: "schema: ae.artifact.drift.v1\naccepted:\n  - { feature_id: a.one, note: Later. }\n",
    });
    const proofOf = (_pack, _concept, id) => ({ proof: "unbound", accepted: id === "a.two" ? "Later." : undefined });
    expect((await entriesOf(root, { proofOf })).map((entry) => entry.accepted_drift)).toEqual([true, true, undefined]);
  });

  test("is its own for equal ids of two packs, and none for a tombstone", async () => {
    const root = folder({
      ...canonicalPack("cart", [{ id: "shop/a.total" }, { id: "a.old", invariant: "Holds.", removed: true }]),
      ...canonicalPack("bill", [{ id: "shop/a.total" }]),
      ...artifactPack("ts", ["cart", "bill"], [row("shop/a.total", { impl: "done" })]),
    });
    expect(await entriesOf(root)).toMatchObject([{ tier: 3, canonical: "bill", feature_id: "shop/a.total" }]);
  });
});

test("a dangling reference and a malformed pack are tier 1, and hide nothing else", async () => {
  const root = folder({
    ...canonicalPack("cart", []),
    ...canonicalPack("lonely", []),
    ...artifactPack("a", ["gone", "cart@v7", "cart@latest", "../x"]),
    ...artifactPack("b", [], [row("a.b", { impl: "finished" })]),
  });
  expect(brief(await entriesOf(root))).toEqual(["1 a gone", "1 a cart", "1 a cart", "1 a ../x", "1 b", "4 lonely"]);
});

describe("an upstream blocker", () => {
  const hub = {
    ...canonicalPack(
      "cart",
      ["a.done", "a.planned", "a.absent", "a.moot"].map((id) => ({ id })),
    ),
    ...artifactPack(
      "up",
      ["cart"],
      [row("a.done", { impl: "done" }), row("a.planned", { impl: "planned" }), row("a.moot", { impl: "n_a" })],
    ),
    ...artifactPack("one"),
    ...artifactPack("two"),
    [`${LOCAL}/one/requires.yaml`]: '- { artifact: up, canonical: cart, features: ["*"] }\n',
    [`${LOCAL}/two/matrix.yaml`]: `schema: ae.artifact_matrix.v1
requires:
  - { artifact: up, canonical: cart, features: [a.planned, a.done] }
  - { artifact: ghost, canonical: cart, features: [a.done] }
`,
  };
  const blockers = async (options) =>
    (await entriesOf(folder(hub), options))
      .filter((entry) => entry.tier === 2)
      .map((entry) => `${entry.artifact} ${entry.feature_id} ${entry.downstream_count}`);

  test("counts *, planned and absent upstreams, the most depended-on first", async () => {
    expect(await blockers()).toEqual(["up a.planned 2", "ghost a.done 1", "up a.absent 1"]);
  });

  test("is shown to the pack that waits for it", async () => {
    expect(await blockers({ pack: "one" })).toEqual(["up a.planned 2", "up a.absent 1"]);
    expect(await blockers({ pack: "up" })).toEqual([]);
  });

  test("includes a done feature whose test fails", async () => {
    expect(await blockers({ proofOf: () => ({ proof: "failing" }) })).toContain("up a.done 2");
  });
});

describe("a hub as AE writes it", () => {
  const matrix = `schema: ae.canonical_matrix.v1
concept: cart
version: 1
column_schema:
features:
  - id: cart.total
    cells: { spec: Nested., invariant: Never negative. }
    spec: Flat wins.
  - id: cart.size
    spec: 1.10
    removed: "true"
`;
  const files = {
    ...canonicalPack("cart", [], { folder: `${CANONICAL}/cart/v1` }),
    [`${CANONICAL}/cart/v1/matrix.yaml`]: matrix,
    ...artifactPack("ts", ["cart@v1"]),
    [`${LOCAL}/ts/matrix.yaml`]:
      "schema: ae.artifact_matrix.v1\nfeatures:\n  - id: cart.total\n    canonical: cart\n    impl: done\n    tests: yes\n",
  };
  const forms = {
    "as it is": (text) => text,
    "with CRLF and a byte-order mark": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
    "with a quoted version": (text) => text.replace("version: 1", 'version: "1"'),
    "in UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    "through a YAML 1.1 tool": (text) => text.replace("tests: yes", "tests: true").replace("impl: done", "impl: Done"),
  };

  test.each(Object.keys(forms))("gives its pinned features, saved %s", async (form) => {
    const root = folder(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, forms[form](text)])));
    expect(await linkedArtifacts(new Project(root))).toEqual([
      {
        name: "ts",
        folder: `${LOCAL}/ts`,
        features: [
          {
            id: "cart.total",
            canonical: "cart",
            text: "Flat wins. Never negative.",
            invariant: "Never negative.",
            impl: "done",
            tests: "yes",
          },
          { id: "cart.size", canonical: "cart", text: "1.10", invariant: "", impl: "missing" },
        ],
      },
    ]);
  });
});

test("a matrix shows each linked artifact's cells", async () => {
  const cells = { impl: "deviates", deviation: "renamed", notes: "Idiom." };
  const root = folder({
    ...canonicalPack("cart", [{ id: "a.b", spec: "Does." }], { title: "Cart" }),
    ...artifactPack("ts", ["cart"], [row("a.b", cells)]),
    ...artifactPack("unlinked"),
  });
  expect(await packMatrices(new Project(root))).toEqual([
    {
      concept: "cart",
      title: "Cart",
      version: 1,
      features: [{ id: "a.b", spec: "Does.", invariant: "" }],
      artifacts: [{ name: "ts", version: 1, cells: { "a.b": { impl: "deviates", deviation: "renamed" } } }],
    },
  ]);
});

test("a project with no hub has no entries, promises, findings or matrices", async () => {
  const project = new Project(folder());
  const all = [entriesOf(project.root), linkedArtifacts(project), packFindings(project), packMatrices(project)];
  expect(await Promise.all(all)).toEqual([[], [], [], []]);
});

describe("lint", () => {
  const findingsOf = async (root) =>
    (await packFindings(new Project(root))).map(
      ({ rule, path, line }) => `${rule} ${path.split("/").slice(-2).join("/")}:${line}`,
    );

  test("finds nothing in a sound hub, and then each fault at its line", async () => {
    const root = folder({ ...canonicalPack("cart", [{ id: "shop/cart.total" }]), ...artifactPack("ts", ["cart"]) });
    expect(await findingsOf(root)).toEqual([]);
    write(root, {
      ...canonicalPack("cart", [{ id: "a.b" }, { id: "Total" }, { id: "a.b" }], { license: null, sources: [] }),
      ...canonicalPack(
        "huge",
        Array.from({ length: 51 }, (_, at) => ({ id: `a.f${at}` })),
      ),
      [`${CANONICAL}/huge/index.md`]: "word ".repeat(1501),
      ...artifactPack("ts", [], [row("a.b", { impl: "deviates", tests: true })]),
      ...artifactPack("typo", ["cart"], [row("a.b", { impl: "done" }, "Cart")]),
      ...artifactPack("wrong", [], [row("a.b", { impl: "finished" })]),
      [`${LOCAL}/ts/requires.yaml`]: "- artifact: [\n",
    });
    const found = await findingsOf(root);
    expect(found).toEqual([
      "invalid-feature-id cart/matrix.yaml:6",
      "duplicate-feature-id cart/matrix.yaml:7",
      "missing-field cart/meta.yaml:1",
      "missing-sources cart/meta.yaml:1",
      "pack-bloat huge/matrix.yaml:1",
      "pack-bloat huge/index.md:1",
      "parse-error ts/requires.yaml:2",
      "unexplained-deviation ts/matrix.yaml:3",
      "unsafe-yaml ts/matrix.yaml:3",
      "orphaned-row typo/matrix.yaml:3",
      "parse-error wrong/matrix.yaml:5",
    ]);
    for (const rule of Object.keys(packRules)) expect(found.join()).toContain(rule);
  });

  test("never repeats the API key of a malformed hub.yaml", async () => {
    const root = folder({ ".ae_hub/hub.yaml": "byok:\n  api_key: *made-up-key\n" });
    const findings = await packFindings(new Project(root));
    expect(findings).toMatchObject([{ rule: "parse-error", line: 2 }]);
    expect(JSON.stringify(findings)).not.toContain("made-up-key");
  });
});
