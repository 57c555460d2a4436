import { describe, expect, it } from "vitest";
import { spec } from "../support/folders.js";
import { cli } from "../support/product.js";
import { CODE, projectServer } from "../tree/projects.js";

const open = await projectServer();
const { root, call, outcomes } = open({
  ".aide/intent.aide": spec({ description: "A shop.", more: "alignment: aligned" }),
  ".aide/readme.aide": spec({ scope: "README.md", desired: ["It says how to install."] }),
  "README.md": "# Shop\n",
  "src/intent.aide": spec({ description: "", more: "alignment: misaligned" }),
  "src/shop/cart/.aide": spec({ body: "## Context\n\nCents.\n" }),
  "src/shop/cart/plan.aide": "---\nintent: Add coupons.\n---\n- [x] a\n- [ ] b\n",
  "src/shop/cart/sum.ts": CODE,
  "src/shop/cart/tax/.aide": spec({ description: "Adds tax." }),
  "src/shop/cart/tax/rate.ts": CODE,
});

describe("discovering a path", () => {
  it("gives the specs above it, root first and without its own", async () => {
    const above = [
      { path: ".aide/intent.aide", description: "A shop.", alignment: "aligned" },
      { path: "src/intent.aide", description: "Shoppers see what they will pay", alignment: "misaligned" },
    ];
    for (const path of ["src/shop", "src/shop/cart", "src/shop/cart/sum.ts", "src/shop/cart/.aide"]) {
      expect((await call("discover", { path })).ancestors).toEqual(above);
    }
    expect((await call("discover", { path: "." })).ancestors).toEqual([]);
  });

  it("lists a folder's whole subtree, and only a file's own module", async () => {
    const summaries = async (path) => (await call("discover", { path })).files.map(({ summary }) => summary);
    expect(await summaries("src/shop/cart")).toEqual(["Sums a cart.", "Add coupons", "Adds tax."]);
    expect(await summaries("src/shop/cart/sum.ts")).toEqual(["Sums a cart.", "Add coupons"]);
  });

  it("draws a tree for a person", () => {
    const { stdout } = cli(root, ["discover", "src/shop/cart"]);
    expect(stdout).toContain("stage: build");
    expect(stdout).toContain("src/intent.aide [misaligned]");
    expect(stdout).toMatch(/├── plan.aide plan {2}1\/2 done/);
    expect(cli(root, ["discover", "--query", "coupon"]).stdout).toContain("src/shop/cart/plan.aide:2");
  });
});

describe("reading", () => {
  const specsOver = async (path) => [...new Set((await outcomes(path)).map((outcome) => outcome.spec))];

  it("a folder gives its spec, with siblings and a short body", async () => {
    expect(await call("read", { path: "src/shop/cart" })).toMatchObject({
      path: "src/shop/cart/.aide",
      type: "intent",
      frontmatter: { outcomes: { undesired: ["A total below zero."] } },
      outline: [{ section: "Context", bytes: 19 }],
      siblings: ["src/shop/cart/plan.aide"],
      body: "## Context\n\nCents.\n",
    });
  });

  it("what is inherited gives every spec that binds a file, even one yet to be written", async () => {
    const chain = [".aide/intent.aide", "src/intent.aide", "src/shop/cart/.aide"];
    expect(await specsOver("src/shop/cart/sum.ts")).toEqual(chain);
    expect(await specsOver("src/shop/cart/new/file.ts")).toEqual(chain);
  });

  it("what is inherited gives a spec about one file to that file only", async () => {
    expect(await specsOver("README.md")).toEqual([".aide/intent.aide", ".aide/readme.aide"]);
    expect(await specsOver("LICENSE")).toEqual([".aide/intent.aide"]);
  });
});
