import { readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { commit, folder, git, read, repository, spec } from "../support/folders.js";
import { open } from "./cart.js";

/** As the first release wrote it. */
const RELEASED = `---
intent: Lets a fresh agent resume the work.
work:
  version: 1
  handovers:
    - module: src/cart
      date: 2026-12-24
      state: |-
        Half: done.
        - [ ] expiry
      next: Step 2.
    - module: src/money
      date: 2026-12-24
      text: Rounding.
  requests:
    - module: src/cart
      kind: directive
      text: Add coupons
    - module: .
      kind: idea
      text: Gift cards
---

# AIDE SESSION
`;
const modules = { "src/cart/a.js": "", "src/money/a.js": "" };
const released = { ...modules, ".aide/session.aide": RELEASED };

/** Does each side's work on a branch of its own, and merges them with git's own rules. */
async function merged(root, ...sides) {
  commit(root);
  for (const [at, side] of sides.entries()) {
    git(root, "checkout", "-q", "-b", `side${at}`, "main");
    await side();
    commit(root);
  }
  git(root, "merge", "-q", "--no-edit", "side0");
}

describe("what the first release stored", () => {
  it("opens whole, with the same ids, and can be replaced and closed without an edit to its file", async () => {
    const { root, work } = open(folder(released));
    expect(await work()).toMatchObject({
      handover: { module: "src/cart", date: "2026-12-24", state: "Half: done.\n- [ ] expiry", next: "Step 2." },
      requests: [
        { id: "r8dc899", kind: "directive", text: "Add coupons" },
        { id: "r2e432b", kind: "idea", text: "Gift cards" },
      ],
      warnings: [],
    });
    await work("note", { text: "Newer." });
    await work("request", { item: "r8dc899" });
    const after = await work();
    expect([after.handover.text, after.otherHandovers, after.requests.length]).toEqual(["Newer.", undefined, 1]);
    await work("note", { abandon: true });
    expect((await work()).handover).toBeNull();
    expect((await work(undefined, { path: "src/money" })).handover.text).toBe("Rounding.");
    expect((await work("request", { kind: "directive", text: "Add coupons" })).filed.id).toBe("r8dc899");
    expect((await work()).requests).toHaveLength(2);
    expect(read(root, ".aide/session.aide")).toBe(RELEASED);
  });

  it("keeps an approval that records no base", async () => {
    const outcomes = {
      desired: [
        "The total is the sum of each line's price times its quantity.",
        "A coupon takes its share or its amount off the total.",
      ],
      undesired: ["A coupon takes the total below zero."],
    };
    const plan =
      "---\nintent: Coupons\napproval: v1-670460a91a1f2f4a-e79fa1ed46d8c5cb\n---\n## Plan\n\n### 1. Add coupons\n\n- [ ] Do\n";
    const { work } = open(repository({ "src/cart/.aide": spec(outcomes), "src/cart/plan.aide": plan }));
    expect([(await work()).approval, (await work("audit")).base]).toEqual(["approved", "HEAD"]);
  });
});

describe("two branches", () => {
  it("that replace one module's handover with nearly the same text merge, and keep both", async () => {
    const { root, work } = open(repository(modules));
    const decisions = "Expiry uses the shop's time zone.\n".repeat(30);
    await work("note", { decisions, state: "Base." });
    const note = (state) => () => work("note", { decisions, state });
    await merged(root, note("Left."), note("Right."));
    expect(await work()).toMatchObject({ handover: { state: "Right." }, otherHandovers: [{ state: "Left." }] });
    await work("note", { text: "Both." });
    expect((await work()).otherHandovers).toBeUndefined();
  });

  it("merge whatever each files, closes and notes", async () => {
    const act = fc.record({
      kind: fc.constantFrom("note", "file", "close"),
      path: fc.constantFrom("src/cart", "src/money"),
      text: fc.constantFrom("Add tax", "Add taxes"),
    });
    const acts = fc.array(act, { minLength: 2, maxLength: 4 });
    const merges = fc.asyncProperty(acts, acts, async (left, right) => {
      const { root, work } = open(repository(released));
      await work("request", { kind: "observe", text: "Add tax rates" });
      const requests = async () => (await work(undefined, { path: "." })).requests.map(({ id }) => id);
      const before = await requests();
      const ends = [];
      const side = (list) => async () => {
        for (const { kind, path, text } of list) {
          const [item] = (await requests()).slice(path === "src/cart" ? 0 : 1);
          if (kind === "note") await work("note", { path, text });
          else if (kind === "file") await work("request", { path, text, kind: "observe" });
          else if (item) await work("request", { item });
        }
        ends.push(await requests());
      };
      await merged(root, side(left), side(right));
      const stays = (id) => !before.includes(id) || ends.every((end) => end.includes(id));
      expect(new Set(await requests())).toEqual(new Set(ends.flat().filter(stays)));
      for (const path of ["src/cart", "src/money"]) {
        const { handover, otherHandovers = [] } = await work(undefined, { path });
        const last = [right, left].flatMap(
          (list) => list.findLast((each) => each.kind === "note" && each.path === path) ?? [],
        );
        if (last.length > 0)
          expect([handover, ...otherHandovers].map(({ text }) => text)).toEqual(last.map(({ text }) => text));
      }
    });
    await fc.assert(merges, { numRuns: 5 });
  });

  it("leave an emptied file behind only for some weeks", async () => {
    const { root, work } = open(repository(modules));
    const { file } = await work("note", { text: "One." });
    commit(root);
    await work("note", { text: "Two." });
    expect(read(root, file)).toBe("");
    utimesSync(join(root, file), 1, 1);
    await work("note", { text: "Three." });
    expect(readdirSync(join(root, ".aide/session"))).toHaveLength(1);
  });
});

it("a project whose root spec is a file keeps its entries beside it, and out of the audit", async () => {
  const { work } = open(repository({ ...modules, ".aide": spec() }));
  expect((await work("note", { text: "One." })).file).toMatch(/^\.aide-session\//);
  expect([(await work()).handover.text, (await work("audit")).changed]).toEqual(["One.", 0]);
});
