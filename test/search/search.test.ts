import { rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Project } from "../../src/disk/project.js";
import { search } from "../../src/search/search.js";
import { canonicalPack } from "../hub/fixtures.js";
import { folder, spec, write } from "../support/folders.js";

const find = (root, query) => search(new Project(root), query);
const paths = async (root, query) => [...new Set((await find(root, query)).map((hit) => hit.path))];

const root = folder({
  "cart/.aide": spec({ desired: ["A refund is rounded to cents."] }),
  "jp/.aide": spec({ desired: ["カートの合計金額は税込みで表示する。"] }),
  "zh/.aide": spec({ desired: ["购物车总价不能为负数。"] }),
  "cart/index.ts": "// refund\n",
  ".aide/brain/refunds.md": "# Refunds\n\nA refund goes back to the card. Refunds take a day at the Café.\n",
  ...canonicalPack("pay", [{ id: "pay.reverse", spec: "Issues a refund through lineTotal on GitHub." }]),
});

test("finds specs, packs and notes but no code, the most relevant first", async () => {
  const found = await paths(root, "refunds");
  expect(found[0]).toBe(".aide/brain/refunds.md");
  expect(found.sort()).toEqual([".ae_hub/canonical/pay/matrix.yaml", ".aide/brain/refunds.md", "cart/.aide"]);
});

test("gives the line that holds all the words, in any of their forms", async () => {
  expect(await find(root, "Rounding refunds")).toEqual([
    { path: "cart/.aide", line: 7, text: '- "A refund is rounded to cents."' },
  ]);
});

test.each([
  ["合計", "jp/.aide"],
  ["税込みの金額", "jp/.aide"],
  ["ｶｰﾄ", "jp/.aide"],
  ["总价", "zh/.aide"],
  ["负", "zh/.aide"],
  ["cafe", ".aide/brain/refunds.md"],
  ["github", ".ae_hub/canonical/pay/matrix.yaml"],
  ["pay.reverse", ".ae_hub/canonical/pay/matrix.yaml"],
  ["throgh", ".ae_hub/canonical/pay/matrix.yaml"],
])("%s is found in %s", async (query, path) => {
  expect(await paths(root, query)).toEqual([path]);
});

test("follows edits, additions and removals at once, and passes over a binary file", async () => {
  const changing = folder({ "a/.aide": spec({ body: "apple" }), "b/.aide": spec({ body: "apple" }) });
  expect(await paths(changing, "apple")).toEqual(["a/.aide", "b/.aide"]);
  write(changing, {
    "a/.aide": spec({ body: "melon" }),
    "c/.aide": spec({ body: "apple" }),
    "d/.aide": Buffer.alloc(9),
  });
  rmSync(join(changing, "b"), { recursive: true });
  expect(await paths(changing, "apple")).toEqual(["c/.aide"]);
  expect(await paths(changing, "melon")).toEqual(["a/.aide"]);
});

test("shows the part of a long line that matched", async () => {
  const [hit] = await find(
    folder({ ".aide/brain/a.md": `${"hay ".repeat(500)}needle ${"hay ".repeat(500)}` }),
    "needle",
  );
  expect(hit.text).toContain("needle");
  expect(hit.text.length).toBeLessThanOrEqual(200);
});

test("any query gives lines that exist, and one with no words gives none", async () => {
  expect(await find(root, " *(?")).toEqual([]);
  const query = fc.oneof(fc.string(), fc.string({ unit: "binary" }), fc.constantFrom("constructor", "__proto__"));
  await fc.assert(
    fc.asyncProperty(query, async (text) => (await find(root, text)).every((hit) => hit.line > 0 && hit.text)),
  );
});

test("every matching feature of a pack is one hit, after the best lines of other files", async () => {
  const specs = ["Traps focus.", "Is focusable, and keeps focus.", "Has no ring.", ...Array(5).fill("Focused.")];
  const rows = specs.map((text, at) => ({ id: `ui.w${at}`, spec: text, invariant: text }));
  const hits = await find(folder({ ...canonicalPack("ui", rows), "a/.aide": spec({ body: "Focus." }) }), "focus");
  expect(hits.flatMap((hit) => hit.feature_id ?? [])).toEqual([0, 1, 3, 4, 5, 6, 7].map((at) => `ui.w${at}`));
  expect(hits.findIndex((hit) => hit.path === "a/.aide")).toBeLessThan(4);
  expect(hits.find((hit) => hit.feature_id === "ui.w1")).toMatchObject({ line: 9, text: `spec: ${specs[1]}` });
});
