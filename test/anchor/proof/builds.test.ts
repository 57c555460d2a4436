import { describe, expect, it } from "vitest";
import { bound } from "../recorded.js";

const SOURCE = "export const total: number = 1;";
const EDITED = { "src/total.ts": "export const total: number = 2;" };
const FILES = { "src/total.ts": SOURCE, "cart/cart.js": 'import "../dist/total.js";' };
const map = (more) => JSON.stringify({ version: 3, sources: ["../src/total.ts"], ...more });
const inline = (text) =>
  `a;\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(text).toString("base64")}`;

describe.each([
  ["no source map", { "dist/total.js": "a;" }],
  ["a map of names", { "dist/total.js": "a;\n//# sourceMappingURL=total.js.map", "dist/total.js.map": map() }],
  ["an inline map with the sources in it", { "dist/total.js": inline(map({ sourcesContent: [SOURCE] })) }],
])("a build with %s", (_kind, build) => {
  it("proves its source, and not once the source has changed", async () => {
    const { change, record, promise } = await bound(FILES);
    await change(build);
    await record();
    expect((await promise()).proof).toBe("proven");

    await change(EDITED);
    expect((await record()).warnings.join()).toContain("Build it again");
    expect(await promise()).toMatchObject({
      proof: "stale",
      detail: expect.stringMatching(/dist\/total.js .*src\/total.ts/),
    });
  });

  it("needs no rebuild for a source that was only touched", async () => {
    const { change, record, promise } = await bound(FILES);
    await change(build);
    await record();
    await change({ "src/total.ts": `// A note.\n${SOURCE}` });
    await record();
    expect((await promise()).proof).toBe("proven");
  });
});

it("sees through a build that a cache restored from other sources", async () => {
  const { change, record, promise } = await bound({ ...FILES, ...EDITED });
  await change({ "dist/total.js": inline(map({ sourcesContent: [SOURCE] })) });
  await record();
  expect((await promise()).detail).toContain("was built from another src/total.ts");
});

it("takes a bundle to be made from any source, and lets a compiler renew one file at a time", async () => {
  const { change, record, promise } = await bound({ ...FILES, "src/other.ts": "" });
  await change({ "dist/total.js": "a;" });
  await change({ "src/other.ts": "export const other = 1;" });
  await record();
  expect((await promise()).detail).toContain("dist/total.js is older than src/other.ts");
  await change({ "dist/other.js": "b;" });
  await record();
  expect((await promise()).proof).toBe("proven");
});

it("checks a program that the test starts, and no build that it does not reach", async () => {
  const started = async (files) => {
    const { change, record, promise } = await bound({ "src/total.ts": SOURCE, "dist/total.js": "a;", ...files });
    await change(EDITED);
    await record();
    return (await promise()).proof;
  };
  const spawns = (command) => ({ "cart/cart.js": `import { exec } from "node:child_process";\nexec(${command});` });
  expect(await started(spawns('"node dist/total.js --help"'))).toBe("stale");
  expect(await started({ ...spawns("name"), "package.json": '{"bin":"dist/total.js"}' })).toBe("stale");
  expect(await started({ ...spawns("name"), "demo/a.js": 'import "../dist/total.js";' })).toBe("proven");
});

it("files the cases of a compiled test under its source", async () => {
  const test = "src/total.test.ts";
  const { change, record, promise } = await bound({ [test]: 'test("sums", () => {});' }, { test });
  await change({ "dist/total.test.js": 'test("sums", () => {});' });
  await record('<testsuite><testcase file="dist/total.test.js" name="sums"/></testsuite>');
  expect((await promise()).proof).toBe("proven");
});

it.each([
  [
    "node_modules",
    "packages/money/index.js",
    "node_modules/money/index.js",
    {
      "package.json": '{"dependencies":{"money":"file:packages/money"}}',
      "packages/money/package.json": '{"name":"money"}',
      "cart/cart.js": 'import "money";',
    },
  ],
  [
    "a virtual environment",
    "src/money/__init__.py",
    ".venv/lib/python3.11/site-packages/money/__init__.py",
    { ".venv/pyvenv.cfg": "", "tests/test_cart.py": "import money\ndef sums(): pass" },
    { test: "tests/test_cart.py" },
  ],
])(
  "lets a copy in %s stand for its source only while they are the same",
  async (_where, source, copy, files, options) => {
    const { change, record, promise } = await bound({ ...files, [source]: "a = 1", [copy]: "a = 1" }, options);
    await record();
    expect((await promise()).proof).toBe("proven");
    await change({ [source]: "a = 2" });
    await record();
    expect(await promise()).toMatchObject({
      proof: "stale",
      detail: expect.stringContaining(`${copy} is an installed copy`),
    });
  },
);
