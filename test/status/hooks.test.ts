import { cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { replyTo } from "../../app/cli/hooks/run.js";
import { OUTCOMES, SUMS, shopFiles } from "../anchor/shop.js";
import { commit, edit, folder, git, repository, spec, write } from "../support/folders.js";
import { cli } from "../support/product.js";

afterEach(() => vi.unstubAllEnvs());

const hook = (root, name, event) => replyTo(name, { cwd: root, ...event });

const read = async (root, path, session_id = "one") =>
  (await hook(root, "read", { session_id, tool_input: { file_path: join(root, path) } }))?.hookSpecificOutput
    .additionalContext;

describe("the read hook", () => {
  it("gives a file's inherited outcomes once in a session, and again when they change", async () => {
    const root = folder(shopFiles());
    const context = await read(root, "src/cart/cart.js");
    expect(context).toContain(".aide/intent.aide:\n- desired[0]: Prices are exact to the cent.");
    expect(context).toContain(`- undesired[0]: ${OUTCOMES.undesired[0]}`);
    expect(await read(root, "src/cart/cart.js")).toBeUndefined();
    expect(await read(root, "src/cart/cart.js", "two")).toBe(context);
    edit(root, "src/cart/.aide", "below zero", "below one");
    expect(await read(root, "src/cart/cart.js")).toContain("below one");
  });

  it.each([".aide/intent.aide", "a/.aide"])(
    "shows some of each spec when %s is too long, and says so",
    async (long) => {
      const many = Array.from({ length: 200 }, (_, at) => `Outcome ${at} ${"word ".repeat(at === 1 ? 3000 : 10)}`);
      const root = folder({ ".aide/intent.aide": spec(), "a/.aide": spec(), [long]: spec({ desired: many }) });
      const context = await read(root, "a/a.js");
      expect(context.length).toBeLessThan(10_000);
      expect(context).toContain("A total below zero");
      expect(context).toContain("- desired[50]: Outcome 50");
      const left = 203 - context.match(/^- /gm).length;
      expect(context).toContain(`${left} more outcomes did not fit`);
    },
  );

  it("gives each spec's outcomes once, however many files it binds", async () => {
    const root = folder({ ".aide/intent.aide": spec({ desired: ["Fast."] }), "a/.aide": spec(), "b/.aide": spec() });
    expect(await read(root, "a/one.js")).toContain("Fast.");
    expect(await read(root, "a/two.js")).toBeUndefined();
    const other = await read(root, "b/one.js");
    expect(other).toMatch(/b\/\.aide:\n- desired[\s\S]*Given earlier.*\.aide\/intent\.aide/);
    expect(other).not.toContain("Fast.");
    await hook(root, "start", { session_id: "one", source: "compact" });
    expect(await read(root, "b/one.js")).toContain("Fast.");
  });

  it("names every frozen file and what it may not import, though there is no outcome", async () => {
    const more = "frozen: true\nboundaries:\n  - deny: src/db\n    reason: It runs in the browser.";
    const root = folder({ "a/.aide": spec({ desired: [], undesired: [], more }) });
    expect(await read(root, "a/one.js")).toMatch(
      /^a\/one\.js is frozen by a\/\.aide[\s\S]*importing src\/db\. It runs in/,
    );
    expect(await read(root, "a/two.js")).toContain("a/two.js is frozen");
  });

  it("is silent outside the project, and never fails the agent's step", async () => {
    const root = folder(shopFiles());
    expect(await read(root, "../elsewhere.js")).toBeUndefined();
    expect(cli(root, ["hook", "read"], { input: "{" })).toMatchObject({ status: 0, stdout: "" });
  });
});

describe("the stop hook", () => {
  const CART = "src/cart/cart.js";
  const session = { session_id: "one" };
  const start = (root, source = "startup") => hook(root, "start", { ...session, source });
  const stop = async (root, event = {}) => (await hook(root, "stop", { ...session, ...event }))?.reason;
  const verify = (root) => cli(root, ["verify", "--stale"]);
  const touchCart = (root) => edit(root, CART, "all + line", "line + all");
  const breakCart = (root) => edit(root, CART, "all + line", "all * line");
  const touchMail = (root) => edit(root, "src/mail/mail.js", "Your order", "Your own order");

  let template: string;
  beforeAll(() => {
    template = repository(shopFiles());
    cli(template, ["anchor", "bind", "src/cart", "desired[0]", SUMS]);
    commit(template);
  });

  /** A checkout in which the cart has a bound promise, and no test has run. */
  function checkout() {
    const root = folder();
    cpSync(template, root, { recursive: true });
    for (const setting of ["name", "email"]) git(root, "config", `user.${setting}`, "t");
    return root;
  }

  it("reports broken promises once, and so cannot loop", async () => {
    const root = checkout();
    expect(await stop(root)).toBeUndefined();
    breakCart(root);
    verify(root);
    expect(await stop(root, { stop_hook_active: true })).toBeUndefined();
    expect(await hook(root, "stop", session)).toMatchObject({
      decision: "block",
      reason: expect.stringContaining("desired[0] is failing"),
    });
    expect(await stop(root)).toBeUndefined();
    edit(root, CART, "all * line", "all - line");
    expect(await stop(root)).toBeUndefined();
    expect(await stop(root, { session_id: "two" })).toContain("desired[0] is stale, and failed when it last ran");
  });

  it("asks for a run where none ever was, and again only after it has been settled", async () => {
    const root = checkout();
    await start(root);
    expect(await stop(root)).toBeUndefined();
    touchCart(root);
    expect(await stop(root)).toMatch(/desired\[0\] is unrun[\s\S]*intentree verify --stale/);
    expect(await stop(root)).toBeUndefined();
    verify(root);
    expect(await stop(root, { stop_hook_active: true })).toBeUndefined();
    edit(root, CART, "line + all", "all + line + 0");
    expect(await stop(root)).toContain("desired[0] is stale");
  });

  it("leaves alone what was broken or uncommitted before, until the agent touches it", async () => {
    const root = checkout();
    breakCart(root);
    verify(root);
    await start(root);
    expect(await stop(root)).toBeUndefined();
    touchMail(root);
    commit(root);
    expect(await stop(root)).toBeUndefined();
    edit(root, CART, "all * line", "all - line");
    expect(await stop(root)).toContain("failed when it last ran");
  });

  it("names what the agent weakened, committed or not, and not what the person had", async () => {
    const root = checkout();
    edit(root, "src/mail/.aide", "Each order is confirmed.", "Most orders are confirmed.");
    await start(root);
    edit(root, "src/cart/cart.test.js", "assert.equal(total([1, 2]), 3)", "assert.ok(total([1, 2]))");
    verify(root);
    commit(root);
    const reason = await stop(root);
    expect(reason).toMatch(/weaken[\s\S]*src\/cart\/\.aide[\s\S]*Undo each of these, or tell the person/);
    expect(reason).not.toContain("src/mail");
    expect(await stop(root)).toBeUndefined();
    edit(root, "src/mail/.aide", "Most orders", "Some orders");
    expect(await stop(root)).toContain("src/mail/.aide");
  });

  it("names a weakened test in a file that is not named like one", async () => {
    const root = checkout();
    write(root, { "src/cart/proof.js": 'import assert from "node:assert";\nassert.equal(1 + 2, 3);\n' });
    cli(root, ["anchor", "bind", "src/cart", "undesired[0]", "src/cart/proof.js"]);
    commit(root);
    edit(root, "src/cart/proof.js", "equal(1 + 2, 3)", "ok(1 + 2)");
    expect(await stop(root)).toMatch(/weaken[\s\S]*proof\.js/);
  });

  it.each([
    ["the start hook", start],
    ["the read hook", (root) => read(root, "package.json")],
  ])("sees what the agent committed since %s first saw it", async (_, notice) => {
    const root = checkout();
    await notice(root);
    touchCart(root);
    commit(root);
    await start(root, "compact");
    expect(await stop(root, { session_id: "unseen" })).toBeUndefined();
    expect(await stop(root)).toContain("desired[0] is unrun");
  });

  it("does not blame a resumed session for what was done while it was closed", async () => {
    const root = checkout();
    await start(root);
    touchCart(root);
    commit(root);
    await start(root, "resume");
    expect(await stop(root)).toBeUndefined();
  });

  describe.each([
    ["a merge", ["pull", "-q", "--no-rebase", "--no-edit", ".", "theirs"]],
    ["a rebase", ["pull", "-q", "--rebase", ".", "theirs"]],
  ])("after %s", async (_, pull) => {
    async function afterPull({ theirs, earlier, own }) {
      const root = checkout();
      git(root, "switch", "-qc", "theirs");
      theirs(root);
      commit(root, "theirs");
      git(root, "switch", "-q", "main");
      earlier(root);
      commit(root, "earlier");
      await start(root);
      own(root);
      commit(root, "own");
      git(root, ...pull);
      return await stop(root);
    }
    const addNote = (root) => write(root, { "NOTES.md": "A note.\n" });

    it("counts the agent's commits", async () => {
      expect(await afterPull({ theirs: touchMail, earlier: addNote, own: touchCart })).toContain("desired[0] is unrun");
    });

    it("does not blame the agent for a weakening that came in", async () => {
      const reword = (root) => edit(root, "src/mail/.aide", "Each order", "Some order");
      expect(await afterPull({ theirs: reword, earlier: addNote, own: touchMail })).toBeUndefined();
    });

    it("counts neither those that it pulled in nor those that the branch had before", async () => {
      expect(await afterPull({ theirs: touchCart, earlier: addNote, own: touchMail })).toBeUndefined();
      expect(await afterPull({ theirs: addNote, earlier: touchCart, own: touchMail })).toBeUndefined();
    });
  });

  it("follows a switch of branch, and finds the agent's commits again on its return", async () => {
    const root = checkout();
    git(root, "switch", "-qc", "theirs");
    breakCart(root);
    commit(root);
    git(root, "switch", "-q", "main");
    await start(root);
    touchCart(root);
    commit(root);
    git(root, "switch", "-q", "theirs");
    expect(await stop(root)).toBeUndefined();
    git(root, "switch", "-q", "main");
    expect(await stop(root)).toContain("desired[0] is unrun");
  });

  it("still gives outcomes and reports a failure when the history cannot be read", async () => {
    const root = checkout();
    breakCart(root);
    verify(root);
    for (const name of readdirSync(join(root, ".git/objects"))) {
      if (name.length === 2) rmSync(join(root, ".git/objects", name), { recursive: true });
    }
    expect(await read(root, CART)).toContain(OUTCOMES.desired[0]);
    expect(await stop(root)).toContain("desired[0] is failing");
  });

  it("judges the worktree that the agent is in, as does the read hook", async () => {
    const main = checkout();
    vi.stubEnv("CLAUDE_PROJECT_DIR", main);
    const linked = join(folder(), "linked");
    git(main, "worktree", "add", "-q", linked);
    touchCart(linked);
    expect(await stop(main)).toBeUndefined();
    expect(await stop(join(linked, "src"))).toContain("desired[0] is unrun");
    const told = await hook(linked, "read", { tool_input: { file_path: join(linked, CART) } });
    expect(told.hookSpecificOutput.additionalContext).toContain(`These outcomes bind ${CART}.`);
  });

  it("keeps to the session's project while the agent stands outside any, or in a repository within it", async () => {
    const root = checkout();
    touchCart(root);
    write(root, { "vendor/lib/a.txt": "" });
    git(join(root, "vendor/lib"), "init", "-q");
    vi.stubEnv("CLAUDE_PROJECT_DIR", root);
    for (const cwd of [folder(), join(root, "vendor/lib")]) {
      expect(await stop(cwd, { session_id: cwd })).toContain("desired[0] is unrun");
    }
  });
});
