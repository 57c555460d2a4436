import { mkdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { artifactPack, canonicalPack, LOCAL, yamlAt } from "../hub/fixtures.js";
import { folder, read, spec } from "../support/folders.js";
import { connect } from "../support/product.js";
import { ageLocks, locksIn, runTool } from "./processes.js";

const eight = [0, 1, 2, 3, 4, 5, 6, 7];

it("eight commands that bind in one lock file lose nothing", async () => {
  const tests = eight.map((at) => `it("case ${at}", () => {});\n`).join("");
  const root = folder({ "a/.aide": spec({ desired: ["One.", "Two."] }), "a/a.test.ts": tests });
  const binding = (at) => ({ promise: `desired[${at % 2}]`, tests: [`a/a.test.ts::case ${at}`] });
  const runs = eight.map((at) => runTool(root, "anchor", { operation: "bind", spec: "a", ...binding(at) }));
  expect((await Promise.all(runs)).map(({ error }) => error)).toEqual(eight.map(() => null));
  expect(new Set(read(root, "a/.aide.lock").match(/case \d/g)).size).toBe(8);
  expect(locksIn(root)).toEqual([]);
});

describe("eight servers", async () => {
  const servers = await Promise.all(eight.map(() => connect(process.env.INTENTREE_TEST_SCRATCH)));
  const plan = eight.map((at) => `### ${at + 1}. Step\n\n- [ ] a\n`).join("\n");
  const tickAll = (root) =>
    Promise.all(servers.map(({ call }, at) => call("aide_work", { root, operation: "tick", path: "a", item: at + 1 })));

  it("that set different rows of one hub, several at a time, lose nothing", async () => {
    const idsOf = (at) => ["a", "b", "c"].map((name) => `${name}.f${at}`);
    const features = eight.flatMap(idsOf).map((id) => ({ id }));
    const root = folder({ ...canonicalPack("cart", features), ...artifactPack("lib", ["cart"]) });
    const input = { root, operation: "set", pack: "lib", cells: { impl: "done" } };
    await Promise.all(
      servers.flatMap(({ call }, at) => idsOf(at).map((id) => call("aide_artifact", { ...input, id }))),
    );
    const rows = yamlAt(root, `${LOCAL}/lib/matrix.yaml`).features;
    expect(rows.map(({ id, impl }) => `${id} ${impl}`).sort()).toEqual(features.map(({ id }) => `${id} done`).sort());
  });

  it("that all find the same dead lock take it over one at a time", async () => {
    for (let round = 0; round < 15; round++) {
      const root = folder({ "a/.aide": spec(), "a/plan.aide": plan });
      mkdirSync(join(root, "a/plan.aide.intentree-busy"));
      ageLocks(root);
      await tickAll(root);
      expect(read(root, "a/plan.aide")).toBe(plan.replaceAll("[ ]", "[x]"));
      expect(locksIn(root)).toEqual([]);
    }
  });

  it("take over a lock that a clock set back has left in the future", async () => {
    const root = folder({ "a/.aide": spec(), "a/plan.aide": plan });
    const [lock, tomorrow] = [join(root, "a/plan.aide.intentree-busy"), new Date(Date.now() + 86_400_000)];
    mkdirSync(lock);
    utimesSync(lock, tomorrow, tomorrow);
    await tickAll(root);
    expect(read(root, "a/plan.aide")).not.toContain("[ ]");
  });
});
