// Generated projects, judged by real runs: after any edit, whatever is called proven passes when it is run.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { runTool } from "../../../tools/run.js";
import { folder, spec, write } from "../../support/folders.js";
import { cli } from "../../support/product.js";
import { later } from "../shop.js";

const exported = (n) => `export const n = ${n};`;

/** The ways in which code can get a number. Each has the files that an edit may change, and all start at 0. */
const WAYS = {
  import: { code: '(await import("../lib/rate.js")).n', files: { "lib/rate.js": exported } },
  computed: { code: '(await import(["..", "plug", "in.js"].join("/"))).n', files: { "plug/in.js": exported } },
  data: { code: 'Number(fs.readFileSync(["da", "ta/n.t", "xt"].join("")))', files: { "data/n.txt": String } },
  ignored: { code: 'Number(fs.readFileSync(".env"))', files: { ".env": String } },
  listing: { code: 'fs.readdirSync("themes").length - 1', files: { "themes/b.css": (n) => (n ? "" : undefined) } },
  absent: { code: 'Number(fs.existsSync("override.json"))', files: { "override.json": (n) => (n ? "{}" : undefined) } },
  setUp: { code: "globalThis.n", files: { "kit/n.js": exported } },
  workspace: { code: '(await import("money")).n', files: { "packages/money/n.js": exported } },
  build: {
    code: '(await import("../dist/sum.js")).n',
    files: { "parts/a.js": (n) => `const a = ${n};`, "parts/b.txt": String },
  },
  child: {
    code: 'Number((await import("node:child_process")).execFileSync(process.execPath, [["bin", "n.js"].join("/")]))',
    files: { "bin/inner.js": exported },
  },
};
const EDITABLE = Object.assign({}, ...Object.values(WAYS).map((way) => way.files));
const MODULES = ["a", "b", "c"];
const BUILD = "node build.js";
const RUN = "node --import ./kit/boot.js --test";

function projectOf(ways, watch) {
  const command = `${BUILD} && ${RUN} --test-reporter=junit --test-reporter-destination=.aide/local/r.xml`;
  const root = folder({
    "package.json": '{"type":"module","workspaces":["packages/*"],"dependencies":{"money":"*"}}',
    ".gitignore": "node_modules\ndist\n.env\n",
    ".aide/config.yaml": JSON.stringify({ watch, tests: [{ command, report: ".aide/local/r.xml" }] }),
    "build.js": `import fs from "node:fs";
      const [a, b] = ["a.js", "b.txt"].map((name) => fs.readFileSync("parts/" + name, "utf8"));
      fs.mkdirSync("dist", { recursive: true });
      fs.writeFileSync("dist/sum.js", a + "\\nexport const n = a + " + b);`,
    "bin/n.js": 'import { n } from "./inner.js";\nconsole.log(String(n));',
    "kit/boot.js": 'import { n } from "./n.js";\nglobalThis.n = n;',
    "packages/money/package.json": '{"name":"money","type":"module","exports":"./index.js"}',
    "packages/money/index.js": 'export { n } from "./n.js";',
    "themes/a.css": "",
  });
  for (const path of Object.keys(EDITABLE)) set(root, path, 0);
  for (const [at, name] of MODULES.entries()) {
    const sum = ways[at].map((way) => WAYS[way].code).join(" + ");
    write(root, {
      [`${name}/.aide`]: spec({ scope: name, undesired: [] }),
      [`${name}/code.js`]: `import fs from "node:fs";\nexport const n = async () => ${sum};`,
      [`${name}/code.test.js`]: `import assert from "node:assert"; import test from "node:test"; import { n } from "./code.js";
        test("${name} is zero", async () => assert.equal(await n(), 0));`,
    });
  }
  mkdirSync(join(root, "node_modules"));
  symlinkSync("../packages/money", join(root, "node_modules/money"), "junction");
  return root;
}

function set(root, path, n) {
  const text = n === "gone" ? undefined : EDITABLE[path](n);
  if (text === undefined) rmSync(join(root, path), { force: true });
  else write(root, { [path]: text });
}

/** The modules whose tests pass, in a copy, so that the judge's build changes nothing. */
function passing(root, names) {
  const copy = folder();
  cpSync(root, copy, { recursive: true, verbatimSymlinks: true });
  const command = `${BUILD} && ${RUN} --test-reporter=tap ${names.map((name) => `${name}/code.test.js`).join(" ")}`;
  const { stdout } = spawnSync(command, { cwd: copy, shell: true, encoding: "utf8" });
  return names.filter((name) => new RegExp(`^\\s*ok \\d+ - ${name} is zero`, "m").test(stdout));
}

const ways = fc.array(fc.subarray(Object.keys(WAYS), { minLength: 1, maxLength: 3 }), { minLength: 3, maxLength: 3 });
const step = fc.record({
  file: fc.nat(),
  value: fc.constantFrom(1, 1, 1, "gone"),
  after: fc.constantFrom("undo", "undo", "undo", "--stale", "keep"),
});

it.each([true, false])(
  "calls nothing proven that fails a real run, with watch: %s",
  async (watch) => {
    const seen = { provenAfterEdit: 0, stale: 0 };
    const property = fc.asyncProperty(ways, fc.array(step, { minLength: 5, maxLength: 6 }), async (ways, steps) => {
      const root = projectOf(ways, watch);
      const anchor = async (input) => (await runTool("aide_anchor", input, { roots: { given: root } })).data;
      const having = async (proof) => {
        const names = [];
        for (const name of MODULES) if ((await anchor({ spec: name })).promises[0].proof === proof) names.push(name);
        return names;
      };
      for (const name of MODULES) {
        await anchor({ operation: "bind", spec: name, promise: "desired[0]", tests: [`${name}/code.test.js`] });
      }
      cli(root, ["verify"]);
      expect(await having("proven")).toEqual(MODULES);

      const used = ways.flat().flatMap((way) => Object.keys(WAYS[way].files));
      for (const { file, value, after } of steps) {
        await later();
        const path = used[file % used.length];
        set(root, path, value);
        const proven = await having("proven");
        if (proven.length > 0) expect(passing(root, proven)).toEqual(proven);
        seen.provenAfterEdit += proven.length;
        seen.stale += (await having("stale")).length;
        if (after === "undo") set(root, path, 0);
        if (after !== "--stale") continue;
        cli(root, ["verify", "--stale"]);
        expect(await having("proven")).toEqual(passing(root, MODULES));
      }
    });
    await fc.assert(property, { numRuns: Number(process.env.INTENTREE_RUNS ?? (watch ? 6 : 3)), endOnFailure: true });
    expect(seen.stale).toBeGreaterThan(10);
    expect(seen.provenAfterEdit).toBeGreaterThan(watch ? 10 : 0);
  },
  3_600_000,
);
