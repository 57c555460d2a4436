import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Project } from "../../src/disk/project.js";
import { link } from "../../src/hub/artifact/link.js";
import { setRow } from "../../src/hub/artifact/rows.js";
import { distill } from "../../src/hub/canonical/distill.js";
import { updateScaffold } from "../../src/hub/canonical/scaffold.js";
import { snapshot } from "../../src/hub/canonical/snapshot.js";
import { folder, read, write } from "../support/folders.js";
import { bin } from "../support/product.js";
import { artifactPack, CANONICAL, canonicalPack, LOCAL, yamlAt } from "./fixtures.js";

const OURS = `${LOCAL}/lib/matrix.yaml`;
const THEIRS = `${CANONICAL}/cart/matrix.yaml`;

const handWritten = {
  ...canonicalPack("cart", []),
  ...canonicalPack("bill", [{ id: "bill.due" }]),
  [`${LOCAL}/lib/meta.yaml`]:
    "# c1\nschema: ae.artifact.meta.v1\nteam: [a, b] # c2\nreferences_canonical:\n  - cart # c3\n",
  [OURS]: `# c4
schema: ae.artifact_matrix.v1
ticket: 007
features:
  # c5
  - id: a.one # c6
    canonical: cart
    impl: missing # c7
    notes: # c8
    owners:
      - x # c9
      - y
  - { id: a.two, canonical: cart, impl: done, owners: [z], big: 12345678901234567890 } # c10
# c11
`,
  [THEIRS]: `schema: ae.canonical_matrix.v1 # c12
version: 1 # c13
extra: { deep: [1, 2] }
column_schema: # c14
features:
  - id: a.one
    # c15
    spec: Does. # c16
    tags: [p, q]
  - id: a.two
    cells: { spec: Nested., tags: [r] } # c17
`,
};

const awkward = fc.constantFrom(
  "$&",
  "a: b",
  "# no",
  "x\ny\n",
  "</script>",
  "|",
  "yes",
  "007",
  " pad ",
  "*a",
  "合计",
  "- a",
);
const text = fc.oneof(awkward, fc.string({ minLength: 1 }));
const id = fc.constantFrom("a.one", "a.two");

const edits = fc.oneof(
  fc
    .tuple(id, fc.oneof(text, fc.array(text), fc.constant(null)), fc.constantFrom("done", "partial"))
    .map(([id, notes, impl]) => async (project) => {
      await setRow(project, "lib", id, { notes, impl });
      const row = yamlAt(project.root, OURS).features.find((each) => each.id === id);
      expect([row.notes ?? null, row.impl]).toEqual([notes, impl]);
    }),
  fc.tuple(id, text).map(([id, spec]) => async (project) => {
    const draft = {
      schema: "ae.canonical.draft.v1",
      matrix: { schema: "ae.canonical_matrix.v1", features: [{ id, spec }] },
    };
    await distill(project, { pack: "lib", concept: "cart", draft, apply: true, executor: "test" });
    const row = yamlAt(project.root, THEIRS).features.find((each) => each.id === id);
    expect(row.spec ?? row.cells.spec).toBe(spec);
  }),
  fc.subarray(["One", "Two"]).map((names) => (project) => {
    write(project.root, {
      [`${LOCAL}/lib/index.md`]: `## Public API\n${names.map((name) => `- \`${name}\` (class)\n`).join("")}`,
    });
    return updateScaffold(project, "cart", ["lib"], []);
  }),
  fc
    .constantFrom({ concept: "bill" }, { concept: "cart", version: 1 }, { concept: "cart" })
    .map((reference) => (project) => link(project, "lib", reference)),
  fc.constant((project) => snapshot(project, "cart")),
);

test("any run of edits keeps comments, unknown keys and list-valued cells, and stores text as given", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(edits, { minLength: 1, maxLength: 6 }), async (steps) => {
      const root = folder(handWritten);
      for (const step of steps) await step(new Project(root));
      const all = [`${LOCAL}/lib/meta.yaml`, OURS, THEIRS].map((path) => read(root, path)).join("\n");
      for (let number = 1; number <= 17; number++) expect(all).toContain(`# c${number}\n`);
      for (const kept of ["ticket: 007", "big: 12345678901234567890"]) expect(all).toContain(kept);
      expect(yamlAt(root, `${LOCAL}/lib/meta.yaml`).team).toEqual(["a", "b"]);
      expect(yamlAt(root, OURS).features.slice(0, 2)).toMatchObject([{ owners: ["x", "y"] }, { owners: ["z"] }]);
      const { extra, features } = yamlAt(root, THEIRS);
      expect([extra, features[0].tags, features[1].cells.tags]).toEqual([{ deep: [1, 2] }, ["p", "q"], ["r"]]);
    }),
    { numRuns: 60 },
  );
});

test("setting a cell changes no other row through an alias, and keeps the file's encoding", async () => {
  const matrix =
    "schema: ae.artifact_matrix.v1\r\nfeatures:\r\n  - { id: a.one, impl: &same planned }\r\n  - { id: a.two, impl: *same }\r\n";
  const root = folder({ ...handWritten, [OURS]: Buffer.from(`\ufeff${matrix}`, "utf16le") });
  await setRow(new Project(root), "lib", "a.one", { impl: "done", tests: true });
  const expected = matrix.replace("&same planned", "done, tests: yes").replace("*same", "planned");
  expect(readFileSync(join(root, OURS), "utf16le")).toBe(`\ufeff${expected}`);
});

test("eight processes that set rows and add links at once lose nothing", async () => {
  const numbers = [0, 1, 2, 3];
  const root = folder({
    ...canonicalPack(
      "cart",
      numbers.map((number) => ({ id: `a.f${number}` })),
    ),
    ...Object.assign({}, ...numbers.map((number) => canonicalPack(`p${number}`, [{ id: "b.same" }]))),
    ...artifactPack("lib", ["cart"]),
  });
  const run = (...words) => promisify(execFile)(process.execPath, [bin, "artifact", ...words], { cwd: root });
  await Promise.all(
    numbers.flatMap((number) => [
      run("set", "lib", "--id", `a.f${number}`, "--cells", '{"impl":"done"}'),
      run("link", "lib", "--canonical", `p${number}`),
    ]),
  );
  const rows = yamlAt(root, OURS).features.map((row) => `${row.canonical} ${row.id} ${row.impl}`);
  expect(rows.sort()).toEqual([
    ...numbers.map((n) => `cart a.f${n} done`),
    ...numbers.map((n) => `p${n} b.same missing`),
  ]);
  expect(yamlAt(root, `${LOCAL}/lib/meta.yaml`).references_canonical.sort()).toEqual(["cart", "p0", "p1", "p2", "p3"]);
}, 60_000);
