import { spawnSync } from "node:child_process";
import { closeSync, existsSync, openSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { edit } from "../../support/folders.js";
import { bin, cli, connect } from "../../support/product.js";
import { later, RUNNERS, SUMS, shop } from "../shop.js";

const RUN = RUNNERS.node.command;

async function configured(tests, files = {}) {
  const commands = tests.map((test) => ({ report: "report.xml", ...test }));
  const project = await shop("node", {
    ".aide/config.yaml": JSON.stringify({ tests: commands, watch: false }),
    ...files,
  });
  await project.bind("desired[0]", SUMS);
  return project;
}

describe("intentree verify", () => {
  it("shows the command's output, which --json keeps off stdout", async () => {
    const { root, verify } = await configured([{ command: `echo hello && ${RUN}` }]);
    expect(verify().stdout).toMatch(/^hello\s[\s\S]*1 of 8 promises proven/);
    const { stdout, stderr } = cli(root, ["verify", "--json"]);
    expect(JSON.parse(stdout).data).toMatchObject({ ok: true, passed: 2, skipped: 1, proofs: { proven: 1 } });
    expect(stderr).toMatch(/^hello/m);
  });

  it("ignores a report that was there before", async () => {
    const { run, verify, proof } = await configured([{ command: "node -e 0" }]);
    await later();
    run();
    expect(verify()).toMatchObject({ status: 1, stdout: expect.stringContaining("wrote no new report") });
    expect(await proof()).toBe("unrun");
  });

  it.each([
    ["changes", 'fs.appendFileSync("src/money/money.js", "export const late = 1;")'],
    ["is changed and put back", 'fs.writeFileSync("src/cart/cart.js", fs.readFileSync("src/cart/cart.js"))'],
    ["is removed", 'fs.rmSync("src/cart/rates.json")'],
  ])("does not count a result whose input %s during the run", async (_how, script) => {
    const { verify, proof } = await configured([{ command: `node change.cjs && ${RUN}` }], {
      "change.cjs": `const fs = require("node:fs");\n${script}`,
      "src/cart/rates.json": "[]",
    });
    expect(verify().stdout).toContain("during the run");
    expect(await proof()).not.toBe("proven");
  });

  it.each([
    ["fails before it runs a test", "process.exit(3)", "wrote no new report"],
    [
      "leaves a report that is cut off",
      'fs.writeFileSync("report.xml", "<testsuites>"); process.exit(1)',
      "cannot be used",
    ],
    ["leaves the test out", 'fs.writeFileSync("report.xml", "<testsuites/>"); process.exit(0)', "left this test out"],
    ["fails though its report names no failure", "run(); process.exit(1)", "names no failure"],
  ])("voids a proof when the command %s, until it runs well again", async (_how, fault, reason) => {
    const { root, anchor, proof } = await configured([{ command: "node run.cjs" }], {
      "run.cjs": `const fs = require("node:fs");
        const run = () => require("node:child_process").execSync(${JSON.stringify(RUN)});
        if (process.env.FAULT) { ${fault} } else run();`,
    });
    cli(root, ["verify"]);
    expect(await proof()).toBe("proven");
    cli(root, ["verify"], { env: { FAULT: "1" } });
    expect((await anchor()).promises[0]).toMatchObject({ proof: "stale", detail: expect.stringContaining(reason) });
    cli(root, ["verify", "--stale"]);
    expect(await proof()).toBe("proven");
  });

  it("does not let one command's pass make up for another's crash", async () => {
    const second = `node -e "process.exit(process.env.FAULT ? 1 : 0)" && ${RUN}`;
    const { root, proof } = await configured([{ command: RUN }, { command: second }]);
    cli(root, ["verify"]);
    expect(await proof()).toBe("proven");
    for (const words of [["verify"], ["verify", "--stale"]]) {
      cli(root, words, { env: { FAULT: "1" } });
      expect(await proof()).toBe("stale");
    }
  });

  it("expires a proof whose command has changed", async () => {
    const { root, verify, anchor } = await configured([{ command: RUN }]);
    verify();
    edit(root, ".aide/config.yaml", "node --test", "node --frozen-intrinsics --test");
    expect((await anchor()).promises[0]).toMatchObject({
      proof: "stale",
      detail: expect.stringContaining("test command"),
    });
  });

  it.each([
    ["ends well", "", "proven"],
    ["hides how it ended", " | node -e 0", "failing"],
  ])("counts a failure and then a pass as a retry only if the command %s", async (_how, rest, expected) => {
    const attempt = (inside) => `<testcase file="src/cart/cart.test.js" name="sums the lines">${inside}</testcase>`;
    const report = JSON.stringify(`<testsuite>${attempt("<failure/>")}${attempt("")}</testsuite>`);
    const { verify, proof } = await configured([{ command: `node run.cjs${rest}` }], {
      "run.cjs": `require("node:fs").writeFileSync("report.xml", ${report});`,
    });
    verify();
    expect(await proof()).toBe(expected);
  });

  it("is not misled by files that the run makes, or by its own output", async () => {
    const { root, proof } = await configured([{ command: `node make.cjs && ${RUN}` }], {
      "make.cjs": 'require("node:fs").writeFileSync("table.csv", "1");',
    });
    for (const _run of [1, 2]) {
      const out = openSync(join(root, "out.txt"), "w");
      spawnSync(process.execPath, [bin, "verify"], { cwd: root, stdio: ["ignore", out, out] });
      closeSync(out);
      expect(await proof()).toBe("proven");
    }
  });

  it("stops a command, with all that it started, at its time-out, and goes on to the next", async () => {
    const { root, verify, proof } = await configured(
      [{ command: "node slow.cjs", timeout_seconds: 1 }, { command: RUN }],
      {
        "slow.cjs": `require("node:child_process").spawnSync("node", ["child.cjs"]);`,
        "child.cjs": `const fs = require("node:fs");\nsetInterval(() => fs.existsSync(".aide/local/results.json") && fs.writeFileSync("alive.log", ""), 20);`,
      },
    );
    expect(verify()).toMatchObject({ status: 1, stdout: expect.stringContaining("timed out after 1 s") });
    expect(await proof()).toBe("proven");
    await setTimeout(200);
    expect(existsSync(join(root, "alive.log"))).toBe(false);
  });

  it("runs in a command's own folder", async () => {
    const { verify, proof } = await configured([{ command: RUN, cwd: "src/cart" }]);
    expect(verify().status).toBe(0);
    expect(await proof()).toBe("proven");
  });

  it("says how to configure it", async () => {
    const { verify } = await configured([]);
    expect(verify()).toMatchObject({ status: 1, stderr: expect.stringContaining("names no test command") });
  });

  it("is the only way that a command runs: the server runs none", async () => {
    const { root, call } = await configured([{ command: "node -e \"fs.writeFileSync('ran.log','')\"" }]);
    const { client, envelope } = await connect(root);
    for (const { name } of (await client.listTools()).tools) await envelope(name);
    await call("aide_info", { doctor: true });
    await call("aide_status", { tier: 3 });
    const cart = { spec: "src/cart", promise: "desired[0]", tests: [SUMS], reports: ["report.xml"], note: "Read." };
    const fault = { file: "src/cart/cart.js", find: "all + line", replace: "all * line" };
    for (const operation of Object.keys((await call("aide_anchor")).operations))
      await envelope("aide_anchor", { operation, ...cart, ...fault });
    expect(existsSync(join(root, "ran.log"))).toBe(false);
    cli(root, ["verify"]);
    expect(existsSync(join(root, "ran.log"))).toBe(true);
  });
});
