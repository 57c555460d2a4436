import { describe, expect, it } from "vitest";
import { edit, git, repository, write } from "../../support/folders.js";
import { cli } from "../../support/product.js";
import { open, SUMS, shopFiles } from "../shop.js";

const FORMATS = [
  {
    format: "OpenSpec",
    paths: ["openspec/specs/cart/spec.md", "openspec/specs/order/spec.md"],
    promise: "Cart total",
    text: "# Cart\n\n## Requirements\n\n### Requirement: Cart total\nThe cart SHALL sum its lines.\n\n#### Scenario: Two\n- **WHEN** two lines\n",
  },
  {
    format: "Spec Kit",
    paths: ["specs/001-cart/spec.md", "specs/002-order/spec.md"],
    promise: "FR-001",
    text: "# Feature Specification: Cart\n\n## Requirements\n\n- **FR-001**: The cart MUST sum its lines.\n",
  },
  {
    format: "Kiro",
    paths: [".kiro/specs/cart/requirements.md", ".kiro/specs/order/requirements.md"],
    promise: "1.1",
    text: "# Requirements\n\n### Requirement 1: Cart\n\n#### Acceptance Criteria\n\n1. The cart shall sum its lines.\n",
  },
];

describe.each(FORMATS)("a requirement of $format", ({ paths: [path, twin], promise, text }) => {
  async function bound() {
    const code = Object.entries(shopFiles()).filter(([file]) => !file.endsWith(".aide"));
    const project = await open(repository({ ...Object.fromEntries(code), [path]: text, [twin]: text }));
    await project.anchor({ operation: "bind", spec: path, promise, tests: [SUMS] });
    return project;
  }

  it("is proven, stale and failing, with none of that tool's files changed", async () => {
    const { root, verify, proofs } = await bound();
    verify();
    expect([await proofs(path), await proofs(twin)]).toEqual([["proven"], ["unbound"]]);
    edit(root, "src/cart/cart.js", "all + line", "all * line");
    expect(await proofs(path)).toEqual(["stale"]);
    verify();
    expect(await proofs(path)).toEqual(["failing"]);
    expect(cli(root, ["check"])).toMatchObject({ status: 1, stdout: expect.stringContaining(`${promise} is failing`) });
    expect(git(root, "status", "--porcelain", "-uall").split("\n").sort()).toEqual(
      ["?? .gitattributes", `?? ${path}.lock`, "M src/cart/cart.js"].sort(),
    );
    edit(root, path, "sum its lines", "multiply its lines");
    edit(root, "src/cart/cart.js", "all * line", "all + line");
    expect(await proofs(path)).toEqual(["reworded"]);
  });

  it("governs what its tests import, or else its globs", async () => {
    const { root, anchor, call, seal, drift } = await bound();
    await seal(path);
    const inherited = await call("aide_read", { path: "src/cart/cart.js", section: "inherited" });
    expect(inherited.outcomes).toMatchObject([{ spec: path, id: promise }]);
    write(root, { "src/mail/mail.js": "export const subject = 1;" });
    edit(root, "src/money/money.js", "/ 100", "/ 10");
    expect((await drift(path)).state).toBe("in-sync");
    edit(root, "src/cart/cart.js", "all + line", "line + all");
    expect((await drift(path)).changes).toMatchObject([{ name: "total", path: "src/cart/cart.js" }]);

    await anchor({ operation: "seal", spec: path, governs: ["src/mail/**"], note: "Mail only." });
    edit(root, "src/cart/cart.js", "line + all", "all + line");
    expect((await drift(path)).state).toBe("in-sync");
    write(root, { "src/mail/mail.js": "export const subject = 2;" });
    expect((await drift(path)).state).toBe("code-changed");
  });
});
