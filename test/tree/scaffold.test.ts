import { describe, expect, it } from "vitest";
import { read, snapshot, spec } from "../support/folders.js";
import { cli } from "../support/product.js";
import { CODE, projectServer } from "./projects.js";

const open = await projectServer();

describe("scaffolding", () => {
  it.each([
    ["cart", "intent", ["cart/.aide"]],
    ["cart", "research", ["cart/research.aide"]],
    ["cart", "both", ["cart/intent.aide", "cart/research.aide"]],
    ["cart", "plan", ["cart/plan.aide"]],
    ["cart", "todo", ["cart/todo.aide"]],
    ["cart", "brief", ["cart/brief.aide"]],
    ["cart", "session", [".aide/session.aide"]],
    [".", "intent", [".aide/intent.aide"]],
    [".", "both", [".aide/intent.aide", ".aide/research.aide"]],
    [".aide", "plan", [".aide/plan.aide"]],
  ])("%s with %s creates what the first call offered, once, and with no error", async (directory, type, created) => {
    const { root, call } = open();
    const { options } = await call("scaffold", { directory });
    expect(options).toContainEqual({ type, creates: created, renames: [] });
    expect(snapshot(root)).toEqual({});

    expect(await call("scaffold", { directory, type })).toMatchObject({ created, renamed: [], skipped: [] });
    expect(Object.keys(snapshot(root))).toEqual(created);
    expect((await call("validate")).ok).toBe(true);
    expect(await call("scaffold", { directory, type })).toMatchObject({ created: [], skipped: created });
  });

  it("never overwrites, whatever the type", async () => {
    const names = ["intent", "research", "plan", "todo", "brief", "handoff"];
    const { root, call } = open(Object.fromEntries(names.map((name) => [`.aide/${name}.aide`, `my ${name}`])));
    const before = snapshot(root);
    for (const { type } of (await call("scaffold", { directory: "." })).options) {
      expect((await call("scaffold", { directory: ".", type })).created).toEqual([]);
    }
    expect(snapshot(root)).toEqual(before);
  });

  it.each(["research", "both"])("%s renames .aide to intent.aide, and its lock with it", async (type) => {
    const { root, call } = open({ "cart/.aide": "mine", "cart/.aide.lock": "# bound" });
    expect((await call("scaffold", { directory: "cart", type })).renamed).toEqual([
      { from: "cart/.aide", to: "cart/intent.aide" },
      { from: "cart/.aide.lock", to: "cart/intent.aide.lock" },
    ]);
    expect(snapshot(root)).toEqual({
      "cart/intent.aide": "mine",
      "cart/intent.aide.lock": "# bound",
      "cart/research.aide": expect.stringContaining("## Sources"),
    });
  });

  it("renames nothing over an intent.aide that is there", async () => {
    const { root, call } = open({ "cart/.aide": "one", "cart/intent.aide": "two" });
    expect((await call("scaffold", { directory: "cart", type: "both" })).renamed).toEqual([]);
    expect(snapshot(root)).toMatchObject({ "cart/.aide": "one", "cart/intent.aide": "two" });
  });

  it("names a spec intent.aide beside research", async () => {
    const { call } = open({ "cart/research.aide": "" });
    expect((await call("scaffold", { directory: "cart", type: "intent" })).created).toEqual(["cart/intent.aide"]);
  });

  it("gives a module one spec when calls race", async () => {
    const { root, call } = open();
    await Promise.all(
      ["intent", "both", "intent", "research"].map((type) => call("scaffold", { directory: "a", type })),
    );
    expect(Object.keys(snapshot(root))).toEqual(["a/intent.aide", "a/research.aide"]);
  });

  it.each(["客户 (beta)", "[slug]", "$& #1", "2026", "null", "it's"])("keeps %s as the scope", async (directory) => {
    const project = open({ [`${directory}/a.ts`]: CODE });
    await project.call("scaffold", { directory, type: "intent" });
    expect((await project.call("read", { path: directory })).frontmatter.scope).toBe(directory);
    expect(await project.faults()).toEqual([`placeholder ${directory}/.aide:3`]);
    expect((await project.call("discover", { path: directory })).stage).toBe("synthesize");
  });

  it("warns of a plan with no spec, and of a spec that the map will not show", async () => {
    const { call } = open({ ".gitignore": "out/\n" });
    expect((await call("scaffold", { directory: "a", type: "plan" })).warnings[0]).toContain("no spec");
    expect((await call("scaffold", { directory: "out", type: "intent" })).warnings[0]).toContain("ignored");
  });

  it.each([
    ["a.ts", "validation_error"],
    [".git/refs", "validation_error"],
    ["a.ts/below", "write_failed"],
  ])("refuses %s", async (directory, code) => {
    const { root, fail } = open({ "a.ts": CODE });
    expect((await fail("scaffold", { directory, type: "intent" })).code).toBe(code);
    expect(snapshot(root)).toEqual({ "a.ts": CODE });
  });
});

describe("existing code", () => {
  const files = {
    "cart/index.ts": "export function total(lines: number[]): number { return 0; }\n",
    "test/cart.test.ts": 'import { total } from "../cart/index.js";\nit("sums the lines", () => total([]));\n',
  };
  const briefing = {
    publicApi: [{ name: "total", kind: "function", file: "cart/index.ts" }],
    tests: ["test/cart.test.ts::sums the lines"],
  };

  it("is handed to the spec's writer, with tests that bind as given, until it has a spec", async () => {
    const { root, call } = open(files);
    expect(await call("scaffold", { directory: "cart" })).toMatchObject(briefing);
    expect(await call("scaffold", { directory: "cart", type: "intent" })).toMatchObject(briefing);
    expect(read(root, "cart/.aide")).not.toContain("total");
    const bound = await call("anchor", {
      operation: "bind",
      spec: "cart",
      promise: "desired[0]",
      tests: briefing.tests,
    });
    expect(bound.promises[0].proof).toBe("unrun");
    expect(await call("scaffold", { directory: "cart" })).not.toHaveProperty("publicApi");
  });

  it("is printed for a person", () => {
    const { stdout } = cli(open(files).root, ["scaffold", "cart", "intent"]);
    expect(stdout).toMatch(/created cart\/.aide\n\nPublic API\n.*total\(lines.*\n\nTests\n.*::sums the lines/);
  });

  it("is cut to a first call's size, and counted", async () => {
    const many = Array.from({ length: 500 }, (_, at) => `export const price${at} = ${at};\n`).join("");
    const data = await open({ ".aide/intent.aide": spec(), "a/index.ts": many }).call("scaffold", { directory: "a" });
    expect(data).toMatchObject({ publicApiTotal: 500, testsTotal: 0 });
    expect(data.publicApi.length).toBeLessThan(100);
    expect(data.cursor).toBeUndefined();
  });
});
