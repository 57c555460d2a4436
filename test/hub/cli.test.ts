import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { folder, read, repository, snapshot } from "../support/folders.js";
import { cli } from "../support/product.js";
import { artifactPack, CANONICAL, canonicalPack, yamlAt } from "./fixtures.js";

const MATRIX = `${CANONICAL}/cart/matrix.yaml`;
const errorOf = (root, words) => JSON.parse(cli(root, [...words, "--json"]).stdout).error;

test("import takes a git URL, and overwrites nothing unasked", () => {
  const remote = repository({ ...canonicalPack("cart", [{ id: "a.b" }]), ...canonicalPack("bill", [{ id: "c.d" }]) });
  const root = folder(artifactPack("lib"));
  const words = ["canonical", "import", pathToFileURL(remote).href];
  expect(errorOf(root, words).message).toContain("bill");
  expect(cli(root, [...words, "--as", "cart"]).stdout).toContain("Imported cart");
  expect(read(root, MATRIX)).toBe(read(remote, MATRIX));

  const other = [...words, "--as", "cart", "--subdir", `${CANONICAL}/bill`];
  expect(errorOf(root, other).code).toBe("canonical_exists");
  expect(cli(root, [...other, "--overwrite"]).status).toBe(0);
  expect(yamlAt(root, MATRIX).features).toEqual([{ id: "c.d" }]);
  expect(errorOf(root, [...words, "--ref", "none"]).code).toBe("not_found");
});

// It invents an id until it is told that this was wrong, and talks round its answer.
const agent = `const task = JSON.parse(require("node:fs").readFileSync(0, "utf8"));
const id = task.previous_error ? task.matrix_seed_rows[0].id : "made.up";
const draft = { schema: task.schema_out, matrix: { schema: "ae.canonical_matrix.v1", features: [{ id, spec: "Better." }] } };
console.log("Here it is:\\n\\u0060\\u0060\\u0060json\\n" + JSON.stringify(draft) + "\\n\\u0060\\u0060\\u0060\\nDone {mostly}.");`;

test("distill pipes the task to an executor, retries once, and saves the reviewed draft only when asked", () => {
  const root = folder({ ...artifactPack("lib"), ...canonicalPack("cart", [{ id: "a.b" }]), "agent.cjs": agent });
  const words = ["canonical", "distill", "cart", "--pack", "lib"];
  const before = snapshot(root);
  const env = { TMPDIR: folder() };
  const { stdout } = cli(root, [...words, "--executor", "node agent.cjs"], { env });
  expect(stdout).toContain("+ spec: Better.");
  expect(snapshot(root)).toEqual(before);

  const [, file] = /--draft-file (.+) in place/.exec(stdout);
  expect(cli(root, [...words, "--draft-file", file, "--apply"]).stdout).toContain("Saved.");
  expect(yamlAt(root, MATRIX).features).toEqual([{ id: "a.b", spec: "Better." }]);
  for (const executor of ["echo sorry", "exit 3"]) {
    expect(errorOf(root, [...words, "--executor", executor]).code).toBe("distillation_failed");
  }
});

test("verify prints each gap with its fix, and with --strict fails", () => {
  const root = folder({
    ...artifactPack("lib", ["cart"]),
    ...canonicalPack("cart", [{ id: "a.b", invariant: "Holds." }]),
  });
  expect(cli(root, ["artifact", "verify", "lib"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^tier 1 {2}lib: a\.b.*\n +Write a test/),
  });
  expect(cli(root, ["artifact", "verify", "lib", "--strict"]).status).toBe(1);
});
