import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { artifactPack, canonicalPack } from "../hub/fixtures.js";
import { folder, read, snapshot, spec } from "../support/folders.js";
import { connect } from "../support/product.js";
import { ageLocks, locksIn, runTool } from "./processes.js";

const server = await connect(process.env.INTENTREE_TEST_SCRATCH);

const cart = { "cart/.aide": spec(), "cart/sum.test.ts": 'it("sums", () => {});\n' };
const working = { ...cart, "cart/plan.aide": "---\nintent: Sum.\n---\n### 1. Sum\n\n- [ ] a\n" };
const finished = {
  ...cart,
  "cart/plan.aide": "- [x] a\n",
  "cart/brief.aide": "## Commitments\n",
  "cart/todo.aide": "- [x] a\n\n## Retro\n\nPlan for tax.\n",
};
const hub = {
  ".ae_hub/hub.yaml": "version: 1\n",
  ...canonicalPack("pay", [{ id: "pay.charge", spec: "Charges." }]),
  ...artifactPack("shop"),
};
const packages = { "a/package.json": '{"name":"a"}', "b/package.json": '{"name":"b"}' };

/** A name, the project, the tool and its input, and at how many moments it is killed at most: some 200 in all. */
const OPERATIONS = [
  ["scaffold both", { ...cart, "cart/.aide.lock": "# mine\n" }, "scaffold", { directory: "cart", type: "both" }, 10],
  ["init commands", cart, "init", { framework: "claude", category: "commands" }, 15],
  ["init over an old root", { ".aide": spec(), "CLAUDE.md": "# Mine\n" }, "init", { category: "methodology" }, 15],
  ["canonical init", hub, "canonical", { operation: "init", concept: "tax", title: "Tax" }, 10],
  ["canonical snapshot", hub, "canonical", { operation: "snapshot", concept: "pay" }, 12],
  ["artifact scan", packages, "artifact", { operation: "scan" }, 15],
  ["artifact link", hub, "artifact", { operation: "link", pack: "shop", canonical: "pay" }, 10],
  ["archive", finished, "work", { operation: "archive", path: "cart" }, 15],
  ["tick", working, "work", { operation: "tick", path: "cart", item: "1" }, 10],
  ["approve", working, "work", { operation: "approve", path: "cart" }, 10],
  ["bind", cart, "anchor", { operation: "bind", spec: "cart", promise: "desired[0]", tests: ["cart/sum.test.ts"] }, 10],
  ["seal", cart, "anchor", { operation: "seal", spec: "cart", note: "Read." }, 10],
];

/** The project's files, less the time of day, which differs from run to run. */
function stateOf(root) {
  const files = Object.entries(snapshot(root));
  return Object.fromEntries(files.map(([path, text]) => [path, text.replace(/T\d\d:\d\d:[\d.]+Z/g, "")]));
}

describe("a process that is killed leaves each file old or new, and the next run completes the work", () => {
  it.each(OPERATIONS)("%s", async (_, files, tool, input, most) => {
    const whole = folder(files);
    const before = stateOf(whole);
    const { error, changes } = await runTool(whole, tool, input);
    const after = stateOf(whole);
    expect(error).toBeNull();
    expect(after).not.toEqual(before);

    const all = Array.from({ length: changes }, (_, at) => at + 1);
    const amount = Math.min(most, changes);
    const [moments] = fc.sample(fc.subarray(all, { minLength: amount, maxLength: amount }), 1);
    async function killAt(moment) {
      const root = folder(files);
      expect((await runTool(root, tool, input, moment)).killed).toBe(true);
      const left = stateOf(root);
      const paths = Object.keys({ ...before, ...left }).filter((path) => !path.endsWith("-tmp"));
      // A file that is being moved may stand, whole, under a third name.
      const isMoving = (path) => !(path in before || path in after) && Object.values(before).includes(left[path]);
      const torn = paths.filter((path) => left[path] !== before[path] && left[path] !== after[path] && !isMoving(path));
      expect(torn, `killed at ${moment}`).toEqual([]);

      // Killed while letting go of its locks, it had finished: another snapshot would be a new one.
      if (JSON.stringify(left) === JSON.stringify(after)) return;
      ageLocks(root);
      const again = await server.envelope(`aide_${tool}`, { [tool === "init" ? "path" : "root"]: root, ...input });
      expect(again.error, `killed at ${moment}`).toBeNull();
      expect(stateOf(root), `killed at ${moment}`).toEqual(after);
    }
    while (moments.length > 0) await Promise.all(moments.splice(0, 3).map(killAt));
  });
});

it("a dead lock is taken over with no help, and stops no reader meanwhile", async () => {
  const root = folder(working);
  const input = { operation: "tick", path: "cart", item: "1" };
  await runTool(root, "work", input, 2);
  expect(locksIn(root)).toHaveLength(1);
  expect((await server.call("aide_discover", { root })).total).toBe(2);
  await server.call("aide_work", { root, ...input });
  expect(read(root, "cart/plan.aide")).toContain("- [x] a");
  expect(locksIn(root)).toEqual([]);
});
