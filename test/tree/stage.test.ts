import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { spec, write } from "../support/folders.js";
import { CODE, projectServer } from "./projects.js";

const open = await projectServer();
const [OPEN, TICKED] = ["- [x] a\n- [ ] b\n", "- [x] a\n"];
const bare = { ".aide": spec() };

it.each([
  ["no spec", {}, "interview"],
  ["frontmatter only", bare, "synthesize"],
  ["headings and comments", { ".aide": spec({ body: "## Context\n\n<!-- Say\nwhy. -->\n" }) }, "synthesize"],
  ["a body", { ".aide": spec({ body: "## Context\n\nCents.\n" }) }, "plan"],
  ["a plan with no boxes yet", { ...bare, "plan.aide": "## Plan\n" }, "plan"],
  ["an open plan", { ...bare, "plan.aide": OPEN }, "build"],
  ["a ticked plan", { ...bare, "plan.aide": TICKED }, "qa"],
  ["an open todo", { ...bare, "plan.aide": TICKED, "todo.aide": OPEN }, "fix"],
  ["an open todo and an open plan", { ...bare, "plan.aide": OPEN, "todo.aide": OPEN }, "fix"],
  ["a todo that cannot be read", { ...bare, "plan.aide": TICKED, "todo.aide": `${OPEN}\0` }, "fix"],
  ["a ticked todo and an open plan", { ...bare, "plan.aide": OPEN, "todo.aide": TICKED }, "build"],
  ["a ticked todo and plan", { ...bare, "plan.aide": TICKED, "todo.aide": TICKED }, "done"],
  ["a todo that is still the template", { ...bare, "todo.aide": "## Retro\n<!-- TODO: fill in -->\n" }, "qa"],
  ["a todo with no items, and no plan", { ...bare, "todo.aide": "## Issues\n" }, "done"],
])("a module with %s is at its stage, asked by folder or by file", async (_, files, stage) => {
  const inCart = Object.entries({ ...files, "a.ts": CODE }).map(([name, text]) => [`cart/${name}`, text]);
  const { call } = open({ ".aide/intent.aide": spec(), ".aide/plan.aide": OPEN, ...Object.fromEntries(inCart) });
  for (const path of ["cart", "cart/a.ts"]) expect((await call("discover", { path })).stage).toBe(stage);
});

it("follows the files forth and back, whatever the server saw before", async () => {
  const { root, call } = open({ "cart/a.ts": CODE });
  const stage = async () => (await call("discover", { path: "cart" })).stage;
  const steps = [
    ["interview", "cart/.aide", spec()],
    ["synthesize", "cart/plan.aide", OPEN],
    ["build", "cart/todo.aide", OPEN],
  ];
  for (const [before, path, text] of steps) {
    expect(await stage()).toBe(before);
    write(root, { [path]: text });
  }
  expect(await stage()).toBe("fix");
  for (const [before, path] of steps.toReversed()) {
    rmSync(join(root, path));
    expect(await stage()).toBe(before);
  }
});
