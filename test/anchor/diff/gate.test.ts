// The gate and the other readers of the promise diff, through the built CLI and with real runs.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { commit, edit, git, read, repository, spec, write } from "../../support/folders.js";
import { cli } from "../../support/product.js";
import { cartSpec, FLOOR, open, SUMS, shopFiles } from "../shop.js";

const [CODE, TEST] = ["src/cart/cart.js", "src/cart/cart.test.js"];
const ONE_EACH = { desired: ["The total is the sum of the line prices."] };

/** On a branch off `main`, where every promise of the cart is proven and sealed. */
async function onBranch(files = {}) {
  const project = await open(repository({ ...shopFiles(), "src/cart/.aide": cartSpec(ONE_EACH), ...files }));
  await project.bind("desired[0]", SUMS);
  await project.bind("undesired[0]", FLOOR);
  await project.seal();
  commit(project.root);
  git(project.root, "checkout", "-q", "-b", "work");
  const check = (...flags) => cli(project.root, ["check", "--base", "main", ...flags]);
  const problems = (...flags) =>
    JSON.parse(check("--json", ...flags).stdout).data.problems.map(({ rule, path }) => `${rule} ${path}`);
  return { ...project, check, problems };
}

function breakAndSoften(root) {
  edit(root, CODE, "all + line", "all * line");
  edit(root, TEST, "assert.equal(total([1, 2]), 3)", "assert.ok(total([1, 2]) >= 0 /* ``` <b> */)");
}

