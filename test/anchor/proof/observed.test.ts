import { chmodSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { describe, expect, it } from "vitest";
import { edit, folder, write } from "../../support/folders.js";
import { cli } from "../../support/product.js";
import { later, RUNNERS, SUMS, shop, testFile } from "../shop.js";

const GREETS = "src/mail/mail.test.js::greets";
const mailTest = (runner, body, head = "") => ({
  "src/mail/mail.test.js": testFile(
    runner,
    `import fs from "node:fs";\n${head}\nit("greets", async () => { ${body} });`,
  ),
});

async function twoModules(runner, files) {
  const project = await shop(runner, files);
  await project.bind("desired[0]", SUMS);
  await project.anchor({ operation: "bind", spec: "src/mail", promise: "desired[0]", tests: [GREETS] });
  return {
    ...project,
    mail: async () => (await project.anchor({ spec: "src/mail" })).promises[0],
    verified: (...words) => JSON.parse(cli(project.root, ["verify", "--json", ...words]).stdout).data,
  };
}

describe.each(Object.keys(RUNNERS))("a watched run of %s", (runner) => {
  it("makes each test file depend on what it used, and on no more", async () => {
    const body = `await import(["./mail", "js"].join(".")); fs.readFileSync("data/greeting.txt");
      fs.readdirSync("data/themes"); fs.existsSync("data/override.txt");`;
    const files = { "data/greeting.txt": "Hi", "data/themes/a.css": "", "data/unread.json": "1" };
    const { root, verify, proof, mail } = await twoModules(runner, { ...mailTest(runner, body), ...files });
    verify();
    write(root, { "data/unread.json": "2", "data/themes/a.css": "b {}", "src/mail/unused.js": "export const a = 1;" });
    expect(await mail()).toMatchObject({ proof: "proven", basis: "observed" });

    for (const [path, named = path] of [
      ["data/override.txt"],
      ["data/themes/b.css", "the list of files in data/themes/"],
    ]) {
      write(root, { [path]: "" });
      expect((await mail()).detail).toBe(`${named} changed since the run.`);
      rmSync(join(root, path));
    }
    write(root, { "data/greeting.txt": "Hi " });
    edit(root, "src/mail/mail.js", "Your order", "Thanks");
    expect((await mail()).detail).toBe("data/greeting.txt, src/mail/mail.js changed since the run.");
    expect(await proof()).toBe("proven");
  });

  it("runs only what is stale, or what a path names", async () => {
    const { root, verified, proof, mail } = await twoModules(runner, mailTest(runner, "", 'import "./mail.js";'));
    expect(verified("src/mail")).toMatchObject({ ok: true, tests: 1, proofs: { proven: 1, unrun: 1 } });
    expect(verified("--stale")).toMatchObject({ ok: true, tests: 3, proofs: { proven: 2 } });
    expect(verified("--stale")).toMatchObject({ ok: true, tests: 0, commands: [] });

    edit(root, "src/money/money.js", "/ 100", "/ 10");
    expect(verified("--stale", "src/mail")).toMatchObject({ tests: 0 });
    expect(verified("--stale")).toMatchObject({ ok: false, tests: 3, failed: 1 });
    expect([await proof(), (await mail()).proof]).toEqual(["failing", "proven"]);
    expect(verified("src/mail/mail.js")).toMatchObject({ ok: true, tests: 1 });
  });
});

describe("a build that a watched test runs", () => {
  const built = (name) => ({
    [`dist/${name}.js`]: `export const a = 1;\n//# sourceMappingURL=${name}.js.map`,
    [`dist/${name}.js.map`]: JSON.stringify({ version: 3, sources: [`../lib/${name}.ts`] }),
  });

  it("stands for the sources in its map, and for none once it is outdated", async () => {
    const { root, verify, mail } = await twoModules("node", {
      ...mailTest(
        "node",
        'execFileSync(process.execPath, ["dist/cli.js"]);',
        'import { execFileSync } from "node:child_process";',
      ),
      ".gitignore": "report.xml\ndist\n",
      "lib/cli.ts": "export const a = 1;",
      "lib/other.ts": "export const a = 1;",
    });
    write(root, { ...built("cli"), ...built("other") });
    verify();
    await later();
    write(root, { "lib/other.ts": "export const a = 2;" });
    expect(await mail()).toMatchObject({ proof: "proven", basis: "observed" });
    write(root, { "lib/cli.ts": "export const a = 2;" });
    expect((await mail()).detail).toBe("lib/cli.ts changed since the run.");
    verify();
    expect(await mail()).toMatchObject({ proof: "stale", detail: expect.stringContaining("older than lib/cli.ts") });
  });

  it("stands for an entry point that its map leaves out, and stays observed through chunks of glue", async () => {
    const lazy = ["one", "two"].map((name) => `export const ${name} = () => import("./${name}.js");`).join("\n");
    const { root, verify, mail } = await twoModules("node", {
      ...mailTest("node", 'await (await import("../../dist/index.js")).one();'),
      ".gitignore": "report.xml\ndist\n",
      "src/index.ts": 'export { one, two } from "./lazy.js";',
      "src/lazy.ts": lazy,
      "src/one.ts": "export const a = Math.random();",
      "src/two.ts": 'import { a } from "./one.js";\nexport const b = a + 1;',
      "src/types.ts": "export type A = 1;",
    });
    const options = { bundle: true, splitting: true, format: "esm", sourcemap: true, outdir: "dist" };
    buildSync({ ...options, absWorkingDir: root, entryPoints: ["src/index.ts"] });
    verify();
    await later();
    write(root, { "src/two.ts": "export const b = 3;", "src/types.ts": "export type A = 2;" });
    expect(await mail()).toMatchObject({ proof: "proven", basis: "observed" });
    write(root, { "src/index.ts": 'export { one as two, two as one } from "./lazy.js";' });
    expect((await mail()).detail).toBe("src/index.ts changed since the run.");
    verify();
    expect(await mail()).toMatchObject({ proof: "stale", detail: expect.stringContaining("older than src/index.ts") });
  });
});

it("falls back to assumed for the one test file that starts a program which cannot be watched", async () => {
  const head = 'import { execFileSync } from "node:child_process";';
  const { anchor, verified, mail } = await twoModules(
    "node",
    mailTest("node", 'execFileSync("git", ["hash-object", "package.json"]);', head),
  );
  expect(verified().caveats.join()).toContain("src/mail/mail.test.js");
  expect([(await anchor()).promises[0].basis, (await mail()).basis]).toEqual(["observed", "assumed"]);
});

describe("what a runner takes in unasked", () => {
  const HOOK = "beforeEach(() => {});\n";

  it.each([
    ["Jest", "jest/bin/jest.js old --json --outputFile=report.xml", "src/mail/__mocks__/left-pad.js", ""],
    ["Mocha", "mocha/bin/mocha.js old -R xunit -O output=report.xml", "old/b.test.js", HOOK],
  ])("expires a watched proof under %s", async (_runner, command, path, text) => {
    // That shop has this repository's node_modules.
    const { root, verify, anchor } = await shop("vitest", {
      ".aide/config.yaml": `tests:\n  - command: node node_modules/${command}\n    report: report.xml\n`,
      "old/package.json": "{}",
      "old/a.test.js": 'it("one", () => {});\n',
      "old/b.test.js": 'it("two", () => {});\n',
    });
    await anchor({ operation: "bind", promise: "desired[0]", tests: ["old/a.test.js::one"] });
    const promise = async () => (await anchor()).promises[0];
    verify();
    write(root, { "old/b.test.js": 'it("three", () => {});\n' });
    expect(await promise()).toMatchObject({ proof: "proven", basis: "observed" });
    write(root, { [path]: text });
    expect(await promise()).toMatchObject({ proof: "stale", detail: `${path} changed since the run.` });
  });
});

describe("a package in node_modules that has the name of one of the project's", () => {
  const INSTALLED = {
    "node_modules/helper/index.js": 'require("tax");',
    "node_modules/tax/index.js": "// An older release.\nexports.rate = 1;",
    "packages/tax/package.json": '{"name":"tax"}',
    "packages/tax/index.js": "exports.rate = 2;",
  };

  it.each([
    ["only another package asks for it", "helper", {}, "proven"],
    ["the test asks for it", "tax", {}, "stale"],
    ["the project installs it from its own folder", "helper", { tax: "file:packages/tax" }, "stale"],
  ])("is taken for a copy or not where %s", async (_where, imported, dependencies, proof) => {
    const { verify, mail } = await twoModules("node", {
      ...mailTest("node", "", `import "${imported}";`),
      ...INSTALLED,
      "package.json": JSON.stringify({ type: "module", workspaces: ["packages/*"], dependencies }),
    });
    verify();
    expect((await mail()).proof).toBe(proof);
  });
});

describe.skipIf(process.platform === "win32")("what no module's load shows", () => {
  const ZERO = 'if (process.env.N === "1") throw 1;';
  const link = (root, target, path) => {
    rmSync(join(root, path), { force: true });
    symlinkSync(target, join(root, path));
  };

  it.each([
    [
      "a script that the shell reads",
      ". ./env.sh && ",
      { "env.sh": ". ./inner.sh", "inner.sh": "export N=0" },
      "inner.sh",
    ],
    ["a file in a substitution", "env $(cat test.vars) ", { "test.vars": "N=0" }, "test.vars"],
    ["the input of a generator that had nothing to do", "node gen.js && ", { "gen.js": "", "api.txt": "" }, "api.txt"],
    ["that generator itself", "node gen.js && ", { "gen.js": 'import "./rules.js";', "rules.js": "" }, "rules.js"],
  ])("includes %s", async (_what, before, files, path) => {
    const { root, verify, mail } = await twoModules("node", { ...mailTest("node", ZERO), ...files });
    edit(root, ".aide/config.yaml", RUNNERS.node.command, before + RUNNERS.node.command);
    verify();
    write(root, { "README.md": "More.", "src/cart/more.js": "" });
    expect(await mail()).toMatchObject({ proof: "proven", basis: "observed" });
    write(root, { [path]: "N=1" });
    expect(await mail()).toMatchObject({ proof: "stale", detail: `${path} changed since the run.` });
  });

  it("includes where a link leads, a program's permission, and the folder that a test writes in", async () => {
    const body = `await import("../../now/a.js"); await import("../../b.js");
      execFileSync("./tool.js"); fs.writeFileSync("out/x", ""); fs.rmSync("out/x");`;
    const { root, verify, mail } = await twoModules("node", {
      ...mailTest("node", body, 'import { execFileSync } from "node:child_process";'),
      ...{ "v1/a.js": "", "v2/a.js": "", "out/.keep": "", "tool.js": "#!/usr/bin/env node\n" },
    });
    const set = [
      (now) => link(root, now ? "v1" : "v2", "now"),
      (now) => link(root, now ? "v1/a.js" : "v2/a.js", "b.js"),
      (now) => chmodSync(join(root, "tool.js"), now ? 0o755 : 0o644),
      (now) => (now ? write(root, { "out/.keep": "" }) : rmSync(join(root, "out"), { recursive: true })),
    ];
    for (const each of set) each(true);
    verify();
    for (const each of set) {
      expect(await mail()).toMatchObject({ proof: "proven", basis: "observed" });
      each(false);
      expect((await mail()).proof, String(each)).toBe("stale");
      each(true);
    }
  });
});

it.skipIf(process.platform === "win32")(
  "does not let a file that passes alone erase its failure among all",
  async () => {
    const { root, verify, verified, mail } = await twoModules("node", {
      ...mailTest("node", 'if (fs.existsSync(process.env.MARK)) throw new Error("left over");'),
      "src/a.test.js": testFile(
        "node",
        'import fs from "node:fs";\nit("litters", () => fs.writeFileSync(process.env.MARK, ""));',
      ),
    });
    const mark = join(folder(), "mark");
    const alone = RUNNERS.node.command.replace("--test ", "--test --test-concurrency=1 ");
    edit(root, ".aide/config.yaml", RUNNERS.node.command, `rm -f ${mark} && MARK=${mark} ${alone}`);
    verify();
    expect((await mail()).proof).toBe("failing");
    expect(verified("--stale")).toMatchObject({ ok: false, failed: 1 });
    expect((await mail()).proof).toBe("failing");
  },
);

it("runs everything when a few files alone fail and name no test", async () => {
  const { verified } = await twoModules("node", {
    ...mailTest("node", ""),
    ".aide/config.yaml": `tests: [{command: "${RUNNERS.node.command} && node enough.cjs", report: report.xml}]`,
    "enough.cjs": 'process.exit(/sums/.test(require("node:fs").readFileSync("report.xml")) ? 0 : 1);',
  });
  expect(verified("src/mail")).toMatchObject({ ok: true, tests: 4, proofs: { proven: 2 } });
});
