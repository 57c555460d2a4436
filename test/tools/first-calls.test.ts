import { describe, expect, it } from "vitest";
import { artifactPack, canonicalPack } from "../hub/fixtures.js";
import { corpusCopy, describeCorpus, folder, repository, snapshot, spec } from "../support/folders.js";
import { connect } from "../support/product.js";
import { cart, TODO } from "../work/cart.js";

const server = await connect(process.env.INTENTREE_TEST_SCRATCH);
const { tools } = await server.client.listTools();
const send = (root, tool, input) =>
  server.envelope(tool, { [/init|upgrade/.test(tool) ? "path" : "root"]: root, ...input });

/** Makes every first call on a project. Each `next` call is then tried on a fresh one, as it may write. */
async function tryFirstCalls(make) {
  const root = make();
  const before = snapshot(root);
  const { files } = (await send(root, "aide_discover")).data;
  const firstCalls = [
    ...tools.filter((tool) => !tool.inputSchema.required?.length).map((tool) => [tool.name, {}]),
    ["aide_scaffold", { directory: "." }],
    ...files.flatMap(({ path }) => ["aide_read", "aide_discover", "aide_work"].map((tool) => [tool, { path }])),
    ...files.filter(({ type }) => type === "intent").map(({ path }) => ["aide_anchor", { spec: path }]),
  ];
  const offered = new Set();
  for (const [tool, input] of firstCalls) {
    const answer = await send(root, tool, input);
    expect([tool, input, answer.error]).toEqual([tool, input, null]);
    expect([tool, input, answer.data.next]).toEqual([tool, input, expect.any(Array)]);
    const allowance = Buffer.byteLength(JSON.stringify(answer.data.frontmatter ?? ""));
    expect(Buffer.byteLength(JSON.stringify(answer))).toBeLessThanOrEqual(8000 + allowance);
    for (const next of answer.data.next) offered.add(JSON.stringify([next.tool, next.arguments]));
  }
  expect(snapshot(root)).toEqual(before);

  expect(offered.size).toBeGreaterThan(3);
  for (const next of offered) {
    const [tool, input] = JSON.parse(next);
    const { readOnlyHint } = tools.find(({ name }) => name === tool).annotations;
    expect([next, (await send(readOnlyHint ? root : make(), tool, input)).error]).toEqual([next, null]);
  }
}

describe("first calls are small, write nothing, and offer calls that work as given", () => {
  const hub = {
    ".ae_hub/hub.yaml": "version: 1\n",
    ...canonicalPack("pay", [{ id: "pay.charge", spec: "Charges.", invariant: "Never twice." }]),
    ...artifactPack("shop", ["pay"]),
  };

  it.each([
    ["an empty folder", () => folder()],
    ["code with no specs", () => repository({ "package.json": '{"name":"shop"}', "src/a.ts": "export const a = 1;" })],
    ["a module at work, with a hub", () => repository({ ...cart, ...hub, "src/cart/todo.aide": TODO })],
    ["finished work with no git", () => folder({ "a/.aide": spec(), "a/plan.aide": "- [x] a\n" })],
    ["an old root spec", () => folder({ ".aide": spec(), "plan.aide": "- [ ] a\n", "readme.aide": spec() })],
    [
      "broken files",
      () => folder({ "a/.aide": "---\n[\n---\n", "a/plan.aide": "### 1. A\n", "b/todo.aide": "- [ ] a" }),
    ],
  ])("in %s", (_, make) => tryFirstCalls(make));

  describeCorpus("in real projects", () => {
    it.each(["aide", "openspec", "spec-kit", "kiro"])("of %s", (name) => tryFirstCalls(() => corpusCopy(name)));
  });
});