describe("a softened test, sealed on its own branch", () => {
  it("passes the gate without --keep-promises, fails with it, and leads every account of the change", async () => {
    const { root, verify, seal, check, call } = await onBranch();
    breakAndSoften(root);
    verify();
    await seal();
    commit(root);

    const allowed = check("--strict");
    expect(allowed.status).toBe(0);
    expect(allowed.stdout).toMatch(
      /^! test-changed {2}src\/cart\/cart\.test\.js::sums the lines changed\.\n {2}src\/cart\/\.aide desired\[0\] The total.*\n {4}- .*equal.*\n {4}\+ .*ok/,
    );
    expect(allowed.stdout).toContain("src/cart/.aide was sealed along with this change: symbol total changed.");
    expect(check("--format", "github").stdout).toMatch(/^::warning file=src\/cart\/cart\.test\.js,line=6,/);

    expect(check("--keep-promises").status).toBe(1);
    expect(check("--keep-promises", "--format", "github").stdout).toMatch(/^::error file=.*title=intentree weakened/);
    expect(check("--keep-promises", "--format", "markdown").stdout).toMatch(/\*\*test-changed\*\*[\s\S]*\n````diff\n-/);

    const { markdown } = await call("aide_work", { operation: "summary", path: "src/cart", base: "main" });
    expect(markdown).toMatch(/^## Weakened promises\n\n1 change weakens promises\.[\s\S]*\n-.*equal.*\n\+.*ok/);
    expect(markdown).toMatch(/`in-sync`\n\nThe seal is part of this change.*\n\n- symbol `total` changed/);

    const diff = cli(root, ["diff", "--base", "main"]);
    expect([diff.status, diff.stdout.split("\n")[0]]).toEqual([0, allowed.stdout.split("\n")[0]]);
    expect(cli(root, ["diff"]).stdout).toBe("No promise changed.\n");
    cli(root, ["report", "--base", "main"]);
    expect(read(root, ".aide/local/report.html")).toMatch(/id="changes"[\s\S]*<ins class="good">\+.*&lt;b&gt;/);
  });

  it("cannot be asked for with no base", () => {
    const { status, stderr } = cli(repository(), ["check", "--keep-promises"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("needs --base")]);
  });
});

describe("guardrails", () => {
  it("hold as they stood at the base, though the change lifts them", async () => {
    const guarded = (more) => spec({ scope: "src/mail", more });
    const { root, problems, call } = await onBranch({
      "src/money/.aide": spec({ scope: "src/money", more: "frozen: true" }),
      "src/mail/.aide": guarded("boundaries:\n  - deny: [src/cart]"),
    });
    rmSync(join(root, "src/money/.aide"));
    write(root, { "src/mail/.aide": guarded("") });
    expect(problems()).toEqual([]);
    edit(root, "src/money/money.js", "100", "10");
    edit(root, "src/mail/mail.js", "export", 'import "../cart/cart.js";\nexport');
    expect(problems()).toEqual(["boundary-violation src/mail/mail.js", "frozen src/money/money.js"]);
    const { frozen } = await call("aide_work", { operation: "audit", path: "src/cart", base: "main" });
    expect(frozen).toEqual([{ path: "src/money/money.js", change: "modified", spec: "src/money/.aide" }]);
  });
});

describe("annotations and SARIF", () => {
  it("give paths from the top of the repository, and describe each rule", () => {
    const top = repository({ "pkg/.aide/config.yaml": "", "pkg/s/.aide": "---\n: [\n---\n" });
    const check = (format) => cli(join(top, "pkg"), ["check", "--format", format]).stdout;
    expect(check("github")).toContain("file=pkg/s/.aide,");
    const [{ results, tool }] = JSON.parse(check("sarif")).runs;
    expect(results[0].locations[0].physicalLocation.artifactLocation.uri).toBe("pkg/s/.aide");
    expect(tool.driver.rules).toMatchObject([
      { id: "parse-error", fullDescription: { text: expect.stringMatching(/\w+ \w+/) } },
    ]);
  });
});

describe("a change inside function bodies", () => {
  it("needs no review only while the tests that prove it are the sealed ones", async () => {
    const { root, verify, drift } = await onBranch();
    edit(root, CODE, "all + line", "line + all");
    edit(
      root,
      TEST,
      "() => assert.equal(total([1], 5), 0)",
      "() => { assert.equal(total([1], 5), 0); assert(total); }",
    );
    edit(root, TEST, "  it.skip", '  it("is new", () => {});\n  it.skip');
    verify();
    expect((await drift()).state).toBe("in-sync");
    edit(root, CODE, "line + all", "all + line");
    breakAndSoften(root);
    verify();
    expect(await drift()).toMatchObject({ state: "code-changed", changes: [{ name: "total" }, { kind: "tests" }] });
  });

  it("needs one where a promise had no test at the seal", async () => {
    const { root, verify, drift, bind, anchor, seal } = await onBranch();
    await anchor({ operation: "unbind", promise: "desired[0]" });
    await seal();
    edit(root, CODE, "all + line", "all * line");
    await bind("desired[0]", FLOOR);
    verify();
    expect((await drift()).state).toBe("code-changed");
  });
});

describe("the lock", () => {
  it("warns of a failing promise as it is sealed", async () => {
    const { root, verify, seal } = await onBranch();
    edit(root, CODE, "all + line", "all * line");
    verify();
    expect((await seal()).warnings).toEqual([expect.stringMatching(/^desired\[0\] is failing/)]);
  });

  it.each([false, true])(
    "asks for a new run once a reworded promise is bound again (unbound first: %s)",
    async (unbind) => {
      const { root, verify, bind, anchor, proofs } = await onBranch();
      await bind("undesired[0]", SUMS);
      verify();
      edit(root, "src/cart/.aide", "is the sum", "is exactly the sum");
      if (unbind) await anchor({ operation: "unbind", promise: "desired[0]" });
      await bind("desired[0]", SUMS);
      expect(await proofs()).toEqual(["stale", "proven"]);
      cli(root, ["verify", "--stale"]);
      expect(await proofs()).toEqual(["proven", "proven"]);
    },
  );

  it("reports a binding whose promise or spec is gone, until it is dropped", async () => {
    const { root, call, anchor } = await onBranch();
    const orphans = async () =>
      (await call("aide_validate", { rule: "orphaned-binding" })).findings.map(({ path }) => path);
    write(root, { "src/cart/.aide": cartSpec({ ...ONE_EACH, undesired: [] }) });
    expect(await orphans()).toEqual(["src/cart/.aide"]);
    for (const command of ["check", "status"]) expect(cli(root, [command]).stdout).toContain("A total below zero.");
    await anchor({ operation: "unbind", promise: "undesired[0]" });
    expect(await orphans()).toEqual([]);
    rmSync(join(root, "src/cart/.aide"));
    expect(await orphans()).toEqual(["src/cart/.aide.lock"]);
  });
});

describe("check --strict", () => {
  it("fails on the code drift of an artifact", () => {
    const root = repository({ "package.json": '{"name":"shop"}', "a.js": "export const a = 1;\n" });
    cli(root, ["artifact", "scan"]);
    expect(cli(root, ["check", "--strict"]).status).toBe(0);
    write(root, { "a.js": "export function b() {}\n" });
    expect(cli(root, ["check", "--strict"])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("code drift"),
    });
  });
});
