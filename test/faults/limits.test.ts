import { truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { folder, spec, write } from "../support/folders.js";
import { connect } from "../support/product.js";

const env = { NODE_OPTIONS: "--max-old-space-size=192" };
const { call, fail } = await connect(process.env.INTENTREE_TEST_SCRATCH, { env });
const [SPEC, PLAN, CONFIG] = [".aide/intent.aide", ".aide/plan.aide", ".aide/config.yaml"];
const stairs = (line) => Array.from({ length: 200 }, (_, at) => `${"  ".repeat(at)}${line}\n`).join("");

describe("in 192 MB of memory", () => {
  it.each([
    ["frontmatter over 256 KB", SPEC, spec({ more: `a: [${"1,".repeat(500_000)}]` }), "256 KB"],
    ["nested brackets", SPEC, spec({ more: `a: ${"[".repeat(200_000)}` }), "nested"],
    ["nested brackets among quoted ones", SPEC, spec({ more: `a: ${'["]",'.repeat(40_000)}` }), "nested"],
    ["nested dashes", SPEC, spec({ more: `a:\n${"- ".repeat(100_000)}b` }), "nested"],
    ["nested indentation", SPEC, spec({ more: stairs("a:") }), "nested"],
    ["a thousand aliases", SPEC, spec({ more: `a: &a b\nc: [${"*a,".repeat(50_000)}]` }), "aliases"],
    ["an alias within itself", SPEC, spec({ more: "a: &a [*a]" }), "itself"],
    ["a key of 2,000 characters", SPEC, spec({ more: `? ${"k".repeat(2000)}\n: a` }), "1024"],
    ["a config over 256 KB", CONFIG, `a: [${"1,".repeat(2_000_000)}]`, "limit"],
    ["half a million list items", PLAN, "- a\n".repeat(500_000), "lines"],
    [
      "a table of 800,000 cells",
      PLAN,
      `${"|a".repeat(80)}\n${"|-".repeat(80)}\n${`${"|a".repeat(80)}\n`.repeat(10_000)}`,
      "tables",
    ],
    ["a paragraph of a million marks", PLAN, `./a ${"*a".repeat(1_000_000)}`, "marks"],
    ["lists nested 200 deep", PLAN, `${stairs("- a")}\n### 1. Lost\n`, "nested"],
  ])("%s is a finding that names the limit", async (_, path, text, cause) => {
    const { findings } = await call("aide_validate", { root: folder({ [SPEC]: spec(), [path]: text }) });
    expect(findings).toMatchObject([{ rule: "parse-error", path, message: expect.stringContaining(cause) }]);
  });

  it("a spec of 2 GB is refused unread", async () => {
    const root = folder({ [SPEC]: spec() });
    truncateSync(join(root, SPEC), 2 ** 31);
    expect((await fail("aide_read", { root, path: SPEC })).code).toBe("too_large");
    expect((await call("aide_validate", { root })).counts).toEqual({ "parse-error": 1 });
    expect((await call("aide_discover", { root, query: "cart" })).total).toBe(0);
  });

  it("a source whose syntax tree does not fit is one finding, and cannot be sealed", async () => {
    const root = folder({ [SPEC]: spec(), "a.js": "export const a = 1;" });
    await call("aide_anchor", { root, operation: "seal", spec: ".", note: "Reviewed." });
    write(root, { "table.js": `export default [${"1,".repeat(250_000)}];` });
    const { entries } = await call("aide_status", { root });
    expect(entries.filter(({ kind }) => kind === "drift")).toMatchObject([
      { message: expect.stringContaining("table.js unreadable"), fix: expect.stringContaining("max-old-space-size") },
    ]);
    expect((await fail("aide_anchor", { root, operation: "seal", spec: ".", note: "Again." })).code).toBe("too_large");
  });

  it("a report is streamed, and refused once its tests would not fit", async () => {
    const one = (at, output = "") => `<testcase file="a.test.js" name="sums the prices ${at}">${output}</testcase>`;
    const report = (length, output) =>
      `<testsuite>${Array.from({ length }, (_, at) => one(at, output)).join("")}</testsuite>`;
    const root = folder({ [SPEC]: spec(), "a.test.js": "" });
    write(root, {
      "loud.xml": report(500, `<system-out>${"€ output ".repeat(20_000)}</system-out>`),
      "many.xml": report(150_000),
    });
    const record = (path) => ({ root, operation: "record", reports: [path] });
    expect(await call("aide_anchor", record("loud.xml"))).toMatchObject({ passed: 500 });
    expect(await fail("aide_anchor", record("many.xml"))).toMatchObject({
      code: "too_large",
      message: expect.stringMatching(/many\.xml, after \d+ tests/),
    });
  });

  it("files just within the limits are read", async () => {
    const root = folder({
      [SPEC]: spec({
        more: `a: ${"[".repeat(90)}${"]".repeat(90)}`,
        body: "Forty characters of prose, and no more.\n".repeat(49_000),
      }),
      [PLAN]: "- [ ] a\n".repeat(49_000),
    });
    const { files, warnings } = await call("aide_discover", { root, path: "." });
    expect([files[1].progress.total, warnings]).toEqual([49_000, []]);
  });
});
