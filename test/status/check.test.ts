import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { cartSpec, open, SUMS, shopFiles } from "../anchor/shop.js";
import { commit, edit, repository, spec, write } from "../support/folders.js";
import { cli } from "../support/product.js";

async function proven(files = {}) {
  const project = await open(repository({ ...shopFiles(), ...files }));
  await project.bind("desired[0]", SUMS);
  await project.seal();
  project.verify();
  commit(project.root);
  const check = (...flags) => cli(project.root, ["check", ...flags]);
  const gate = (...flags) => {
    const { status, stdout } = check("--format", "json", ...flags);
    const { data } = JSON.parse(stdout);
    expect(status).toBe(data.ok ? 0 : 1);
    return data;
  };
  const problems = (...flags) => gate(...flags).problems.map(({ rule, path }) => `${rule} ${path}`);
  return { ...project, check, gate, problems };
}

describe("intentree check", () => {
  it("fails on a broken promise, and with --strict on a stale one and on drift", async () => {
    const { root, verify, problems, check } = await proven();
    expect(problems("--strict")).toEqual([]);
    edit(root, "src/cart/cart.js", "all + line", "all * line");
    expect(problems()).toEqual([]);
    expect(check().stdout).toContain("Run `intentree verify`");
    expect(problems("--strict")).toEqual(["unproven src/cart/.aide", "drift src/cart/.aide"]);
    expect(check("--strict").stdout).toContain("record that with `intentree anchor seal`.");
    verify();
    expect(problems()).toEqual(["invariant_violation src/cart/.aide"]);
    expect(check().stdout).toMatch(/src\/cart\/\.aide:7 .*\n {2}desired\[0\] is failing.*\n {2}→ Fix the code/);
  });

  it("fails on a validation error, a forbidden import and a misaligned ancestor", async () => {
    const { root, problems } = await proven();
    write(root, {
      ".aide/intent.aide": spec({ more: "status: misaligned" }),
      "src/mail/.aide": spec({ scope: "src/mail", body: "[gone](gone.md)" }),
      "src/cart/.aide": cartSpec({ more: "boundaries:\n  - deny: [src/money]\n    reason: Carts hold cents." }),
    });
    expect(problems().sort()).toEqual([
      "boundary-violation src/cart/cart.js",
      "broken-link src/mail/.aide",
      "upstream_blocker .aide/intent.aide",
    ]);
  });

  it("with --base looks only at the specs that a change touches, through imports too", async () => {
    const { root, verify, gate, problems } = await proven();
    edit(root, "src/cart/cart.js", "all + line", "all * line");
    commit(root);
    edit(root, "src/mail/mail.js", "Your order", "Thanks");
    verify();
    expect(gate("--base", "HEAD")).toMatchObject({ ok: true, checked: 1 });
    edit(root, "src/money/money.js", "* 100", "* 100.0 + 0");
    verify();
    expect(problems("--base", "HEAD")).toEqual(["invariant_violation src/cart/.aide"]);
  });

  it("with --base sees a removed test, and a change to frozen code", async () => {
    const { root, problems } = await proven({ "src/mail/.aide": spec({ scope: "src/mail", more: "frozen: true" }) });
    rmSync(join(root, "src/cart/cart.test.js"));
    write(root, { "src/mail/deep/new.js": "export {};" });
    expect(problems("--base", "HEAD")).toEqual(["invariant_violation src/cart/.aide", "frozen src/mail/deep/new.js"]);
  });

  it("keeps a person's text as text in every format", async () => {
    const text = "a | b <script> 100%\n::error::x $&";
    const { root, check } = await proven({ "src/cart/.aide": cartSpec({ desired: [text] }) });
    rmSync(join(root, "src/cart/cart.test.js"));
    const lines = (format) => check("--format", format).stdout.trimEnd().split("\n");

    expect(lines("github")).toEqual([
      expect.stringMatching(/^::error file=src\/cart\/\.aide,line=7,title=intentree invariant_violation::.*100%25/),
      expect.stringMatching(/^Failed with 1 problem/),
    ]);
    expect(lines("markdown").at(-1)).toContain("a \\| b &lt;script&gt; 100%");
    const [{ results }] = JSON.parse(lines("sarif").join("")).runs;
    expect(results).toMatchObject([
      {
        level: "error",
        message: { text: expect.stringContaining("a | b <script> 100%") },
        locations: [{ physicalLocation: { artifactLocation: { uri: "src/cart/.aide" }, region: { startLine: 7 } } }],
      },
    ]);
  });

  it("tells bad usage from a failed gate", async () => {
    const { check } = await proven();
    expect(check("--format", "xml").status).toBe(2);
    expect(check("--base", "no-such-ref")).toMatchObject({ status: 1, stderr: expect.stringContaining("no-such-ref") });
  });
});
