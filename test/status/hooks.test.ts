import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { OUTCOMES, SUMS, shop } from "../anchor/shop.js";
import { edit, folder, spec } from "../support/folders.js";
import { cli } from "../support/product.js";

function hook(root, name, event) {
  const { status, stdout, stderr } = cli(root, ["hook", name], { input: JSON.stringify({ cwd: root, ...event }) });
  expect([status, stderr]).toEqual([0, ""]);
  return stdout ? JSON.parse(stdout) : undefined;
}

const read = (root, path, session_id = "one") =>
  hook(root, "read", { session_id, hook_event_name: "PostToolUse", tool_input: { file_path: join(root, path) } })
    ?.hookSpecificOutput.additionalContext;

describe("the read hook", () => {
  it("gives a file's inherited outcomes once in a session, and again when they change", async () => {
    const { root } = await shop();
    const context = read(root, "src/cart/cart.js");
    expect(context).toContain(".aide/intent.aide:\n- desired[0]: Prices are exact to the cent.");
    expect(context).toContain(`- undesired[0]: ${OUTCOMES.undesired[0]}`);
    expect(read(root, "src/cart/cart.js")).toBeUndefined();
    expect(read(root, "src/cart/cart.js", "two")).toBe(context);
    edit(root, "src/cart/.aide", "below zero", "below one");
    expect(read(root, "src/cart/cart.js")).toContain("below one");
  });

  it("stays within what the host shows, and says what it left out", () => {
    const many = Array.from({ length: 200 }, (_, at) => `Outcome ${at} ${"word ".repeat(10)}`);
    const root = folder({ ".aide/intent.aide": spec({ desired: many }), "a/.aide": spec() });
    const context = read(root, "a/a.js");
    expect(context.length).toBeLessThan(10_000);
    expect(context).toMatch(/A total below zero[\s\S]*1 more spec did not fit/);
  });

  it("is silent outside the project, and never fails the agent's step", async () => {
    const { root } = await shop();
    expect(read(root, "../elsewhere.js")).toBeUndefined();
    expect(cli(root, ["hook", "read"], { input: "{" })).toMatchObject({ status: 0, stdout: "" });
  });
});

describe("the stop hook", () => {
  it("reports broken promises once, and so cannot loop", async () => {
    const { root, bind, verify } = await shop();
    const stop = (event = {}) => hook(root, "stop", { session_id: "one", ...event });
    await bind("desired[0]", SUMS);
    expect(stop()).toBeUndefined();
    edit(root, "src/cart/cart.js", "all + line", "all * line");
    verify();
    expect(stop({ stop_hook_active: true })).toBeUndefined();
    expect(stop()).toMatchObject({ decision: "block", reason: expect.stringContaining("desired[0] is failing") });
    expect(stop()).toBeUndefined();
    edit(root, "src/cart/cart.js", "all * line", "all - line");
    expect(stop().reason).toContain("desired[0] is stale, and failed when it last ran");
  });
});
