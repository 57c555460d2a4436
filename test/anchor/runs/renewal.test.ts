import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { folder, spec, write } from "../../support/folders.js";
import { cli } from "../../support/product.js";
import { later, open, RUNNERS, testFile } from "../shop.js";

const NAMES = ["a", "b", "c"];
/** Each output is the first line of its source, so a later line changes no output. */
const BUILDS = {
  "a watched build": "node build.cjs",
  "a native build": "for n in a b c; do head -n 1 src/$n.js > dist/$n.json; done",
};
const BUILD = `const fs = require("node:fs");
  for (const name of ${JSON.stringify(NAMES)}) {
    const line = fs.readFileSync("src/" + name + ".js", "utf8").split("\\n")[0];
    if (!fs.existsSync(process.env.SKIP + name)) fs.writeFileSync("dist/" + name + ".json", line);
  }`;

async function project(build, more = {}) {
  const skip = join(folder(), "skip-");
  const test = (name) =>
    testFile(
      "node",
      `import fs from "node:fs";\nimport { execFileSync } from "node:child_process";
      it("${name} is one", () => { ${more[name] ?? ""}; assert.equal(JSON.parse(fs.readFileSync("dist/${name}.json")), 1); });`,
    );
  const root = folder({
    "package.json": '{"type":"module"}',
    ".gitignore": "report.xml\ndist\n",
    ".aide/config.yaml": JSON.stringify({
      tests: [{ command: `export SKIP=${skip}; ${build} && ${RUNNERS.node.command}`, report: "report.xml" }],
    }),
    "src/.aide": spec({ scope: "src", desired: NAMES.map((name) => `The ${name} is one.`), undesired: [] }),
    "build.cjs": BUILD,
    "dist/.keep": "",
    ...Object.fromEntries(NAMES.map((name) => [`src/${name}.js`, "1\n"])),
    ...Object.fromEntries(NAMES.map((name) => [`test/${name}.test.js`, test(name)])),
  });
  const { anchor, proofs } = await open(root);
  for (const [at, name] of NAMES.entries())
    await anchor({ spec: "src", operation: "bind", promise: `desired[${at}]`, tests: [`test/${name}.test.js`] });
  const verify = (...words) => JSON.parse(cli(root, ["verify", "--json", ...words]).stdout).data;
  expect(verify()).toMatchObject({ ok: true, proofs: { proven: 3 } });
  return {
    proofs: () => proofs("src"),
    skip: (name) => write(join(skip, ".."), { [`skip-${name}`]: "" }),
    async change(files) {
      await later();
      write(root, files);
      await later();
    },
    stale: () => verify("--stale"),
  };
}

describe.skipIf(process.platform === "win32")("a built file that no source map explains", () => {
  it.each(Object.entries(BUILDS))("is judged by its content once %s has written it again", async (_name, build) => {
    const { change, stale, proofs } = await project(build);
    await change({ "src/b.js": "1\nexport const added = 1;" });
    expect(await proofs()).toEqual(["stale", "stale", "stale"]);
    expect(stale()).toMatchObject({ ok: true, tests: 1, recorded: 1, proofs: { proven: 3 } });

    await change({ "src/c.js": "2\n" });
    expect(await proofs()).toEqual(["stale", "stale", "stale"]);
    expect(stale()).toMatchObject({ ok: false, tests: 2, failed: 1 });
    expect(await proofs()).toEqual(["proven", "proven", "failing"]);
  });

  it("settles the other files though the first one fails", async () => {
    const { change, stale, proofs } = await project(BUILDS["a watched build"]);
    await change({ "src/a.js": "2\n", "src/b.js": "2\n" });
    expect(stale()).toMatchObject({ ok: false, tests: 2, failed: 2 });
    expect(await proofs()).toEqual(["failing", "failing", "proven"]);
  });

  it("renews nothing if the build left it alone, or the test may have used more", async () => {
    const blind = { c: 'execFileSync("cat", ["package.json"])' };
    const { change, stale, skip } = await project(BUILDS["a watched build"], blind);
    skip("b");
    await change({ "src/a.js": "1\nexport const added = 1;" });
    expect(stale()).toMatchObject({ ok: true, tests: 2, commands: [{}, {}], proofs: { proven: 3 } });
  });

  it("renews nothing if the test's own inputs changed, or the build failed after writing it", async () => {
    const build = `${BUILDS["a watched build"]} && node --check src/a.js`;
    const { change, stale, proofs } = await project(build, {
      c: 'assert.doesNotMatch(fs.readFileSync("src/c.js", "utf8"), /added/)',
    });
    await change({ "src/c.js": "1\nexport const added = 1;" });
    expect(stale()).toMatchObject({ tests: 1, failed: 1 });
    expect(await proofs()).toEqual(["proven", "proven", "failing"]);
    await change({ "src/a.js": "1\n)" });
    expect(stale().ok).toBe(false);
    expect((await proofs()).slice(0, 2)).toEqual(["stale", "stale"]);
  });
});
