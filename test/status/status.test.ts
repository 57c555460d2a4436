import { describe, expect, it } from "vitest";
import { FLOOR, SUMS, shop } from "../anchor/shop.js";
import { canonicalPack } from "../hub/fixtures.js";
import { edit, folder, spec, write } from "../support/folders.js";
import { connect } from "../support/product.js";

const brief = ({ entries }) => entries.map(({ tier, kind, path }) => `${tier} ${kind} ${path}`);

describe("aide_status", () => {
  it("is calm on a project with neither tree nor hub", async () => {
    const { call } = await connect(folder());
    expect(await call("aide_status")).toMatchObject({ entries: [], proofs: { proven: 0, total: 0 } });
  });

  it("puts each row of the tree in its tier, each with a fix", async () => {
    const { root, call, bind, seal, verify } = await shop("node", {
      "src/mail/.aide": spec({ scope: "src/mail", desired: [], undesired: [], more: "status: misaligned" }),
      "src/mail/queue/.aide": spec({ scope: "src/mail/queue", desired: [], undesired: [] }),
      "src/cart/plan.aide": "## Prerequisites\n- `src/tax` gives the rate\n\n## Plan\n### 1. Tax\n- [ ] Add tax\n",
      "src/pay/index.js": 'import "./a.js";\nimport "./b.js";\nimport "./c.js";\n',
      ...Object.fromEntries(["a", "b", "c"].map((name) => [`src/pay/${name}.js`, "export {};"])),
    });
    await bind("desired[0]", SUMS);
    await bind("undesired[0]", FLOOR);
    for (const path of [".", "src/cart", "src/mail", "src/mail/queue"]) await seal(path);
    edit(root, "src/cart/cart.js", "all + line", "all * line");
    verify();

    const status = await call("aide_status");
    expect(brief(status).sort()).toEqual([
      "1 broken src/cart/.aide",
      "2 misaligned src/mail/.aide",
      "2 prerequisite src/cart/plan.aide",
      "3 drift src/cart/.aide",
      "3 open-items src/cart/plan.aide",
      "3 unproven .aide/intent.aide",
      "3 unproven src/cart/.aide",
      "3 unproven src/money/.aide",
      "4 no-spec src/pay/index.js",
      "4 unsealed src/money/.aide",
    ]);
    expect(status.entries.every((each) => each.fix)).toBe(true);
    expect(status.proofs).toEqual({ proven: 1, failing: 1, unbound: 4, total: 6 });
    expect(brief(await call("aide_status", { tier: 1 }))).toEqual(["1 broken src/cart/.aide"]);
    expect(brief(await call("aide_status", { path: "src/mail/queue" }))).toEqual(["2 misaligned src/mail/.aide"]);
    expect((await call("aide_discover", { path: "src/cart" })).files[0]).toMatchObject({
      proofs: { proven: 1, total: 3 },
      drift: "code-changed",
    });
  });

  it("derives a feature's tier from its bound test, whatever the cell claims", async () => {
    const { root, call, verify } = await shop(
      "node",
      canonicalPack("cart", [{ id: "cart.total", invariant: "Exact." }]),
    );
    const pack = "shop";
    const tiers = async () => (await call("aide_status", { pack })).entries.map((each) => each.tier);
    await call("aide_artifact", { operation: "scan" });
    await call("aide_artifact", { operation: "link", pack, canonical: "cart" });
    await call("aide_artifact", { operation: "set", pack, id: "cart.total", cells: { impl: "done" } });
    expect(await tiers()).toEqual([1]);
    await call("aide_artifact", { operation: "set", pack, id: "cart.total", cells: { tests: "yes" } });
    expect(await tiers()).toEqual([3]);
    const { features } = await call("aide_read", { path: "src/cart/cart.js", section: "inherited" });
    expect(features).toEqual([{ pack, id: "cart.total", text: expect.stringContaining("Exact.") }]);
    await call("aide_anchor", { operation: "bind", pack, promise: "cart.total", tests: [SUMS] });
    await call("aide_anchor", { operation: "seal", pack, note: "Reviewed." });
    verify();
    edit(root, "src/cart/cart.js", "export function", "// What is paid.\nexport  function");
    expect(await tiers()).toEqual([]);
    edit(root, "src/cart/cart.js", "all + line", "all * line");
    verify();
    // Besides the broken invariant, the code has moved since both the scan and the seal.
    expect(await tiers()).toEqual([1, 3, 3]);
  });

  it("sees every kind of change between two calls", async () => {
    const { root, call, bind, seal, verify } = await shop();
    await bind("desired[0]", SUMS);
    await seal();
    verify();
    const changes = [
      { "src/money/money.js": "export const round = (amount) => amount;\n" },
      { "src/cart/new.js": "export const added = 1;\n" },
      { "src/new/.aide": spec({ scope: "src/new" }) },
      { "src/.gitignore": "new\n" },
      { "src/cart/.aide.lock": "" },
    ];
    for (const change of changes) {
      // Files have to be older than a tick of the clock for anything about them to be kept.
      await new Promise((resume) => setTimeout(resume, 150));
      const before = await call("aide_status");
      expect(await call("aide_status")).toEqual(before);
      write(root, change);
      const after = await call("aide_status");
      expect(after).not.toEqual(before);
      const fresh = await connect(root);
      expect(after).toEqual(await fresh.call("aide_status"));
      await fresh.close();
    }
  });
});
